"""What a process declares. The engine applies it, and derives budgets and output from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple

from littoral.core.evidence import Evidence
from littoral.core.parameters import Parameters, option
from littoral.core.quantities import ELEMENTS, Content


class Outside(NamedTuple):
    """A gram of an element beyond the simulated system, under its name in the ledger."""

    entry: str
    element: str


Legs = Mapping[str, float]  # what one unit of a reaction adds to each pool; negative draws on it
Balance = Mapping[str, Mapping[Any, float]]  # for each element, the legs that take up one gram of it


@dataclass(frozen=True)
class Pool:
    """Matter that a process owns: per m³ if its component is in the water, otherwise per m².

    The other fields say what one unit of it holds: grams of each element, grams of harvestable weight, and the m²
    of light that it blocks. `tallies` are grams of anything else to add up for the stock, the seed and the harvest.
    """

    name: str
    unit: str
    meaning: str
    _: KW_ONLY
    initial: float = 0.0
    inflow: float | None = None  # in water that enters the domain; the initial value if None
    carbon: float = 0.0
    nitrogen: float = 0.0
    phosphorus: float = 0.0
    dry_weight: float = 0.0
    fresh_weight: float = 0.0
    shading: float = 0.0
    tallies: Mapping[str, float] = field(default_factory=dict)

    @property
    def content(self) -> Content:
        return {element: getattr(self, element) for element in ELEMENTS}


@dataclass(frozen=True)
class Reaction:
    """A fixed stoichiometry between pools, whose rate is `unit` per day and per m³ or m².

    Whatever carbon, nitrogen or phosphorus the legs leave over or lack is settled with `balance`. A reaction that
    still does not balance is refused.
    """

    name: str
    unit: str
    meaning: str
    legs: Legs
    balance: Balance = field(default_factory=dict)


@dataclass(frozen=True)
class Sinking:
    """Water pools that sink at the velocity (m/d) that the rate function sets under this name.

    In the water, `pools` lists them, and the bed stops them. On the bed, it maps each to the bed pool it settles into.
    """

    name: str
    meaning: str
    pools: Sequence[str] | Mapping[str, str]


class Axis(NamedTuple):
    """An extra dimension of a diagnostic, such as depth within a canopy."""

    name: str
    unit: str
    meaning: str
    values: tuple[float, ...]


@dataclass(frozen=True)
class Diagnostic:
    """A value that the rate function reports, and how the results gather it over the component's layers.

    `profile` is its mean in each layer and `mean` its mean over all; `share` is the part of an amount that lies in
    each layer and `total` the whole amount.
    """

    name: str
    unit: str
    meaning: str
    kind: Literal["profile", "mean", "share", "total"] = "profile"
    along: Axis | None = None
    times_area: bool = False  # multiply by the m² that the process covers in the column (one, if that is unknown)


class Input(NamedTuple):
    """A parameter that may vary in time: `source` is what the user wrote under the key `name`."""

    name: str
    unit: str
    source: Any
    limits: tuple[float, float]
    derived_from: str = ""  # what the user wrote instead, if the source was worked out from other keys


class Threshold(NamedTuple):
    """A value of a quantity below which the user is warned. `effect` is a clause that follows the value."""

    quantity: str
    least: float
    effect: str


class Operation(NamedTuple):
    """Something a grower does at a time (seconds since 1970): seed the culture, or harvest a fraction of it."""

    time: float
    seeds: bool
    fraction: float = 1.0
    whole: bool = True  # take whole individuals; otherwise trim each


@dataclass(frozen=True)
class Husbandry:
    """How a culture is seeded and harvested, or a bed is harvested. A culture's initial pools are its seed."""

    count: str | None  # the pool that counts individuals; None for a bed
    size: str  # the memory that holds their size, or the biomass of a bed
    stocked: bool = True  # whether the seed is in the water at the start
    operations: Sequence[Operation] = ()
    at_size: float | None = None
    size_fraction: float = 1.0
    size_whole: bool = True
    constant_rate: float = 0.0  # of the first pool, per m² and day
    specific_rate: float = 0.0  # per day
    rate_whole: bool = False
    line_per_area: float | None = None  # metres of stocked line per m² of farm
    area_is_nominal: bool = False  # only the length of line is known, and each metre of it stands for a m²
    spared: int = 0  # how many of the last pools only keep count of something, and so are not harvested
    recruitment: str | None = None  # the reaction that seeds a bed
    baseline: str | None = None  # a memory of the first pool, which falls by what is harvested of that


class Particles(NamedTuple):
    """One kind of solid waste."""

    share: float  # of the waste's carbon
    carbon: float  # grams in a gram of it, dry
    speed: float  # mean sinking speed, m/s
    spread: float = 0.0  # standard deviation of the speed, over its mean


class Waste(NamedTuple):
    """Solids that fall from a component: all the fast detritus that these of its reactions make."""

    reactions: Sequence[str]
    particles: Sequence[Particles]


@dataclass(frozen=True)
class Component:
    """The part of a process that lives in one place: the `water`, the `bed`, the `surface`, or a `span` of depths.

    Its functions are compiled and given records, whose fields are named by the declarations:

    - `rates(parameters, water, own, rate, report)` sets the rate of each reaction as if the whole component were in
      the one layer `water`. The engine weighs the layers that it reaches into.
    - `events(parameters, water, own, amount)` runs after each step, for sudden changes. It sets amounts of
      reactions in place of rates, and is the only function that may write `own`'s memory.
    - `extent(parameters, water, own, span)` sets `span.top` and `span.bottom`, if they change with time.
    - `canopy(parameters, water, own, canopy)` says what a section puts in the way of the current. It sets
      `frontal_area` (m² per m² that the component covers) and `drag_coefficient`, and may set the `gap` between
      stems and the least `thickness` of the whole canopy, in m.

    A span is cut into `sections` of equal length, each with pools of its own. An infinite bottom is the bed.
    """

    place: Literal["water", "bed", "surface", "span"]
    rates: Callable[..., None]
    _: KW_ONLY
    needs: Sequence[str] = ()  # quantities that the scenario must supply
    reads: Sequence[str] = ()  # quantities that it uses if they are supplied, and does without otherwise
    thresholds: Sequence[Threshold] = ()  # of prescribed quantities
    simulates: Sequence[str] = ()  # water pools that start at zero unless the scenario names them
    pools: Sequence[Pool] = ()
    memory: Mapping[str, float] = field(default_factory=dict)  # state that is not matter, with its first value
    reactions: Sequence[Reaction] = ()
    sinking: Sequence[Sinking] = ()
    diagnostics: Sequence[Diagnostic] = ()
    constants: Mapping[str, Any] = field(default_factory=dict)  # numbers or tables, read like parameters
    inputs: Sequence[Input] = ()
    events: Callable[..., None] | None = None
    extent: Callable[..., None] | None = None
    canopy: Callable[..., None] | None = None
    waste: Waste | None = None
    span: tuple[float, float] = (0.0, 0.0)
    sections: int = 1
    own_light: bool = False  # whether `water.span_par` is the light over a span's own depths, or that of the layer
    height: float = 0.0  # m above the bed at which a component on the bed catches its light, `water.bed_par`
    husbandry: Husbandry | None = None


@dataclass(frozen=True)
class Setting:
    """What a process may know of the scenario when it declares itself."""

    start: float  # seconds since 1970
    stop: float
    depth: float  # the greatest water depth, m
    layer_thickness: float  # typical, m
    available: frozenset[str]  # quantities that are prescribed or simulated
    composition: Mapping[str, Content]  # of phytoplankton and zooplankton, per gram of carbon
    carbon_per_chlorophyll: float = 60.0
    area: float | None = None  # m² that the process covers, if known
    processes: Sequence["Process"] = ()  # all those of the scenario, so that two need not do the same job
    # A quantity at a time and depth as the scenario gives it: as prescribed, else its initial value, else zero.
    given: Callable[[str, float, float], float] = lambda quantity, time, depth: 0.0


class Process(Parameters):
    """An organism or cycle: its parameters, and the components they lead to.

    Subclass it, and register the class under the entry-point group `littoral.processes`.
    """

    citation: ClassVar[str] = ""  # the source of every parameter that names none of its own
    example: ClassVar[Mapping[str, Any]] = {}  # the least a scenario must state; used by docs and tests

    region: Any = option(None, "where it lies in a basin or stored flow; everywhere if left out")

    def components(self, setting: Setting) -> Sequence[Component]:
        raise NotImplementedError

    def cautions(self) -> Sequence[str]:
        """Warnings for whoever runs it with these parameters."""
        return ()

    def evidence(self) -> Evidence:
        """The measured error of its yields with these parameters, and what real farms reach."""
        return Evidence()

    def footprint(self) -> float | None:
        """The m² of sea that it takes up, if it has a size of its own."""
        return None

    def composition(self) -> Mapping[str, Content]:
        """The plankton composition that it requires, if not Redfield's."""
        return {}

    def optics(self) -> Mapping[str, Any]:
        """Values for the keys under `light` that the scenario leaves out."""
        return {}
