"""The regression W = a L^b."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import xarray as xr
from scipy import stats

from littoral.core.errors import InputError
from littoral.studies.samples.sheets import File, SampleOptions, SampleStudy, groups
from littoral.studies.study import labels, numbers

_MEANINGS = {
    "count": "number of individuals",
    "a": "a in W = a L^b, for the units of length and weight; it gives the median weight",
    "a_low": "lower end of the 95 % interval of a",
    "a_high": "upper end of the 95 % interval of a",
    "b": "b in W = a L^b",
    "b_low": "lower end of the 95 % interval of b",
    "b_high": "upper end of the 95 % interval of b",
    "r_squared": "share of the variance of ln W that is explained",
    "mean_factor": "mean weight over median weight, to apply when summing weights",
}


def fit_length_weight(
    path: File, length: str, weight: str, *, by: Sequence[str] | str = (), **options: Unpack[SampleOptions]
) -> xr.Dataset:
    """Fit W = a L^b by regression of ln W on ln L, for each group of the columns `by`, in the file's own units.

    The options are `where` (a filter), `reading` (those of `read`), `output` and `overwrite`.
    """
    study = SampleStudy("length-weight", path, **options)
    rows = study.rows(
        {"length": study.table.numbers(length), "weight": study.table.numbers(weight), "group": study.labels(by)}
    )
    study.refuse(
        (rows.length <= 0) | (rows.weight <= 0), "a length or weight is not above zero", "Correct or clear it."
    )
    fits = {}
    for name, group in groups(rows):
        if len(group) < 3 or group.length.nunique() < 2 or group.weight.nunique() < 2:
            study.warn(f"'{name}' is left out: a fit needs three individuals, not all of one length or weight.")
            continue
        x, y = np.log(group.length), np.log(group.weight)
        line, reach = stats.linregress(x, y), stats.t.ppf(0.975, len(group) - 2) * np.array([0, -1, 1])
        variance = np.sum((y - line.intercept - line.slope * x) ** 2) / (len(group) - 2)
        a, b = np.exp(line.intercept + reach * line.intercept_stderr), line.slope + reach * line.stderr
        fits[name] = (np.int32(len(group)), *a, *b, line.rvalue**2, np.exp(variance / 2))
    if not fits:
        raise InputError("no group has enough individuals for a fit", "Group by fewer columns.", file=study.path)
    columns = zip(_MEANINGS.items(), zip(*fits.values(), strict=True), strict=True)
    results = {
        "group": labels("group", list(fits), "group"),
        **{name: numbers("group", values, meaning) for (name, meaning), values in columns},
        "length": numbers("individual", rows.length, length, study.unit(length)),
        "weight": numbers("individual", rows.weight, weight, study.unit(weight)),
        "individual_group": labels("individual", rows["group"], "group"),
    }
    return study.finish(results, study.attributes)
