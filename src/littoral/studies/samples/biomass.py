"""Biomass per metre of rope."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from littoral.core.errors import InputError, under
from littoral.core.units import split_value, to_number
from littoral.studies.samples.sheets import File, SampleOptions, SampleStudy, groups
from littoral.studies.study import labels, numbers


def rope_biomass(
    path: File,
    *,
    rope: str | float,
    weight: str | None = None,
    length: str | None = None,
    allometry: tuple[float, float] | None = None,
    count: str | None = None,
    sample: Sequence[str] | str = (),
    by: Sequence[str] | str = (),
    **options: Unpack[SampleOptions],
) -> xr.Dataset:
    """The weight on a metre of rope: the mean over the samples of each group of `by`, with its 95 % interval.

    A row is an individual, or `count` of them, with a `weight`, or with a `length` and `allometry=(a, b)` for grams
    from millimetres. `sample` names the columns that tell the samples of a group apart. `rope` is the length that a
    sample covers, as a value (`"20 cm"`) or a column. The options are those of `fit_length_weight`.
    """
    study = SampleStudy("biomass", path, **options)
    table = study.table
    if bool(weight) == bool(length) or bool(length) != bool(allometry):
        raise InputError("the weights are not clear", "Give either weight, or length with allometry (a and b).")
    if allometry and min(allometry) <= 0:
        raise InputError("a and b must be above zero", "Take them from length-weight.", key="allometry")
    size = table.numbers(weight, "g") if weight else table.numbers(str(length), "mm")
    columns = {"size": size, "each": table.numbers(count) if count else 1.0, "rope": _rope(study, rope)}
    rows = study.rows({**columns, "group": study.labels(by), "sample": study.labels(sample)})
    study.refuse((rows["size"] < 0) | (rows.each < 0) | (rows.rope <= 0), "a value is impossible", "Correct it.")
    pieces = rows.groupby(["group", "sample"], sort=False)
    study.refuse(
        rows.rope != pieces.rope.transform("first"), "the rope changes length within a sample", "Check sample."
    )
    rows["grams"] = rows.each * (allometry[0] * rows["size"] ** allometry[1] if allometry else rows["size"])
    sums = rows.groupby(["group", "sample"], sort=False).agg({"grams": "sum", "each": "sum", "rope": "first"})
    samples = pd.DataFrame({"biomass": sums.grams / sums.rope / 1000, "density": sums.each / sums.rope}).reset_index()
    grouped = dict(groups(samples))
    sizes = np.array([len(it) for it in grouped.values()], np.int32)
    means = np.array([it.biomass.mean() for it in grouped.values()])
    margins = stats.t.ppf(0.975, sizes - 1) * np.array([it.biomass.sem() for it in grouped.values()])
    if (sizes == 1).any():
        study.warn(f"{(sizes == 1).sum()} of {len(sizes)} groups have one sample, and so no interval.")
    results = {
        "group": labels("group", list(grouped), "group"),
        "samples": numbers("group", sizes, "number of samples"),
        "density": numbers("group", [it.density.mean() for it in grouped.values()], "individuals per metre", "m-1"),
        "biomass": numbers("group", means, "biomass per metre of rope", "kg m-1"),
        "biomass_low": numbers("group", means - margins, "lower end of the 95 % interval", "kg m-1"),
        "biomass_high": numbers("group", means + margins, "upper end of the 95 % interval", "kg m-1"),
        "sample_group": labels("sample", samples["group"], "group"),
        "sample_name": labels("sample", samples["sample"], "sample"),
        "sample_biomass": numbers("sample", samples.biomass, "biomass per metre of rope", "kg m-1"),
    }
    return study.finish(results, study.attributes)


def _rope(study: SampleStudy, rope: str | float) -> pd.Series | float:
    try:
        split_value(rope)
    except InputError:
        return study.table.numbers(str(rope), "m")
    with under("rope"):
        if (metres := to_number(rope, "m")) <= 0:
            raise InputError(f"{rope} is not a length", "Give one above zero.")
    return metres
