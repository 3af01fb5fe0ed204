"""The current as a scenario gives it, and what its farms do to it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.faults import put_off
from littoral.domains.interface import Domain
from littoral.engine.binding import Binding
from littoral.engine.ecosystem import Ecosystem, FarmEffects
from littoral.engine.records import AS_GIVEN, BY_BALANCE, BY_REMAINDER
from littoral.processes.culture import Culture
from littoral.readers.series.series import Series

_SPEED, _DIRECTION, _EAST, _NORTH = (f"current_{part}" for part in ("speed", "direction", "east", "north"))


def with_whole_current(forcing: dict[str, Series]) -> dict[str, Series]:
    """With the speed of a current that is given in components, and the components of one that has a direction."""
    for given, partner in ((_EAST, _NORTH), (_NORTH, _EAST), (_DIRECTION, _SPEED)):
        if given in forcing and partner not in forcing:
            put_off(InputError(f"{given} needs {partner}", "Give both.", key=given), may_cause_more=True)
            return forcing
    if _EAST in forcing and _SPEED in forcing:
        put_off(InputError(f"{_SPEED} follows from {_EAST} and {_NORTH}", "Keep one of the two forms.", key=_SPEED))
    elif _EAST in forcing:
        forcing[_SPEED] = _combined(np.hypot, forcing[_EAST], forcing[_NORTH])
    elif _DIRECTION in forcing:
        # By its sine and cosine, so that the current turns the short way round between two readings.
        direction = forcing[_DIRECTION]
        sine, cosine = (replace(direction, values=part(np.radians(direction.values))) for part in (np.sin, np.cos))
        angle = _combined(lambda east, north, _: np.arctan2(east, north), sine, cosine, forcing[_SPEED])
        forcing[_EAST] = _combined(lambda speed, turn: speed * np.sin(turn), forcing[_SPEED], angle)
        forcing[_NORTH] = _combined(lambda speed, turn: speed * np.cos(turn), forcing[_SPEED], angle)
    return forcing


def _combined(function: Callable[..., Array], *parts: Series) -> Series:
    """At all the times and depths of the parts."""
    times, depths = (_union([getattr(it, axis) for it in parts]) for axis in ("times", "depths"))
    return Series(times, depths, function(*(it.profiles(times, depths) for it in parts)))


def _union(axes: list[Array]) -> Array:
    """An axis of one point stands for no dependence on it."""
    return np.unique(np.concatenate([it for it in axes if len(it) > 1] or axes[:1]))


def farm_effects(
    domain: Domain, forcing: Mapping[str, Series], available: Collection[str], feels_drag: bool
) -> FarmEffects:
    """`feels_drag` says whether the domain computes a flow that farms can slow."""
    is_computed = feels_drag and _SPEED not in forcing
    if is_computed and domain.current_inside_farm:
        remedy = f"Remove it, or add the measured {_SPEED} under forcing."
        put_off(InputError("the current is computed here, not given", remedy, key="domain.current_inside_farm"))
    shelter = BY_REMAINDER if is_computed else AS_GIVEN if domain.current_inside_farm else BY_BALANCE
    return FarmEffects(domain.farm_drag and _SPEED in available, shelter, domain.waste_lands)


def farms_without_drag(ecosystem: Ecosystem) -> dict[str, str]:
    """By name, why each farm has none where farms are meant to have it."""
    if not ecosystem.effects.has_drag or ecosystem.effects.shelter == AS_GIVEN:
        return {}
    dragging = {it.name for it in ecosystem.bindings if it.component.canopy}
    hanging = (it for it in ecosystem.bindings if it.component.place == "span" and it.name not in dragging)
    return {it.name: _why_no_drag(it) for it in hanging if not _is_turned_off(it)}


def _is_turned_off(binding: Binding) -> bool:
    return any(getattr(binding.process, key, None) == 0 for key in ("drag_coefficient", "frontal_area"))


def _why_no_drag(binding: Binding) -> str:
    if not isinstance(binding.process, Culture):
        return "the drag of its nets or gear is not simulated"
    if binding.process.area_is_nominal:
        return "its drag needs line_spacing or area besides line_length"
    if "frontal_area" in binding.process.descriptions():
        return "its drag needs frontal_area, or dropper_length with line_spacing and dropper_spacing"
    return "its process declares no canopy"


def drag_cautions(ecosystem: Ecosystem) -> Iterator[str]:
    """Of the crops that a fuller layout would give their drag, in a flow that it would change."""
    crops = {it.name for it in ecosystem.bindings if isinstance(it.process, Culture)}
    for name, reason in farms_without_drag(ecosystem).items():
        if name in crops and ecosystem.effects.shelter == BY_REMAINDER:
            yield f"processes.{name}: it does not slow the current, so it may get too much food: {reason}."
