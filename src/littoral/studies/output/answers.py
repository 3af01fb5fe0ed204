"""What a study found, in one sentence, from its Dataset alone."""

import json
import re
from collections.abc import Callable

import numpy as np
import xarray as xr

from littoral.results.own_units import readable_unit
from littoral.results.summary import Figure, format_number
from littoral.results.wording import Quoting, listing, sentence, show_amount, show_day, show_place
from littoral.studies.output import sample_answers
from littoral.studies.output.for_reading import for_reading
from littoral.studies.output.labels import Labels, short_bounds
from littoral.studies.output.places import best_cell, is_world, places_of
from littoral.studies.output.station_tables import gauge_subsets
from littoral.studies.output.tables import listed

_MOST_NAMED = 3
_ROUNDING = 1e-9


def study_answer(study: xr.Dataset) -> str:
    """In the scenario's own units. A yield has its 80 % range, or says that it has none."""
    study = for_reading(study)
    kind = study.attrs["study"]
    if kind in sample_answers.ANSWERS:
        return sentence(sample_answers.ANSWERS[kind](study))
    if kind not in _ANSWERS:
        return str(study.attrs.get("conclusion", ""))
    doubts = listed(study, "caveats")
    return sentence(_ANSWERS[kind](_Words(study)) + f", but {listing(doubts)}" * bool(doubts))


class _Words:
    def __init__(self, study: xr.Dataset) -> None:
        self.study, self.labels, self.quote = study, Labels(study), Quoting()
        self.measures: list[str] = json.loads(study.attrs.get("measures", "[]"))

    def unit(self, name: str) -> str:
        return readable_unit(self.study[name].attrs.get("units", "1"))

    def amount(self, measure: str, value: float) -> str:
        """Of a crop's other figures, only a single run can work out the range."""
        figure = Figure("", "", float(value), self.unit(measure))
        if self.labels.weight_of(measure):
            return self.quote(figure.with_range(self.labels.factor(measure), ""))
        process, variable = self.labels.owner(self.labels.parts(measure)[1])
        is_of_crop = self.labels.is_of_crop(measure) or (process and re.search("weight|biomass", variable))
        return show_amount(figure.value, figure.unit) + " (no range here)" * bool(is_of_crop)

    def telling_measure(self) -> str | None:
        """The first that differs between the members, or else the first that has a value."""
        known = [it for it in self.measures if self.study[it].notnull().any()]
        ends = {it: {format_number(float(end)) for end in (self.study[it].min(), self.study[it].max())} for it in known}
        return max(known, key=lambda it: len(ends[it]), default=None)

    def setting(self, key: str, value: xr.DataArray, relation: str = "") -> str:
        if value.dtype.kind == "M":
            text = f"{relation or 'on'} {show_day(value.values)}"
        elif value.dtype.kind in "fiu":
            text = f"{relation or 'at'} {float(f'{value.item():.4g}'):,.10g} {self.unit(key)}".removesuffix(" 1")
        else:
            text = f"at {value.item()}"
        return f"the {self.labels.of(key)} {text}"

    def member(self, values: xr.DataArray, flat_index: int) -> str:
        places = np.unravel_index(flat_index, values.shape)
        return listing([self.setting(str(key), values[key][at]) for key, at in zip(values.dims, places, strict=True)])


def _sweep(words: _Words) -> str:
    study, name = words.study, words.telling_measure()
    if name is None and words.measures:
        return f"none of the {study['failure'].size} members has a {words.labels.of(words.measures[0])}"
    if name is None:
        return f"the sweep has {study['failure'].size} members, and no measure to compare them by: add --measure"
    # Those without a harvest are the worst, so what is said of the others alone would flatter.
    lacking = int((study[name].isnull() & (study["failure"] == "")).sum())
    return _span(words, name) + f"; {lacking} of the {study[name].size} runs have none" * bool(lacking)


def _span(words: _Words, name: str) -> str:
    study = words.study
    subject, values = f"the {words.labels.of(name)}", study[name]
    if "draw" in study.dims:
        levels = study[f"{name}_percentiles"]
        subject, values = f"the median {words.labels.of(name)}", levels.sel(percentile=50, drop=True)
        if not values.ndim:
            band = " to ".join(format_number(float(levels.sel(percentile=it))) for it in (5, 95))
            count = int(study[name].notnull().sum())
            which = " that have one" * (count < study.sizes["draw"])
            draws = f"nine in ten of the {count} draws{which} lie from {band}"
            return f"{subject} is {words.amount(name, values.item())}, and {draws}"
    low, high = float(values.min()), float(values.max())
    if format_number(low) == format_number(high):
        return f"{subject} is {words.amount(name, high)} in every member that has one"
    highest, lowest = (
        f"{words.amount(name, value)} with {words.member(values, int(find(values.values)))}"
        for value, find in ((high, np.nanargmax), (low, np.nanargmin))
    )
    return f"{subject} runs from {highest}, down to {lowest}"


def _design(words: _Words) -> str:
    study, trial, keys = words.study, int(words.study.attrs["best_trial"]), listed(words.study, "keys")
    if trial < 0:
        # What lies between the trials is not known.
        name, which = words.measures[0], "all" if study["meets_requirements"].any() else "none of the"
        trials = f"{which} {int((study['failure'] == '').sum())} trials across the bounds"
        span = " to ".join(words.amount(name, float(it)) for it in (study[name].min(), study[name].max()))
        return f"the requirements are met in {trials}, where the {words.labels.of(name)} is {span}"
    found = [f"the {words.labels.of(it)} is {words.amount(it, study[it][trial].item())}" for it in words.measures]
    direction, _, goal = str(study.attrs["goal"]).partition(" ")
    if not goal:
        ranked = study[["meets_requirements", "failure"]].sortby(study[keys[0]])
        is_met = ranked["meets_requirements"].values[ranked["failure"].values == ""]
        side = "up to" if is_met[0] else "from"
        again = ", and they switch again further on" * bool(np.count_nonzero(np.diff(is_met)) > 1)
        limit = words.setting(keys[0], study[keys[0]][trial], side)
        return f"the requirements are met with {limit}, where {listing(found)}{again}"
    settings = listing([words.setting(key, study[key][trial]) for key in keys])
    settings += ", on a bound of the search" * any(
        study[it][trial] in (study[it].min(), study[it].max()) for it in keys
    )
    best = "highest" if direction == "maximise" else "lowest"
    if goal in keys:
        return f"the {best} {words.labels.of(goal)} that meets the requirements comes with {settings}, where {found[0]}"
    met = " while the requirements are met" * bool(listed(study, "requirements"))
    return f"at its {best}{met}, {found[0]}, with {settings}"


def _sensitivity(words: _Words) -> str:
    study, name, index = words.study, words.telling_measure() or words.measures[0], listed(words.study, "indices")[0]
    ranked = study[[f"{name}_{index}", f"{name}_{index}_margin", "bounds"]].sortby(f"{name}_{index}", ascending=False)
    sizes, margins = ranked[f"{name}_{index}"].values, ranked[f"{name}_{index}_margin"].values
    subject, *keys = (f"the {words.labels.of(str(it))}" for it in (name, *ranked["parameter"].values))
    if not sizes[0] > 0:
        return f"{subject} depends on none of these keys within their bounds"
    if study.attrs["method"] == "morris":
        shown = [show_amount(it * (it > _ROUNDING * sizes[0]), words.unit(name)) for it in sizes]
        no_range = " (no range)" * words.labels.is_of_crop(name)
        effect = f"which from {short_bounds(ranked['bounds'].values[0])} changes it by {shown[0]} on average{no_range}"
    else:
        shown = [f"{100 * it:.0f} %" for it in sizes]
        effect = f"which has a part in {shown[0]} of its variance"
    if len(keys) == 1:
        return f"{subject} depends on {keys[0]}, {effect}"
    is_close = sizes[0] - margins[0] < sizes[1] + margins[1]
    close = ", though the samples are too few to be sure of that order" * bool(is_close)
    return f"{subject} depends most on {keys[0]}, {effect}, against {shown[1]} for {keys[1]}{close}"


def _skill(words: _Words, subset: str) -> str:
    """Of the last stage, with the naive forecast beside it."""
    study, told = words.study.sel(subset=subset), []
    for name in (it for it in listed(study, "observed_variables") if study[f"{it}_count"] > 0):
        count, errors = int(study[f"{name}_count"]), study[f"{name}_rmse"].values
        spread = float(study[f"{name}_observed_spread"][-1])
        against = [f"{format_number(errors[0])} before the fit"] * (len(errors) > 1)
        against += [f"{format_number(spread)} for guessing their mean"] * (count > 1)
        text = f"{words.labels.of(name)} by {show_amount(errors[-1], words.unit(name))}"
        text += f" (RMSE of {count} observations)" if count > 1 else " (one observation)"
        text += f", against {listing(against)}" * bool(against)
        told.append(text + ", so that guess does better" * bool(count > 1 and errors[-1] > spread))
    more = [f"the tables have {len(told) - _MOST_NAMED} more"] * (len(told) > _MOST_NAMED)
    return "; ".join([*(f"the {it}" for it in told[:_MOST_NAMED]), *more, *_tide(words.study, subset)])


def _tide(study: xr.Dataset, subset: str) -> list[str]:
    """The errors of the largest constituent."""
    if "tide_amplitude" not in study:
        return []
    tide = study.isel(stage=-1, constituent=int(study["tide_amplitude"].mean("station").argmax("constituent")))
    own = tide["tide_amplitude"].notnull().values & (gauge_subsets(study) == subset)
    if not own.any():
        return []
    errors = np.abs([tide[f"tide_{it}_error"].values[own] for it in ("amplitude", "phase")])
    mean, worst = ("{:.1f} % and {:.1f}°".format(*it) for it in (errors.mean(axis=1), errors.max(axis=1)))
    spread = f" on average over {own.sum()} gauges, and by up to {worst}" * bool(own.sum() > 1)
    return [f"{tide['constituent'].item()} is out by {mean}{spread}"]


def _calibrate(words: _Words) -> str:
    study, fitted = words.study, []
    for at, key in enumerate(study["parameter"].values):
        estimate, low, high = (float(study[it][at]) for it in ("estimate", "low", "high"))
        interval = f"{'95 % interval ' * (not at)}{format_number(low)} to {format_number(high)}"
        amount = show_amount(estimate, readable_unit(study["unit"].values[at]))
        fitted.append(f"the {words.labels.of(str(key))} to {amount}" + f" ({interval})" * bool(np.isfinite(low + high)))
    if "held_out" in study["subset"] and (held_out := _skill(words, "held_out")):
        return f"the fit sets {listing(fitted)}, and on held-out data misses {held_out}"
    return f"the fit sets {listing(fitted)}, and is tested on nothing held out; it misses {_skill(words, 'fitted')}"


def _map(words: _Words) -> str:
    study, name = words.study, words.measures[0]
    if is_world(study):
        return _world(words)
    places, (cell, rank), values = places_of(study), best_cell(study, name), study[name].values.ravel()
    nearest = int(np.nanargmin(np.where(np.isnan(values), np.nan, places.distances)))
    where = show_place(*(round(float(it[cell]), 4) for it in (places.latitudes, places.longitudes)))
    lead = f"of {int(study['is_wet'].sum())} cells, the {rank} for the {words.labels.of(name)} is at {where}"
    text = f"{lead}, {places.distances[cell]:.3g} km from the site, with {words.amount(name, values[cell])}"
    if nearest == cell:
        return f"{text}, and no cell is nearer to the site"
    return f"{text}, against {words.amount(name, values[nearest])} in the cell nearest to the site"


def _world(words: _Words) -> str:
    """It names no best cell, which a first guess could not tell."""
    study, name = words.study, words.measures[0]
    values = study[name].values[np.isfinite(study[name].values) & (study["unsuited"].values == "")]
    low, middle, high = np.percentile(values, [10, 50, 90])
    typical = f"{words.amount(name, middle)} in the median of {len(values):,} cells that suit kelp"
    between = " to ".join(show_amount(it, words.unit(name)) for it in (low, high))
    return f"as a first guess, the {words.labels.of(name)} is {typical}. Four fifths of those cells give {between}"


def _forecast(words: _Words) -> str:
    study, told = words.study, []
    rows = list(zip(*(study[f"figure_{it}"].values for it in ("subject", "name", "unit")), strict=True))

    def quoted(stage: str, subject: str, names: tuple[str, ...], of: str) -> tuple[str, str]:
        """The first of these figures that the stage has, and its name."""
        for name in names:
            for at, (_, _, unit) in ((at, it) for at, it in enumerate(rows) if it[:2] == (subject, name)):
                value, low, high = (float(study[it].sel(stage=stage)[at]) for it in ("value", "low", "high"))
                if np.isfinite(value):
                    spread = (low, high) if np.isfinite(low) else ()
                    return words.quote(Figure(subject, name, value, readable_unit(unit), *spread), of), name
        return "", ""

    for crop in dict.fromkeys(words.labels.owner(str(it))[0] for it in study["sample_variable"].values):
        weights = ("harvest, fresh", "stock at the stop, fresh")
        (after, name), (before, earlier) = (quoted(it, crop, weights, "fresh") for it in ("after", "before"))
        what = f"the harvest of {crop} is" if name == weights[0] else f"there is no harvest of {crop}, and its stock is"
        was = "" if earlier == name else "a harvest of " if earlier == weights[0] else "an unharvested stock of "
        price = quoted("after", crop, ("break-even price",), "")[0]
        told.append(f"{what} {after}, against {was}{before} without it" + f", and breaks even at {price}" * bool(price))
    return f"with the sample, {'; '.join(told)}"


_ANSWERS: dict[str, Callable[[_Words], str]] = {
    "sweep": _sweep,
    "design": _design,
    "sensitivity": _sensitivity,
    "score": lambda words: f"with nothing fitted, the model misses {_skill(words, 'all')}",
    "calibrate": _calibrate,
    "map": _map,
    "forecast": _forecast,
}
