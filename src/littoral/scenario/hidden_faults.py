"""The faults of the sources in a scenario whose keys are faulty too."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from littoral.core.dates import to_seconds
from littoral.core.errors import InputError, under
from littoral.core.faults import all_faults, put_off
from littoral.core.quantities import ORGANIC_MATTER, QUANTITIES
from littoral.core.sections import Light, Site, Time
from littoral.engine.ecosystem import plankton_composition
from littoral.readers.sources import SourceContext
from littoral.scenario.loading import Scenario, locating, sections_of
from littoral.scenario.schema import Sections, value_of
from littoral.scenario.water import load_quantities


def checked_sections(scenario: Scenario) -> Sections:
    """As `sections_of`, but its faults are joined by those of the sources that need only the place and the period."""
    with locating(scenario), all_faults():
        try:
            return sections_of(scenario)
        except InputError as error:
            put_off(error, may_cause_more=True)
            _read_sources(scenario)
    raise AssertionError("a fault that is put off is raised")


def _read_sources(scenario: Scenario) -> None:
    def section(name: str, *only: str) -> dict[str, Any]:
        found = value_of(scenario.data, name)
        items = found.items() if isinstance(found, Mapping) else ()
        return {key: it for key, it in items if not only or key.lower() in only}

    site = Site.parse(section("site", "latitude", "longitude"))
    time = Time.parse(section("time", "start", "stop", "file_time_zone"))
    start, stop = to_seconds(time.start), to_seconds(time.stop)
    files = SourceContext(scenario.folder, start, stop, site.latitude, site.longitude, time.file_time_zone)
    plankton = plankton_composition({}), Light().carbon_per_chlorophyll
    with under("forcing"):
        load_quantities(section("forcing"), files, *plankton)
    with under("initial"):  # any other name may be the tracer of a process
        load_quantities(section("initial", *QUANTITIES, *ORGANIC_MATTER), replace(files, stop=start), *plankton)
