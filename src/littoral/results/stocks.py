"""The yield of a culture or a bed of weed and the nutrients that it removes, from the variables of a run."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from littoral.core.arrays import Array
from littoral.core.evidence import Evidence
from littoral.core.units import SECONDS_PER_DAY
from littoral.core.variables import variable_prefix

if TYPE_CHECKING:
    import xarray

STANDING = "_standing_dry_weight"  # every stock has this variable
GRAMS_PER = {"t": 1e6, "kg": 1e3, "g": 1.0}
_SQUARE_METRES_PER = {"ha": 1e4, "m2": 1.0}
_SHORTEST_TRIAL = 30 * SECONDS_PER_DAY  # of those on which the factors of the ranges were measured


@dataclass(frozen=True)
class Stock:
    """`variables` is a Dataset, or arrays by name. Amounts are in the unit of the budgets."""

    variables: Mapping[Any, Any]
    prefix: str
    name: str = ""
    evidence: Evidence = field(default_factory=Evidence)

    def has(self, suffix: str) -> bool:
        return f"{self.prefix}_{suffix}" in self.variables

    def values(self, suffix: str) -> Array:
        return np.asarray(self.variables[f"{self.prefix}_{suffix}"])

    def amount(self, stage: str, measure: str, time: int = -1) -> float:
        """`stage` is standing, harvested or seeded."""
        return float(self.values(f"{stage}_{measure}")[time]) if self.has(f"{stage}_{measure}") else 0.0

    @property
    def is_culture(self) -> bool:
        return self.has("harvested_fresh_weight")

    @property
    def covered(self) -> float:
        return float(self.values("covered_area")) if self.has("covered_area") else 0.0

    def grown(self, measure: str) -> float:
        """Harvested, or standing at the stop."""
        return self.amount("harvested", measure) + self.amount("standing", measure)

    def put_out(self, measure: str) -> float:
        seeded = self.amount("seeded", measure) if self.has(f"seeded_{measure}") else self._recruited(measure)
        return self.amount("standing", measure, 0) + seeded

    def _recruited(self, element: str) -> float:
        """A bed without a harvest keeps no account of its seed, so only the flows tell what has topped it up."""
        if f"{element}_flow" not in self.variables:
            return 0.0
        labels = (it.rpartition(": ") for it in np.asarray(self.variables["reaction_name"]))
        own = [reaction == "recruitment" and variable_prefix(name) == self.prefix for name, _, reaction in labels]
        return float(np.asarray(self.variables[f"{element}_flow"][-1])[own].sum())

    def removed(self, element: str) -> float:
        """From the water, net of seed."""
        return self.grown(element) - self.put_out(element)

    def seed_in_doubt(self, element: str, times: Array) -> float:
        """The part of the seed that shares the crop's error in a figure net of seed. `times` are in seconds.

        An error in the seed's own content cancels there, and one in its growth or loss takes time to build up.
        """
        standing = self.values("standing_dry_weight")
        is_stocked = standing[:-1] + standing[1:] > 0
        if self.has("harvested_dry_weight"):  # it may come and go between two outputs
            is_stocked |= np.diff(self.values("harvested_dry_weight")) > 0
        return self.put_out(element) * min(float(np.diff(times) @ is_stocked) / _SHORTEST_TRIAL, 1.0)

    def greatest(self, measure: str) -> float:
        """The most that stood at an output, or was taken between two."""
        taken = np.diff(self.values(f"harvested_{measure}")) if self.has(f"harvested_{measure}") else np.zeros(0)
        return float(max(self.values(f"standing_{measure}").max(), taken.max(initial=0.0)))

    def harvests(self) -> Array:
        """The index of the first output after each harvest. One that lasts for several outputs counts once."""
        is_taking = np.diff(self.values("harvested_dry_weight")) > 0
        return 1 + np.flatnonzero(is_taking & ~np.append(is_taking[1:], False))

    def scale(self, unit: str) -> float | None:
        """What turns an amount into one per area or per metre of line, such as t/ha or kg/m, if that is known."""
        mass, per = unit.split("/")
        if per == "m":
            size = float(self.values("line_density")) if self.has("line_density") else None
        else:
            size = None if self.has("area_is_nominal") else 1 / _SQUARE_METRES_PER[per]
        return size and 1 / (GRAMS_PER[mass] * size * (self.covered or np.inf))

    def first_scale(self, per_area: str = "t/ha", per_line: str = "kg/m") -> tuple[float, str]:
        """With its unit: per area, unless the farm has only a length of line."""
        unit = per_line if self.has("area_is_nominal") else per_area
        return self.scale(unit) or 0.0, unit


def stocks_of(results: "xarray.Dataset") -> Iterator[Stock]:
    for process in json.loads(results.attrs["processes"]):
        if process["prefix"] + STANDING in results:
            yield Stock(results, process["prefix"], process["name"], Evidence.from_stored(process.get("evidence")))


def stored_process(results: "xarray.Dataset", name: str) -> dict[str, Any]:
    return next(it for it in json.loads(results.attrs["processes"]) if it["name"] == name)


def output_seconds(results: "xarray.Dataset") -> Array:
    """Since 1970."""
    return np.asarray((results["time"].values - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
