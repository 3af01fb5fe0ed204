"""Runs scenarios one after another, and sets each beside the first."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

import xarray as xr

from littoral.results.cautions import cautions
from littoral.results.findings import Findings
from littoral.results.own_units import OwnUnits
from littoral.results.provenance import unvaried_receipts
from littoral.results.summary import summary_notes
from littoral.results.wording import listing
from littoral.studies import caveats
from littoral.studies.compare.answer import answer
from littoral.studies.compare.fairness import common_period, differing_keys, doubts
from littoral.studies.compare.figures import crop_rows, figure_variables, water_rows
from littoral.studies.compare.pictures import curve_variables, difference_maps, grid_variables
from littoral.studies.compare.runs import Run, run_variant
from littoral.studies.compare.variants import Scenarios, named, naming, variants
from littoral.studies.study import OutputOptions, ResumableStudy, labels


def compare(
    scenarios: Scenarios,
    *,
    without: str | Sequence[str] = (),
    resume: bool = False,
    progress: bool = True,
    **options: Unpack[OutputOptions],
) -> xr.Dataset:
    """Run scenarios, given as `{name: scenario}`, and set their yields, money and water beside those of the first.

    `without` names processes: a scenario that has them is also run without them, and that run comes first.
    `value` and `difference` lie on `scenario` and `figure`, and `attrs["conclusion"]` is the answer in a sentence.
    The options are `output` and `overwrite`; see docs/comparisons.md.
    """
    study = ResumableStudy("compare", resume=resume, progress=progress, **options)
    compared = variants(named(scenarios), [without] if isinstance(without, str) else list(without))
    period, runs = common_period(compared), []
    with study.running("Comparing") as show:
        for done, variant in enumerate(compared):

            def show_own(share: float, done: int = done) -> None:
                show((done + share) / len(compared))

            with naming(variant.name):
                runs.append(run_variant(variant, period, study.journal, show_own))
    warnings = {}
    for variant, run in zip(compared, runs, strict=True):
        findings = Findings(run.results)
        warnings[run.name] = [*variant.warnings, *cautions(run.results, findings)]
        study.qualify(caveats.of_run(findings))
    for note, caveat in doubts(runs, period):
        study.warn(note, caveat)
    for note in _each_once(warnings):
        study.warn(note)
    names, maps = [it.name for it in runs], difference_maps(runs)
    rows = [*crop_rows(runs), *water_rows(runs, maps)]
    variables = {
        "scenario": labels("scenario", names, "name of the scenario"),
        **figure_variables(rows, len(runs)),
        **curve_variables(runs),
        **(grid_variables(runs[0]) if maps else {}),
        **{f"{name}_difference": it for name, it in maps.items()},
    }
    attributes = _attributes(runs) | {"share_a_period": int(period is not None)}
    conclusion = answer(names, rows, OwnUnits(attributes), study.caveats)
    return study.finish(variables, attributes | {"conclusion": conclusion})


def _each_once(notes: Mapping[str, Iterable[str]]) -> list[str]:
    """From the notes of each scenario. One that is not about all of them says which."""
    about: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in dict.fromkeys(own):
            about.setdefault(note, []).append(f"'{name}'")
    return [note if len(names) == len(notes) else f"in {listing(names)}: {note}" for note, names in about.items()]


def _attributes(runs: Sequence[Run]) -> dict[str, Any]:
    """The inputs are those of the scenario with the most processes, and `differing_keys` tells the others from it."""

    def stored(run: Run, name: str) -> Any:
        return json.loads(run.results.attrs[name])

    fullest, differing = max(runs, key=lambda it: len(stored(it, "processes"))), differing_keys(runs)
    processes = {it["name"]: it for run in reversed(runs) for it in stored(run, "processes")}
    files = {name: it for run in (*runs, fullest) for name, it in stored(run, "input_checksums").items()}
    return {
        **fullest.results.attrs,
        "title": listing(list(dict.fromkeys(it.results.attrs["title"] for it in runs))),
        "processes": list(processes.values()),
        "input_checksums": files,
        "receipts": unvaried_receipts(fullest.results.attrs["receipts"], differing),
        "notes": _each_once({it.name: summary_notes(it.results) for it in runs}),
        "inputs_of": fullest.name,
        "scenarios": {it.name: stored(it, "scenario") for it in runs},
        "differing_keys": differing,
        "runs": len(runs),
    }
