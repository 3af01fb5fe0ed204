"""What a domain is given, and what it must offer."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import to_seconds
from littoral.core.declarations import Process
from littoral.core.errors import InputError, under
from littoral.core.parameters import Parameters, option
from littoral.core.quantities import Quantity
from littoral.core.sections import USUAL_MEANS, Light, Output, Site, Time
from littoral.core.variables import Variable, select
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.naming import AxisNames
from littoral.engine.output.fields import Fields
from littoral.readers.series.series import Series
from littoral.readers.sources import SourceContext


class Relaxation(NamedTuple):
    target: Series
    time_scale: float  # seconds


class EcosystemMaker(Protocol):
    def __call__(
        self,
        depth: float,
        layer_thickness: float,
        computed: Collection[str],
        *,
        area: float | None = None,
        areas: Mapping[str, float] | None = None,
        feels_drag: bool = False,
    ) -> Ecosystem:
        """`computed` names the quantities that the domain supplies, and `feels_drag` says if canopies slow its flow.

        A process covers the m² under its name in `areas`, or else its own footprint, or else the domain's `area`.
        """


@dataclass(frozen=True)
class Setup:
    """A scenario with its sources read."""

    site: Site
    time: Time
    light: Light
    output: Output
    # Also the series of `LIGHT_QUANTITIES`. `make_ecosystem` adds process inputs here, as `process.input`, and to
    # `initial` any values given for the processes' own tracers.
    forcing: Mapping[str, Series]
    initial: Mapping[str, Series]
    relaxation: Mapping[str, Relaxation]
    files: SourceContext
    load: Callable[[object, Quantity], Series]  # reads a source among the domain's own settings
    load_water: Callable[[Mapping[str, object]], dict[str, Series]]  # the same for a mapping of water quantities
    processes: Mapping[str, Process]
    make_ecosystem: EcosystemMaker
    warnings: list[str] = field(default_factory=list)  # about the input, once all of it has been read

    @property
    def start(self) -> float:
        return to_seconds(self.time.start)

    @property
    def stop(self) -> float:
        return to_seconds(self.time.stop)

    def chosen_variables(self, fields: Fields, own: Collection[str], always: Collection[str]) -> list[str]:
        """The variables to output, from the ecosystem's fields and the domain's own."""
        rates = [name for name, it in fields.catalogue.items() if it.is_rate]
        on_request = [name for name, it in fields.catalogue.items() if it.is_on_request]
        shares = fields.all_time_shares
        names = [name for name in dict.fromkeys([*own, *fields.catalogue]) if name not in shares]
        with under("output.variables"):
            usual = [name for name in names if name not in rates and name not in on_request]
            chosen = usual if self.output.variables is None else select(self.output.variables, names, always)
        chosen = [*chosen, *(rates if self.output.rates else ()), *fields.only_means]
        means = list(filter(self.averaged_variables(fields, own).__contains__, chosen))
        return list(dict.fromkeys([*chosen, *fields.companions(chosen), *fields.time_shares(means)]))

    def averaged_variables(self, fields: Fields, own: Collection[str], own_fluxes: Collection[str] = ()) -> set[str]:
        """Those to give as means if they are output. `own_fluxes` are the domain's own that usually are."""
        patterns = [it for it in self.output.means if it != USUAL_MEANS]
        try:
            named = select(patterns, list(dict.fromkeys([*own, *fields.catalogue])))
        except InputError as error:
            remedy = f"{error.remedy} Budgets and harvests are totals, and have no means."
            raise InputError(error.cause, remedy, key="output.means") from None
        usual = [*own_fluxes, *(name for name, it in fields.catalogue.items() if it.probe and it.probe.is_usual)]
        always = [*fields.only_means, *fields.all_time_shares]
        return {*named, *always, *(usual if USUAL_MEANS in self.output.means else ())} - {
            *fields.companions(fields.catalogue)
        }


class Block(NamedTuple):
    """The output of a stretch of a run. The first dimension of each variable is a time, and may be empty."""

    variables: dict[str, Variable]
    progress: float  # the share of the run that is done
    is_sound: bool = True  # False for the last output before a RunError, whose state must not be saved


class Simulation(Protocol):
    """Making one checks all input and compiles nothing."""

    setup: Setup
    ecosystem: Ecosystem

    def fixed_variables(self) -> dict[str, Variable]:
        """All that has no time: coordinates, and footprints, which are those of the run so far."""

    def output_size(self) -> int:
        """About how many numbers the whole run will output."""

    def blocks(self) -> Iterator[Block]:
        """Run on from the present state. Raises RunError, after yielding what was sound, if the run breaks down."""

    def checkpoint(self) -> dict[str, Array]:
        """Between blocks: all that a fresh simulation of the same scenario needs to carry on exactly.

        It holds the `time` reached, in seconds since 1970.
        """

    def axis_names(self) -> dict[str, AxisNames]:
        """For those arrays of a checkpoint whose order is not fixed by the grid: what each position stands for."""

    def restore(self, checkpoint: Mapping[str, Array]) -> None: ...


class Domain(Parameters):
    """The `domain` section of a scenario."""

    output_model: ClassVar[type[Output]] = Output

    type: str = option(..., "the kind of domain")
    farm_drag: bool = option(True, "let farms slow the current")
    current_inside_farm: bool = option(False, "the prescribed or stored current is that inside the farms already")
    waste_lands: bool = option(True, "the solid waste of fish and shellfish enters the lowest layer, not their own")

    def quantities_used(self, setup: Setup) -> set[str] | None:
        """Those that the domain itself reads from the forcing, apart from its processes; None if it cannot tell."""
        return None


def time_variable(times: Array, dimension: str = "time") -> Variable:
    attributes = {"standard_name": "time", "long_name": "time (UTC)", "axis": "T"}
    encoding = {"units": "seconds since 1970-01-01 00:00:00", "calendar": "proleptic_gregorian"}
    return Variable((dimension,), np.asarray(times, np.float64), attributes | encoding)
