"""How each variable is gathered over a region."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.variables import PRESENCE, TIME_SHARES
from littoral.core.wetness import is_wet
from littoral.engine.binding import Binding
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.output.fields import Snapshot


class Gathering(Enum):
    WATER = "mean over the region's water"
    SURFACE = "mean over the region's wet area, or over its bed while all of it is dry"
    COVERED = "mean over the area that the process covers in the region"
    PRESENT = "mean over the stock in the region"
    TOTAL = "sum over the region"


class Rule(NamedTuple):
    gathering: Gathering = Gathering.WATER
    binding: Binding | None = None

    def has_moving_weights(self, by_layer: bool) -> bool:
        """If so, a region's mean over time is not what gathering its columns' means would give."""
        return self.gathering is Gathering.PRESENT or (self.gathering is Gathering.WATER and by_layer)


def gathering_rules(ecosystem: Ecosystem) -> dict[str, Rule]:
    """The level, and the variables of processes that the water does not carry; all others take the default rule."""
    rules = {"water_level": Rule(Gathering.SURFACE)}
    for binding in (it for it in ecosystem.bindings if not it.in_water):
        component = binding.component
        names = [*(it.name for it in component.pools), *(f"{it.name}_rate" for it in component.reactions)]
        ways = dict.fromkeys(names, Gathering.COVERED)
        ways |= {it.lstrip("_"): Gathering.PRESENT for it in (PRESENCE, *TIME_SHARES) if it.lstrip("_") not in ways}
        for diagnostic in component.diagnostics:
            way = Gathering.PRESENT if diagnostic.kind in ("profile", "mean") else Gathering.COVERED
            ways[diagnostic.name] = Gathering.TOTAL if diagnostic.times_area else way
        rules |= {f"{binding.prefix}_{name}": Rule(way, binding) for name, way in ways.items()}
    return rules


def gather(values: Array, by_layer: bool, rule: Rule, snapshot: Snapshot, volumes: Array, shares: Array) -> Array:
    """`values[column, (layer), ...]` as `[region, ...]`, which is zero where there is nothing to take a mean of."""
    values = values if by_layer else values[:, np.newaxis]
    areas = np.asarray(snapshot.areas)[:, np.newaxis]
    weights = volumes if by_layer else areas
    if rule.gathering is Gathering.TOTAL:
        return np.einsum("cr,cl...->r...", shares, values)
    if rule.gathering is Gathering.SURFACE:
        wet_shares = shares * is_wet(volumes.sum(axis=1, keepdims=True) / areas)
        shares = np.where(wet_shares.any(axis=0), wet_shares, shares)
    if rule.binding is not None:
        weights = areas * snapshot.state.cover[:, [rule.binding.index]]
        if rule.gathering is Gathering.COVERED:
            values = values.sum(axis=1, keepdims=True)
        else:
            present = np.ascontiguousarray(snapshot.outputs[..., rule.binding.first_output])
            weights = weights * (present if by_layer else present.sum(axis=1, keepdims=True))
    total = np.einsum("cr,c...->...r", shares, np.einsum("cl,cl...->c...", weights, values))
    weight = np.einsum("cr,c->r", shares, weights.sum(axis=1))
    return np.divide(total, weight, out=np.zeros_like(total), where=weight > 0).T
