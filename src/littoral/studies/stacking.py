"""Joins the members' variables into arrays with more dimensions."""

from collections.abc import Mapping, Sequence

import numpy as np

from littoral.core.compiling import Array
from littoral.core.errors import RunError
from littoral.core.variables import Variable


def stack(members: Sequence[dict[str, Variable]], sizes: Mapping[str, int]) -> dict[str, Variable]:
    """Members are in row-major order of `sizes`, and are emptied on the way, so that nothing is held twice.

    Where their axes differ (other layers, dates or processes), the result has the union and NaN fills the gaps.
    """
    first = {name: it for member in reversed(members) for name, it in member.items()}
    order = list(dict.fromkeys(name for member in members for name in member))
    axes = {axis: _Axis(axis, members) for axis in {axis for it in first.values() for axis in it.dimensions}}
    stacked = {axis.name: first[axis.name]._replace(values=axis.values) for axis in axes.values() if axis.name}
    places = {part for it in first.values() for part in it.attributes.get("coordinates", "").split()}
    for name in order:
        dimensions, values, attributes = first[name]
        if name in stacked:
            continue
        if name in places or values.dtype.kind in "OU":
            stacked[name] = first[name]
            continue
        whole = np.full((len(members), *(len(axes[it].values) for it in dimensions)), np.nan)
        is_shared = all(axes[it].is_shared for it in dimensions)
        for index, member in enumerate(members):
            if variable := member.pop(name, None):
                if variable.dimensions != dimensions:
                    raise RunError(f"{name} has other dimensions in some members. Leave it out, or sweep them apart.")
                place = (...,) if is_shared else np.ix_(*(axes[it].positions(index) for it in dimensions))
                whole[index, *place] = variable.values
        stacked[name] = Variable((*sizes, *dimensions), whole.reshape(*sizes.values(), *whole.shape[1:]), attributes)
    return {name: stacked[name] for name in order}


class _Axis:
    def __init__(self, dimension: str, members: Sequence[Mapping[str, Variable]]) -> None:
        names = (dimension, f"{dimension}_name")
        self.name = next((name for name in names if any(name in member for member in members)), "")
        self._own = {index: self._labels(dimension, it) for index, it in enumerate(members)}
        own = [it for it in self._own.values() if len(it)] or [np.empty(0)]
        self.is_shared = all(np.array_equal(it, own[0]) for it in own)
        self.values = own[0] if self.is_shared else np.unique(np.concatenate(own))

    def _labels(self, dimension: str, member: Mapping[str, Variable]) -> Array:
        if self.name:
            return member[self.name].values if self.name in member else np.empty(0)
        lengths = (it.values.shape[it.dimensions.index(dimension)] for it in member.values() if dimension in it[0])
        return np.arange(next(lengths, 0))

    def positions(self, member: int) -> Array:
        return np.arange(len(self.values)) if self.is_shared else np.searchsorted(self.values, self._own[member])
