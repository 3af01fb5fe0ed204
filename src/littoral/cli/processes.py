"""`littoral processes`"""

from typing import Annotated

import typer

from littoral.cli.tables import print_table


def processes(kind: Annotated[str | None, typer.Argument(metavar="TYPE", help="Describe this type.")] = None) -> None:
    """List the types of process, or describe one: its parameters, what it needs and what it outputs."""
    from littoral.scenario import catalogue
    from littoral.scenario.registry import process_class, process_types

    if kind is None:
        print_table((name, catalogue.purpose(process_class(name))) for name in process_types())
        return
    model = process_class(kind)
    print(f"{kind}: {catalogue.purpose(model)}\nSource, unless stated: {model.citation}\n")
    print_table(catalogue.parameter_rows(model), catalogue.PARAMETER_HEADER)
    components = catalogue.example_components(model)
    needs = dict.fromkeys(need for component in components for need in component.needs)
    print(f"\nNeeds: {', '.join(needs) or 'nothing'}\n")
    print_table(catalogue.output_rows(components), catalogue.OUTPUT_HEADER)
