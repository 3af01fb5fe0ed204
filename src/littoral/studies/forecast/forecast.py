"""Sets what differs from farm to farm by samples of the crop, and runs the season before and after."""

import json
import math
import os
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import xarray as xr

from littoral.core.dates import show_time
from littoral.core.errors import InputError, InputWarning, RunError
from littoral.core.evidence import PER_METRE, Update, Updating
from littoral.core.units import SECONDS_PER_DAY
from littoral.core.variables import variable_prefix
from littoral.processes.culture import Culture
from littoral.readers.tables.frames import read_table
from littoral.results.cautions import cautions
from littoral.results.dataset import RESULTS, open_results
from littoral.results.findings import Findings
from littoral.running.folder import FolderRun
from littoral.running.in_memory import run
from littoral.scenario.loading import Scenario, ScenarioLike, as_scenario, sections_of, written_out
from littoral.studies import caveats
from littoral.studies.execution.members import Member
from littoral.studies.forecast.curves import AtSamples
from littoral.studies.forecast.results import Change, Season, forecast_variables, verdict
from littoral.studies.forecast.samples import Sample, read_samples
from littoral.studies.observed.posterior import LOG_FACTORS, posterior_mean
from littoral.studies.study import ModelStudy, Options

_WORST_MATCH = 2.0  # a factor between a sample and the updated run, beyond which the update has failed
_WORST_MISFIT = 2.0  # the same for the last day's measures together, in spreads of a sample


def forecast(
    scenario: ScenarioLike,
    observations: str | os.PathLike[str],
    *,
    columns: Mapping[str, Any] | None = None,
    reading: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Update a scenario's kelp and bivalves from dated samples, and forecast the harvest with a narrower range.

    Columns such as `blade length (cm)`, `yield (kg/m)` or `shell length (mm)` are known by their names. Otherwise
    `columns` maps a measure such as `kelp_frond_length` to its column, or to `{"column": ..., "unit": ...}`.
    `reading` holds options of `littoral.read`, such as `date_order` and `where`.

    The result has the summary's figures with their ranges, and the growth curves, `before` and `after`.
    `attrs["overrides"]` holds the update as JSON. The options are those of `sweep`.
    """
    study, scenario = ModelStudy("forecast", **options), as_scenario(scenario)
    may_replace = bool(options.get("overwrite") or options.get("resume"))
    if study.folder and not may_replace:
        FolderRun.check_is_free(study.folder)
    cultures = _updatable(scenario)
    table = read_table(observations, sections_of(scenario).time.file_time_zone, **(reading or {}))
    samples, sources = read_samples(study, table, cultures, columns or {})
    with study.running("Updating") as show:
        attributes = study.runner.probe(scenario, [{}]).attributes
        updater = _Updater(study, scenario, samples, show)
        before = updater.season()
        before.check_holds_the_samples(Path(observations))
        for name, updating in cultures.items():
            for update in updating.updates:
                updater.apply(name, update)
        after = updater.season()
        for name in dict.fromkeys(it.culture for it in updater.changes):
            updater.narrow(name, cultures[name], after)
        results = _final_run(scenario.with_overrides(updater.overrides), study.folder)
    with results:
        findings = Findings(results)
        for note in (*json.loads(results.attrs["warnings"]), *cautions(results, findings)):
            study.warn(note)
        study.qualify(caveats.of_run(findings))
        attributes |= {f"updated_{it}": results.attrs[it] for it in ("scenario", "input_checksums")}
        variables = forecast_variables(before, after, results, updater.changes)
    settings = {"overrides": updater.overrides, "columns": sources, "conclusion": verdict(variables, sources)}
    texts = {"forecast-scenario.yaml": study.scenario_text(scenario, updater.overrides, "Updated from samples")}
    return study.finish(variables, attributes | settings, texts if study.folder else None)


def _updatable(scenario: Scenario) -> dict[str, Updating]:
    processes = sections_of(scenario).processes
    cultures = {name: it.updating() for name, it in processes.items() if isinstance(it, Culture)}
    if not any(cultures.values()):
        remedy = "A forecast updates sugar_kelp and bivalve. For any other process, use calibrate."
        raise InputError("the scenario has no crop that a sample can update", remedy, key="processes")
    return {name: it for name, it in cultures.items() if it}


def _final_run(scenario: Scenario, folder: Path | None) -> xr.Dataset:
    """With all the output that the scenario asks for, if there is a folder for it."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the study has given them already
        if folder is None:
            return run(scenario)
        FolderRun(scenario, folder, overwrite=True).run(lambda _: True, np.inf)
    return open_results(folder / RESULTS)


def _left_growing(scenario: Scenario, cultures: Collection[str]) -> dict[str, Any]:
    """Overrides that drop the harvests at a size: a crop that was sampled was there, however soon a run takes it.

    A crop that is seeded again keeps its harvest, or its seasons would run together.
    """
    overrides = {}
    for name, process in sections_of(scenario).processes.items():
        if name in cultures and isinstance(process, Culture) and not process.every_year and len(process.deploy) < 2:
            written = zip(process.harvest, written_out(scenario)["processes"][name].get("harvest", []), strict=True)
            kept = [text for harvest, text in written if harvest.size is None or harvest.method == "trim"]
            if len(kept) < len(process.harvest):
                overrides[f"processes.{name}.harvest"] = kept
    return overrides


class _Updater:
    def __init__(
        self, study: ModelStudy, scenario: Scenario, samples: Sequence[Sample], show: Callable[[float], None]
    ) -> None:
        self._study, self._scenario, self._samples, self._show = study, scenario, samples, show
        self.overrides: dict[str, Any] = {}
        self.changes: list[Change] = []
        output = written_out(scenario)["output"]
        sizes = [f"{variable_prefix(it.culture)}_{it.output}" for it in samples if it.output != PER_METRE]
        self._lean = {
            "every": min(sections_of(scenario).output.every, SECONDS_PER_DAY),
            "variables": list(dict.fromkeys(sizes)) or ["nitrogen_total"],
            "means": "none",
            # A farm may lie in one of them.
            **({"regions": output["regions"], "series_variables": "water_depth"} if output.get("regions") else {}),
        }
        self._left_growing = _left_growing(scenario, {it.culture for it in samples})

    def season(self) -> Season:
        """As updated so far, with little but the sizes as output."""
        overrides = {**self.overrides, "output": self._lean}
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            results = run(self._scenario, overrides)
            growing = run(self._scenario, overrides | self._left_growing) if self._left_growing else results
        return Season(results, growing, self._samples)

    def apply(self, culture: str, update: Update) -> None:
        samples = [it for it in self._samples if it.culture == culture and it.output in update.outputs]
        if not samples:
            return
        process, key = sections_of(self._scenario).processes[culture], f"processes.{culture}.{update.key}"
        if update.key in getattr(process, "sampled", ()):
            remedy = "Forecast from the first scenario instead, with all samples in one file."
            raise InputError("an earlier sample has set this already", remedy, key=key)
        stated, about = getattr(process, update.key), process.descriptions()[update.key]
        low, high = about.limits or (0, np.inf)
        logarithms = LOG_FACTORS[np.abs(LOG_FACTORS) <= update.reach * update.prior_spread]
        logarithms = logarithms[(stated * np.exp(logarithms) >= low) & (stated * np.exp(logarithms) <= high)]

        def written(logarithm: float) -> Any:
            value = float(stated * np.exp(logarithm))
            return value if about.unit == "1" else f"{value!r} {about.unit}"

        misfits = _misfits(self._sizes(culture, samples, [{key: written(it)} for it in logarithms]), samples, update)
        logarithms, misfits = _resolved(logarithms, misfits, update.sample_spread)
        best = posterior_mean(logarithms, misfits, prior_spread=update.prior_spread, sample_spread=update.sample_spread)
        self.overrides[key] = written(best)
        self.changes.append(Change(culture, update, about.unit or "1", stated, float(stated * np.exp(best))))

    def _sizes(self, culture: str, samples: Sequence[Sample], trials: list[dict[str, Any]]) -> np.ndarray:
        keep = AtSamples(variable_prefix(culture), tuple(it.output for it in samples), tuple(it.time for it in samples))
        shared = {**self.overrides, **self._left_growing, "output": self._lean}
        members = [Member(self._scenario, shared | it, keep) for it in trials]
        runner, given = self._study.runner, dict(self._study.runner.warnings)
        done = 1 - 0.3 ** len(self.changes)  # how many updates there are to make is not worth working out
        outcomes = runner.run(members, lambda share: self._show(done + 0.7 * (1 - done) * share))
        runner.warnings = given  # most trials are meant to be far from this farm; the final run has its own
        for failure in (it.failure for it in outcomes if it.failure):
            raise RunError(f"a run of the update failed: {failure}")
        return np.array([it.variables["sizes"].values for it in outcomes])

    def narrow(self, culture: str, updating: Updating, after: Season) -> None:
        """Only as far as the samples are like those with which the narrower ranges were measured."""
        process = sections_of(self._scenario).processes[culture]
        assert isinstance(process, Culture)
        keys = list(process.sampled)
        for update in (it.update for it in self.changes if it.culture == culture):
            own = [it for it in self._samples if it.culture == culture and it.output in update.outputs]
            last = max(own, key=lambda it: it.time)
            missed = _unmatched(after, own, update)
            if reason := " and ".join(filter(None, (_too_early(updating, after, last), missed))):
                note = f"{culture}: {reason}, so {update.key} is updated but the range is not narrowed."
                self._study.warn(note, "the updated run misses a sample" * bool(missed))
            else:
                keys.append(update.key)
        if keys:
            self.overrides[f"processes.{culture}.sampled"] = keys


def _misfits(sizes: np.ndarray, samples: Sequence[Sample], update: Update) -> np.ndarray:
    """`[run, day]`. The measures of one day come from the same animals or fronds, and so count once."""
    with np.errstate(divide="ignore"):  # a run whose crop has reached its size, and gone
        each = np.log(sizes / [it.mean for it in samples]) * [update.outputs[it.output] for it in samples]
    days = np.array([it.time // SECONDS_PER_DAY for it in samples])
    return np.stack([each[:, days == day].mean(axis=1) for day in np.unique(days)], axis=1)


def _resolved(logarithms: np.ndarray, misfits: np.ndarray, spread: float) -> tuple[np.ndarray, np.ndarray]:
    """With values between the runs, if these lie further apart than the samples can tell.

    Otherwise the nearest run would take all the weight, and more samples would give a worse update.
    """
    nearest = int(np.argmin((misfits**2).sum(axis=1)))
    with np.errstate(invalid="ignore"):  # a run without a crop has an infinite misfit
        steps = np.linalg.norm(np.diff(misfits[max(nearest - 1, 0) : nearest + 2], axis=0), axis=1)
    parts = math.ceil(steps[np.isfinite(steps)].max(initial=0.0) / spread)
    if parts < 2:
        return logarithms, misfits
    fine = np.linspace(logarithms[0], logarithms[-1], parts * (len(logarithms) - 1) + 1)
    between = np.stack([np.interp(fine, logarithms, day) for day in misfits.T], axis=1)
    return fine, np.where(np.isfinite(between), between, np.inf)


def _too_early(updating: Updating, season: Season, last: Sample) -> str:
    seeding, harvest = season.span(last.culture)
    most = min(updating.most_days_ahead, updating.most_share_ahead * (harvest - seeding) / SECONDS_PER_DAY)
    ahead = (harvest - last.time) / SECONDS_PER_DAY
    cause = f"the sample of {show_time(last.time)} is {ahead:.0f} days before the harvest, and not within {most:.0f}"
    return cause if ahead > most else ""


def _unmatched(season: Season, samples: Sequence[Sample], update: Update) -> str:
    """A factor of 2 alone would not do: in a shell's length, that is one of 8 in the harvest."""
    sizes = np.array([season.size_at(it) for it in samples])
    is_last_missed = abs(_misfits(sizes[None], samples, update)[0, -1]) > _WORST_MISFIT * update.sample_spread
    last_day = max(it.time for it in samples) // SECONDS_PER_DAY
    for sample, size in zip(samples, sizes, strict=True):
        is_missed = is_last_missed and sample.time // SECONDS_PER_DAY == last_day
        if is_missed or not 1 / _WORST_MATCH <= size / sample.mean <= _WORST_MATCH:
            what = f"{sample.output.replace('_', ' ')} of {sample.mean:.3g} {sample.unit} on {show_time(sample.time)}"
            return f"the updated run gives {size:.3g} for the {what} (check its unit, the seed and the forcing)"
    return ""
