"""Sweeps over lists and ranges of values, and Monte Carlo draws with percentile bands."""

import itertools
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, Unpack

import numpy as np
import xarray as xr

from littoral.core.errors import InputError, under
from littoral.core.variables import Variable, select
from littoral.running.in_memory import MOST_BYTES_IN_MEMORY
from littoral.scenario.loading import ScenarioLike, as_scenario
from littoral.studies.execution.members import Member, Outcome
from littoral.studies.execution.probe import Probe
from littoral.studies.headlines import is_wanted_low, owner_of_headline, without_money
from littoral.studies.measures import Keep, Measure, is_series
from littoral.studies.plausibility import doubts_of_best
from littoral.studies.ranges import MOST_MEMBERS, Distribution, Listed, check_count, check_keys, parse_values
from littoral.studies.stacking import stack
from littoral.studies.study import ModelStudy, Options, labels, numbers

PERCENTILES = (5, 25, 50, 75, 95)
_MOST_AUTOMATIC_BYTES = 100e6
_CHOSEN_BY = ("_yield", "_yield_per_metre", "_yearly_profit", "_present_value", "_break_even_price")


def sweep(
    scenario: ScenarioLike,
    values: Mapping[str, Any],
    *,
    variables: Sequence[str] | Literal["all", "auto"] = "all",
    measures: Sequence[str] | None = None,
    draws: int | None = None,
    seed: int = 0,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Run a scenario for every combination of values, and return the results with one more dimension for each key.

    `values` maps dotted keys to a list, a range (`"1..5 m by 0.5"`) or a distribution (`"normal(3 m, 0.5 m)"`). Keys
    with a distribution share the dimension `draw`, of length `draws`, and each result gets `NAME_percentiles`.

    `variables` are the names or patterns to keep; `"auto"` keeps as many as fit in 100 MB. `measures` are numbers to
    take from each member, by default yields and nutrient removal. A member that fails is NaN, and `failure` says why.

    The options are `output`, `overwrite`, `resume`, `workers`, `scheduler` and `progress`; see docs/studies.md.
    """
    study, scenario = ModelStudy("sweep", **options), as_scenario(scenario)
    check_keys(values, "its values, as in domain.depth=5,10")
    parsed = {key: parse_values(scenario, key, given) for key, given in values.items()}
    sizes, axes, combinations = _combine(parsed, draws, seed)
    for key in (key for key, it in parsed.items() if it.doubt):
        study.warn(f"{key}: {parsed[key].doubt}", "some values have no unit")
    with study.running("Sweeping") as show:
        probe = study.runner.probe(scenario, combinations)
        chosen = probe.measures(measures, are_required=False)
        keep = Keep(chosen, _patterns(variables, chosen, probe, len(combinations), study), may_lack=True)
        outcomes = study.runner.run([Member(scenario, it, keep) for it in combinations], show)
    failures = [it.failure for it in outcomes]
    study.report_failures(failures, "and their results are NaN", "members")
    for measure in chosen:
        if count := np.sum(np.isnan(measure.across(outcomes)) & np.equal(failures, "")):
            lack = measure.lack
            study.warn(f"{measure.text} is NaN in {count} of {len(outcomes)} members, which have no {lack} to measure.")
    doubts = (it for best in _best_members(chosen, outcomes) for it in doubts_of_best(scenario, combinations[best]))
    for note, caveat in dict.fromkeys(doubts):
        study.warn(note, caveat)
    results = stack([it.variables for it in outcomes], sizes)
    results |= {it.name: results[it.name]._replace(attributes=it.attributes(probe.variables)) for it in chosen}
    if "draw" in sizes:
        results |= _bands(results, len(sizes) - 1)
    results["failure"] = labels(tuple(sizes), np.reshape(failures, tuple(sizes.values())), "why the member failed")
    settings = {"keys": list(values), "measures": [it.name for it in chosen], "seed": seed}
    shown = {"plotted_series": [name for name in _telling_series(chosen, probe) if name in results]}
    return study.finish(axes | results, probe.attributes | settings | shown)


def _best_members(measures: Sequence[Measure], outcomes: Sequence[Outcome]) -> Iterator[int]:
    for measure in (it for it in measures if it.variable.endswith(_CHOSEN_BY)):
        if not np.isnan(values := measure.across(outcomes)).all():
            yield int(np.nanargmin(values) if is_wanted_low(measure.variable) else np.nanargmax(values))


def _combine(
    parsed: Mapping[str, Listed | Distribution], draws: int | None, seed: int
) -> tuple[dict[str, int], dict[str, Variable], list[dict[str, Any]]]:
    """The new dimensions, their coordinates, and the overrides of each member."""
    lists = {key: it for key, it in parsed.items() if isinstance(it, Listed)}
    drawn = {key: it for key, it in parsed.items() if isinstance(it, Distribution)}
    if bool(drawn) != (draws is not None):
        remedy = "For Monte Carlo give a distribution, as in uniform(1 m, 5 m), and two or more draws."
        raise InputError("distributions and a number of draws go together", remedy, key="draws")
    if draws is not None:
        check_count("draws", draws, 2)
        check_count("seed", seed, 0)
    sizes = {key: len(it.values) for key, it in lists.items()} | ({"draw": draws} if draws else {})
    if math.prod(sizes.values()) > MOST_MEMBERS:
        raise InputError(f"the sweep has over {MOST_MEMBERS:,} members", "Give fewer values.")
    axes = {key: it.coordinate for key, it in lists.items()}
    choices = [[{key: value} for value in it.values] for key, it in lists.items()]
    if draws:
        from scipy.stats import qmc

        shares = qmc.LatinHypercube(len(drawn), seed=seed).random(draws)
        axes["draw"] = numbers("draw", np.arange(draws, dtype=np.int32), "number of the draw")
        for (key, it), column in zip(drawn.items(), shares.T, strict=True):
            axes[key] = it.scale.variable("draw", it.scale.rounded(it.frozen.ppf(column)))
        choices.append([{key: it.scale.value(axes[key].values[n]) for key, it in drawn.items()} for n in range(draws)])
    return (
        sizes,
        axes,
        [{key: it for part in parts for key, it in part.items()} for parts in itertools.product(*choices)],
    )


def _telling_series(measures: Sequence[Measure], probe: Probe) -> list[str]:
    """Those behind the measures."""
    stocks = [f"{owner_of_headline(it.variable)}_standing_dry_weight" for it in measures]
    names = [
        it.variable if it.variable in probe.variables else stock for it, stock in zip(measures, stocks, strict=True)
    ]
    return list(dict.fromkeys(name for name in names if name in probe.variables))


def _patterns(
    wanted: Sequence[str] | str, measures: Sequence[Measure], probe: Probe, count: int, study: ModelStudy
) -> tuple[str, ...] | None:
    def size(names: Sequence[str]) -> float:
        kept = ((probe.variables[name].values, is_series(name, probe.variables[name])) for name in names)
        return 8 * count * sum(math.prod(it.shape[1:]) * probe.records if grows else it.size for it, grows in kept)

    names = list(without_money(probe.variables))
    wanted = [wanted] if isinstance(wanted, str) else list(wanted)
    if wanted == ["auto"]:
        if size(names) <= _MOST_AUTOMATIC_BYTES:
            return None
        plain = [name for name, it in probe.variables.items() if is_series(name, it) and it.values.ndim == 1]
        telling = _telling_series(measures, probe)
        tiers = {"the series without depth": [*plain, *telling], "the series behind the measures": telling}
        label, kept = next((it for it in tiers.items() if size(it[1]) <= _MOST_AUTOMATIC_BYTES), ("the measures", []))
        study.warn(f"all variables would take {size(names) / 1e9:.2g} GB, so only {label} are kept. See --variable.")
        return tuple(kept)
    with under("variables"):
        kept = names if wanted == ["all"] else select(wanted, names)
    if size(kept) > MOST_BYTES_IN_MEMORY:
        cause = (
            f"the results would take {size(kept) / 1e9:.0f} GB, and the limit is {MOST_BYTES_IN_MEMORY / 1e9:.0f} GB"
        )
        raise InputError(cause, "Keep fewer variables, or lengthen output.every.", key="variables")
    return None if wanted == ["all"] else tuple(wanted)


def _bands(results: Mapping[str, Variable], axis: int) -> dict[str, Variable]:
    bands = {"percentile": numbers("percentile", np.array(PERCENTILES, np.int32), "percentile of the draws", "percent")}
    for name, (dimensions, values, attributes) in results.items():
        if "draw" in dimensions:
            others = tuple(it for it in range(values.ndim) if it != axis)
            has_value = ~np.isnan(values).all(axis=others)
            sound = np.compress(has_value, values, axis) if has_value.any() else values  # NumPy is slow to skip NaN
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # land, and failed members
                levels = (np.nanpercentile if np.isnan(sound).any() else np.percentile)(sound, PERCENTILES, axis)
            about = {"long_name": f"percentiles of {attributes.get('long_name', name)}"}
            about |= {"units": attributes["units"]} if "units" in attributes else {}
            rest = tuple(it for it in dimensions if it != "draw")
            bands[f"{name}_percentiles"] = Variable(("percentile", *rest), levels, about)
    return bands
