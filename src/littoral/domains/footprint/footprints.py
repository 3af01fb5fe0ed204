"""The footprints that a scenario asks for."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from littoral.core.arrays import Array
from littoral.core.errors import InputError, suggest, under
from littoral.core.faults import carrying_on
from littoral.core.footprint_settings import FOOTPRINT, Footprint
from littoral.core.variables import Variable
from littoral.domains.footprint.bed_map import BedMap, make_bed_map, own_outline
from littoral.domains.footprint.currents import Currents, Samples
from littoral.domains.footprint.output import footprint_variables
from littoral.domains.footprint.tracker import Tracker
from littoral.domains.interface import Setup
from littoral.engine.binding import Binding
from littoral.engine.ecosystem import Ecosystem

if TYPE_CHECKING:
    from littoral.domains.spatial.chart import Chart

_MOST_DILUTION = 2.0
_HOUR = 3600.0
_LONGEST_STEP, _LONGEST_SPACING = _HOUR, 2 * _HOUR  # beyond which samples and readings no longer follow a tide


class Layout(NamedTuple):
    """A domain as a footprint needs it. A box or column has one column and no chart."""

    areas: Array  # [column], m²
    layers: int
    cover: Mapping[str, Array]  # by process
    has_current: bool  # of its own, with a direction
    chart: "Chart | None" = None
    outlines: Mapping[str, shapely.Geometry] = {}


class Footprints:
    def __init__(self, setup: Setup, ecosystem: Ecosystem, layout: Layout) -> None:
        self._trackers: list[Tracker] = []
        for name, settings in setup.output.footprints.items():
            with carrying_on(), under(f"output.footprints.{name}"):
                binding, currents = _shedding(name, ecosystem), Currents(setup.forcing, layout.has_current)
                bed = make_bed_map(settings, _outline(settings, binding, ecosystem, layout), layout.chart)
                place = layout.areas, layout.cover[name], layout.layers
                self._trackers.append(Tracker(settings, binding, ecosystem, bed, currents, *place))
                doubts = [
                    *_doubts_of_current(setup, currents),
                    *_doubts_of_outline(settings, binding, _own_area(binding, ecosystem), bed, layout),
                ]
                setup.warnings.extend(f"output.footprints.{name}: {doubt}" for doubt in doubts)

    def follow(self, samples: Samples) -> None:
        for tracker in self._trackers:
            tracker.follow(samples)

    def live_arrays(self) -> dict[str, Array]:
        return {
            f"{it.binding.prefix}{FOOTPRINT}_{name}": part
            for it in self._trackers
            for name, part in it.live_arrays().items()
        }

    def variables(self) -> dict[str, Variable]:
        return {name: variable for it in self._trackers for name, variable in footprint_variables(it).items()}


def _doubts_of_current(setup: Setup, currents: Currents) -> Iterator[str]:
    if not currents.is_recorded and (setup.time.biology_step or setup.time.step or 0.0) > _LONGEST_STEP:
        yield "it sees the current once in each step of the processes. Steps of over an hour miss the tide."
    if (spacing := currents.spacing(setup.start, setup.stop)) > _LONGEST_SPACING:
        yield (
            f"the readings of the current are {spacing / _HOUR:.3g} h apart, which misses the tide. In tidal water the"
            " peak is then too high and the area too small: give a record with a reading every hour or less."
        )


def _doubts_of_outline(
    settings: Footprint, binding: Binding, area: float | None, bed: BedMap, layout: Layout
) -> Iterator[str]:
    cover = layout.cover[binding.name]
    fills_one_column = np.count_nonzero(cover) == 1 and cover.max() == 1 and not (settings.outline or settings.pens)
    if area and (dilution := bed.outline_area / area) > _MOST_DILUTION:
        yield (
            f"the waste is spread over an outline of {dilution:.3g} times the farm's area, which lowers its peak."
            " Draw the outline round the pens or lines themselves."
        )
    elif not area and fills_one_column:
        whole, remedy = ("cell", "the pens as its region") if layout.chart else ("domain", "pens or outline here")
        yield (
            f"{binding.name} has no area of its own, so its waste is spread over the {bed.outline_area:,.0f} m2 of the"
            f" whole {whole}, which lowers its peak. Give it an area, or {remedy}."
        )


def _own_area(binding: Binding, ecosystem: Ecosystem) -> float | None:
    """A crop without one fills its place at its density, but a given feed is only thinned out over it."""
    if husbandry := binding.component.husbandry:
        return None if husbandry.area_is_nominal else ecosystem.areas[binding.name]
    return binding.process.footprint()


def _shedding(name: str, ecosystem: Ecosystem) -> Binding:
    names = [it.name for it in ecosystem.bindings]
    if name not in names:
        raise InputError(f"there is no process '{name}'", suggest(name, names))
    found = [it for it in ecosystem.bindings if it.name == name and it.component.waste]
    if len(found) != 1:
        cause = f"{name} has {'more than one source of' if found else 'no'} solid waste"
        raise InputError(cause, "Name a fish or shellfish farm.")
    return found[0]


def _outline(settings: Footprint, binding: Binding, ecosystem: Ecosystem, layout: Layout) -> shapely.Geometry:
    if layout.chart is None:
        if binding.name not in ecosystem.areas:
            raise InputError("the size of the farm is not known", f"Add area to processes.{binding.name}.")
        area = _own_area(binding, ecosystem)
        if area is None and not (settings.outline or settings.pens or binding.component.husbandry):
            area = ecosystem.areas[binding.name]
        return own_outline(settings, area)
    region = f"processes.{binding.name}.region"
    if settings.outline or settings.pens:
        remedy = f"Give it as {region}, with pens as a list of {{point: [x, y], radius: R}}."
        raise InputError("on a map a farm's region is its outline", remedy, key="pens" if settings.pens else "outline")
    if binding.name not in layout.outlines:
        raise InputError("the farm has no outline", f"Add {region}.")
    return layout.outlines[binding.name]
