"""What a run's footprints on the bed come to."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from littoral.core.footprint_settings import FOOTPRINT, RESUSPENDED
from littoral.results.stocks import GRAMS_PER

if TYPE_CHECKING:
    import xarray

MEASURES = ("solids", "carbon")
UNTESTED = "no measurement tests it"
PEAK = "peak deposition of solids"
AREA = "bed with solids above"
LIFTED = ", with resuspension"
RATE = "g/m2/yr"
_SQUARE_METRES_PER_HECTARE = 1e4
_MOST_OFF_MAP, _MOST_ADRIFT = 0.1, 0.05
_SHORTEST = 14.0  # days, which hold springs and neaps


class Deposit(NamedTuple):
    """One footprint of a farm: the plain one, or that with resuspension."""

    results: "xarray.Dataset"
    farm: str
    stem: str
    suffix: str

    @property
    def remark(self) -> str:
        return LIFTED * bool(self.suffix)

    def variable(self, name: str) -> "xarray.DataArray":
        return self.results[f"{self.stem}_{name}{self.suffix}"]

    def of_farm(self, name: str) -> "xarray.DataArray":
        return self.results[f"{self.stem}_{name}"]

    def share(self, fate: str) -> float:
        released = float(self.of_farm("released_carbon"))
        return float(self.variable(f"carbon_{fate}")) / released if released else 0.0

    def threshold_at_rim(self) -> float:
        """The highest that the outermost cells pass, or zero."""
        solids, thresholds = self.variable("solids").values, self.of_farm("threshold").values
        most = np.nanmax([0.0, *solids[[0, -1]].flat, *solids[:, [0, -1]].flat])
        return float(thresholds[thresholds < most].max(initial=0.0))

    def figures(self) -> Iterator[tuple[str, float, str]]:
        """Name, value and unit."""
        for measure in () if self.suffix else MEASURES:
            yield f"{measure} shed towards the bed", float(self.of_farm(f"released_{measure}")) / GRAMS_PER["t"], "t"
        yield PEAK + self.remark, float(self.variable("peak_solids")), RATE
        yield f"peak deposition of carbon{self.remark}", float(self.variable("peak_carbon")), RATE
        for threshold, area in zip(self.of_farm("threshold").values, self.variable("area_above").values, strict=True):
            yield f"{AREA} {threshold:g} g/m²/yr{self.remark}", float(area) / _SQUARE_METRES_PER_HECTARE, "ha"
        yield f"waste that leaves the footprint's map{self.remark}", 100 * self.share("off_map"), "%"


def deposits(results: "xarray.Dataset") -> list[Deposit]:
    return [
        Deposit(results, process["name"], process["prefix"] + FOOTPRINT, suffix)
        for process in json.loads(results.attrs["processes"])
        for suffix in ("", RESUSPENDED)
        if f"{process['prefix']}{FOOTPRINT}_solids{suffix}" in results
    ]


def footprint_notes(results: "xarray.Dataset") -> Iterator[str]:
    for it in deposits(results)[:1]:
        days = float(it.of_farm("duration"))
        short = " That is less than a cycle of spring and neap tides." * (days < _SHORTEST)
        yield (
            f"A footprint on the bed is the mean of the run's {days:,.4g} days, as a yearly rate.{short}"
            " No measurement tests it, and its waste does not decay."
        )


def footprint_cautions(results: "xarray.Dataset") -> Iterator[str]:
    for it in deposits(results):
        if it.suffix:  # what is lifted is expected to go far
            continue
        remedy = f"Raise output.footprints.{it.farm}.margin, unless the map ends where the domain does."
        if (lost := it.share("off_map")) > _MOST_OFF_MAP:
            yield (
                f"{lost:.0%} of the solid waste of {it.farm} leaves the map of its footprint, so the areas may be too"
                f" small. {remedy}"
            )
        elif lost > 0 and (threshold := it.threshold_at_rim()):
            yield (
                f"more than {threshold:g} g/m²/yr of the solid waste of {it.farm} lands at the edge of its footprint's"
                f" map, so the area above that may be too small. {remedy}"
            )
        if (adrift := it.share("adrift")) > _MOST_ADRIFT:
            yield f"{adrift:.0%} of the solid waste of {it.farm} has yet to land, so its footprint is low. Run longer."
