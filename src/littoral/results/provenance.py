"""What a result says of where it came from."""

import json
from collections.abc import Collection
from typing import Any

from littoral.core.variables import variable_prefix
from littoral.core.version import RESULT_FORMAT, VERSION
from littoral.domains.interface import Simulation
from littoral.results.given_units import given_units
from littoral.results.own_units import GIVEN_UNITS
from littoral.results.shelter import NO_DRAG
from littoral.scenario.currents import farms_without_drag
from littoral.scenario.farms import farms_of
from littoral.scenario.loading import Scenario, standing_of, written_out


def global_attributes(scenario: Scenario, simulation: Simulation) -> dict[str, Any]:
    """The scenario is stored as JSON, which is also YAML, so it can be saved and run again."""
    resolved, site = written_out(scenario), simulation.setup.site
    receipts = simulation.setup.files.summaries(simulation.ecosystem.setting.depth)
    farms, without_drag = farms_of(simulation.ecosystem), farms_without_drag(simulation.ecosystem)
    processes = [
        {
            "name": name,
            "prefix": variable_prefix(name),
            "type": resolved["processes"][name]["type"],
            "citation": it.citation,
            "evidence": it.evidence().stored(),
            **({"farm": farms[name]._asdict()} if name in farms else {}),
            **({NO_DRAG: without_drag[name]} if name in without_drag else {}),
        }
        for name, it in simulation.setup.processes.items()
    ]
    return {
        "Conventions": "CF-1.8",
        "title": site.name or scenario.name,
        "source": f"Littoral {VERSION}",
        "history": f"simulated by Littoral {VERSION}",
        "littoral_version": VERSION,
        "format_version": RESULT_FORMAT,
        "domain_type": resolved["domain"]["type"].lower(),
        "site_latitude": site.latitude,
        "site_longitude": site.longitude,
        "scenario": json.dumps(resolved, ensure_ascii=False, default=str),
        "processes": json.dumps(processes, ensure_ascii=False),
        "warnings": json.dumps(simulation.setup.warnings, ensure_ascii=False),
        "receipts": json.dumps(receipts, ensure_ascii=False),
        GIVEN_UNITS: json.dumps(given_units(scenario, simulation), ensure_ascii=False),
        "input_checksums": json.dumps(dict(sorted(simulation.setup.files.checksums.items())), ensure_ascii=False),
        **(
            {"origins": json.dumps(standing_of(scenario).stored(), ensure_ascii=False)} if "origins" in resolved else {}
        ),
    }


def unvaried_receipts(receipts: str, varied: Collection[str]) -> str:
    """Those that hold for every member of a study that varies these dotted keys."""
    starts = [f"{key.lower()}." for key in varied]
    if any(start.startswith(("site.", "time.")) for start in starts):
        return "{}"

    def is_varied(source: str) -> bool:
        return any(start.startswith(source) or source.startswith(start) for start in starts)

    kept = {key: it for key, it in json.loads(receipts).items() if not is_varied(f"{key.lower()}.")}
    return json.dumps(kept, ensure_ascii=False)
