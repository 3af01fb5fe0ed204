"""`littoral check`"""

from littoral.cli.options import ExampleOption, ScenarioArgument, SetOption, chosen_scenario
from littoral.cli.tables import print_table


def check(path: ScenarioArgument = None, example: ExampleOption = None, assignments: SetOption = None) -> None:
    """Check a scenario and its input files without running it."""
    from littoral.scenario.assembly import assemble

    scenario = chosen_scenario(path, example, assignments)
    simulation = assemble(scenario)
    setup = simulation.setup
    simulated = dict.fromkeys([*setup.initial, *simulation.ecosystem.tracer_names])
    leaving = {entry.partition("unsimulated ")[2] for entry in simulation.ecosystem.ledger.entries} - {""}
    prescribed = [f"{name} {it.values.min():.4g} to {it.values.max():.4g}" for name, it in setup.forcing.items()]
    rows = [
        ("period", f"{setup.time.start} to {setup.time.stop} UTC"),
        ("processes", ", ".join(setup.processes)),
        ("simulated", ", ".join(simulated)),
        ("prescribed", ", ".join(map(_with_unit, setup.forcing, prescribed))),
        ("only booked", ", ".join(sorted(leaving))),
        ("results", f"about {8e-6 * simulation.output_size():.3g} MB"),
    ]
    print_table(row for row in rows if row[1])
    print(f"{example or path} is ready to run.")


def _with_unit(name: str, text: str) -> str:
    from littoral.core.quantities import QUANTITIES

    return f"{text} {QUANTITIES[name].unit}".removesuffix(" 1") if name in QUANTITIES else text
