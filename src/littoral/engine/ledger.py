"""The books: how much of each element every reaction moves, and what crosses the edge of the simulation."""

from collections import defaultdict
from collections.abc import Container, Mapping

import numpy as np

from littoral.core.arrays import Array
from littoral.core.declarations import Outside
from littoral.core.quantities import ELEMENTS, Content
from littoral.core.stoichiometry import FullLegs, content_of

DIRECTIONS = ("in", "out")
IN, OUT = range(len(DIRECTIONS))


def element_vector(content: Content) -> Array:
    return np.array([content.get(element, 0.0) for element in ELEMENTS])


class Ledger:
    """Turns flows, which count how far each reaction has run, into grams of each element."""

    def __init__(self, prescribed: Container[str]) -> None:
        self._prescribed = prescribed
        self.flow_count = 0
        self._moved: dict[str, dict[int, Array]] = defaultdict(dict)
        self._entering: dict[str, dict[int, Array]] = defaultdict(dict)

    def add_flow(
        self, process: str, name: str, legs: FullLegs, contents: Mapping[str, Content], held: Container[str]
    ) -> int:
        """Open a flow and return its index. Legs on pools that are not `held` cross the edge."""
        flow, self.flow_count = self.flow_count, self.flow_count + 1
        moved = [0.0] * len(ELEMENTS)
        for pool, coefficient in legs.items():
            content = content_of(pool, contents)
            grams = [coefficient * content.get(element, 0.0) for element in ELEMENTS]
            if not any(grams):
                continue
            moved = [so_far + max(it, 0.0) for so_far, it in zip(moved, grams, strict=True)]
            if isinstance(pool, Outside) or pool not in held:
                entering = self._entering[f"{process}: {self._entry(pool)}"]
                entering[flow] = entering.get(flow, 0.0) - np.array(grams)
        if any(moved):
            self._moved[f"{process}: {name}"][flow] = np.array(moved)
        return flow

    def _entry(self, pool: str | Outside) -> str:
        if isinstance(pool, Outside):
            return pool.entry
        return f"{'prescribed' if pool in self._prescribed else 'unsimulated'} {pool}"

    @property
    def reactions(self) -> list[str]:
        return list(self._moved)

    @property
    def entries(self) -> list[str]:
        return list(self._entering)

    def moved(self) -> Array:
        """Grams per unit of flow, as `[flow, reaction, element]`."""
        return self._matrix(self._moved)

    def crossing(self) -> Array:
        """Grams per unit of flow, as `[flow, entry, direction, element]`."""
        entering = self._matrix(self._entering)
        return np.stack([np.maximum(entering, 0.0), np.maximum(-entering, 0.0)], axis=2)

    def _matrix(self, grams: Mapping[str, Mapping[int, Array]]) -> Array:
        matrix = np.zeros((self.flow_count, len(grams), len(ELEMENTS)))
        for position, by_flow in enumerate(grams.values()):
            for flow, vector in by_flow.items():
                matrix[flow, position] = vector
        return matrix
