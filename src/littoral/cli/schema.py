"""`littoral schema`"""


def schema() -> None:
    """Print the JSON Schema of scenarios, with every installed process, for an editor."""
    from littoral.scenario.json_schema import schema_text

    print(schema_text(), end="")
