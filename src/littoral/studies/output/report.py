"""Writes the report of a folder, which may hold a run, studies, or a run with its score against observations."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from littoral.core.errors import InputError, RunError
from littoral.core.replacing import first_step
from littoral.core.version import STUDY_FORMAT
from littoral.readers.netcdf.paths import open_lazily
from littoral.readers.series.records import show_count
from littoral.results.answer import answer
from littoral.results.dataset import RESULTS, open_results, up_to_date, with_instants_only
from littoral.results.flows import write_flows
from littoral.results.plots import canvas
from littoral.results.plots.drawing import Drawing
from littoral.results.report.inputs import input_sections
from littoral.results.report.page import REPORT, Section, is_report, panel_pictures, table, write_page
from littoral.results.report.run import RunReport, subtitle
from littoral.results.summary_files import SUMMARY, write_json, write_summary
from littoral.studies.caveats import FAILED
from littoral.studies.output.answers import study_answer
from littoral.studies.output.compared import comparison_sections
from littoral.studies.output.shown_tables import shown_tables, table_notes

_STUDIES = {
    "score": ("Against observations", "Points are observations, and lines the model. Nothing was fitted."),
    "calibrate": ("Calibration", "Skill on the held-out observations is the fair test: the fit never saw them."),
    "forecast": ("Forecast", "The figures above are those after the update."),
    "compare": ("Comparison", ""),
    "sweep": ("Sweep", "Each member is one run."),
    "sensitivity": ("Sensitivity", "A larger index means that the parameter matters more, within the bounds given."),
    "design": ("Design", "The table lists the answer first, and then the other trials."),
    "map": ("Site map", "Each cell is a run of its own, with no flow between cells. The table starts with the best."),
    "length-weight": ("Length and weight", "Weight is fitted as a power of length."),
    "biomass": ("Biomass on the rope", ""),
    "anova": ("Differences between groups", "Analysis of variance, with Tukey-Kramer comparisons of each pair."),
    "platt": ("Light and temperature surfaces", "The parameters are in the form that cladophora takes."),
}
_SHOWN_ROWS, _MOST_OPEN_ROWS = 60, 12


def write_report(folder: Path, drawings: Mapping[str, Drawing] | None = None) -> Path:
    """Also writes the summary, and a run's flows. Someone else's page of the same name is left alone.

    `drawings` are the plots that have just been made, by the name of their study.
    """
    studies = [_open_study(path) for name in _STUDIES if (path := folder / f"{name}.nc").is_file()]
    if not studies and not (folder / RESULTS).is_file():
        raise InputError("there are no results here", "Name a folder that a run or a study wrote.", file=folder)
    page = folder / REPORT
    if page.exists() and not is_report(page):
        page = folder / f"littoral-{REPORT}"
    try:
        with canvas.style():
            if (folder / RESULTS).is_file():
                with open_results(folder / RESULTS) as results:
                    _write_run(page, results, studies, drawings or {})
            else:
                _write_studies(page, studies, drawings or {})
    except OSError as error:
        advice = f"{first_step(error).capitalize()}, then: littoral report {folder}"
        raise RunError(f"writing to {folder} failed: {error}. {advice}") from error
    finally:
        for study in studies:
            study.close()
    return page


def _write_run(page: Path, results: xr.Dataset, studies: list[xr.Dataset], drawings: Mapping[str, Drawing]) -> None:
    current = [it for it in studies if not _is_of_another_run(it, results)]
    report, answers = RunReport(results), {it.attrs["study"]: study_answer(it) for it in current}
    write_summary(results, page.parent, report.findings, answers)
    write_flows(results, page.parent)
    first = answer(results, report.findings)
    parts = [part for it in current for part in _study_sections(it, drawings, answers[it.attrs["study"]])]
    sections = [report.headline(), *parts, *report.details(), *input_sections(results.attrs)]
    write_page(page, results.attrs["title"], subtitle(results), sections, first)


def _write_studies(page: Path, studies: list[xr.Dataset], drawings: Mapping[str, Drawing]) -> None:
    """The answer of the one that has just been made, or else of the first, leads the page."""
    studies = sorted(studies, key=lambda it: it.attrs["study"] not in drawings)
    about, answers = studies[0].attrs, {it.attrs["study"]: study_answer(it) for it in studies}
    first = answers[about["study"]]
    warnings = list(dict.fromkeys(note for it in studies for note in json.loads(it.attrs["warnings"])))
    summary = {"answer": first, "format_version": STUDY_FORMAT, "title": about["title"]}
    if _is_free_or_ours(page.parent / SUMMARY):
        write_json(page.parent / SUMMARY, summary | {"studies": answers, "warnings": warnings})
    told = (answers[it.attrs["study"]] * bool(at) for at, it in enumerate(studies))
    parts = [part for it, own in zip(studies, told, strict=True) for part in _study_sections(it, drawings, own)]
    runs = show_count(about["runs"], "run") if about.get("runs") else ""
    write_page(page, about["title"], runs, [*parts, *input_sections(about)], first)


def _is_free_or_ours(summary: Path) -> bool:
    try:
        return {"answer", "studies"} <= set(json.loads(summary.read_text("utf-8")))
    except FileNotFoundError:
        return True
    except (ValueError, TypeError):
        return False


def _is_of_another_run(study: xr.Dataset, results: xr.Dataset) -> bool:
    """A score or a forecast tells of the run beside it, which may since have been replaced."""
    if study.attrs["study"] == "forecast":
        return any(study.attrs[f"updated_{it}"] != results.attrs[it] for it in ("scenario", "input_checksums"))
    return study.attrs["study"] == "score" and not _is_within(_settings(study), _settings(results))


def _settings(dataset: xr.Dataset) -> dict[str, Any]:
    return {**json.loads(dataset.attrs["scenario"]), "time": None, "files": dataset.attrs["input_checksums"]}


def _is_within(score: Any, run: Any) -> bool:
    """A run that a later release carried on states more keys than the score that was made of its first part."""
    if not isinstance(score, dict) or not isinstance(run, dict):
        return bool(score == run)
    return all(_is_within(value, run.get(key)) for key, value in score.items())


def _open_study(path: Path) -> xr.Dataset:
    try:
        study = open_lazily(path)
    except (OSError, ValueError) as error:
        raise InputError("this study cannot be opened", "Run it again, or move the file away.", file=path) from error
    if study.attrs.get("study") not in _STUDIES or "format_version" not in study.attrs:
        study.close()
        raise InputError("this is not a study of a known kind", "Update Littoral, or move the file away.", file=path)
    return up_to_date(study, path, STUDY_FORMAT, {1: _from_format_1}, "study")


def _from_format_1(study: xr.Dataset) -> xr.Dataset:
    has_failed = "failure" in study and bool((study["failure"] != "").any())
    study.attrs["caveats"] = json.dumps([FAILED] * has_failed)
    return with_instants_only(study)


def _study_sections(study: xr.Dataset, drawings: Mapping[str, Drawing], answer: str) -> list[Section]:
    from littoral.studies.output.plots import plot_study

    kind, tables = study.attrs["study"], []
    title, text = _STUDIES[kind]
    pictures = panel_pictures(drawings.get(kind) or Drawing(plot_study(study)), title)
    if kind == "compare":
        return comparison_sections(study, pictures, answer)
    shown = list(shown_tables(study, _SHOWN_ROWS))
    for it in shown:
        is_folded = it.name != shown[0].name and it.length > _MOST_OPEN_ROWS
        tables.append(table(it.title, it.header, it.rows, it.length)._replace(is_folded=is_folded))
    section = Section(
        title,
        f"{study.attrs['conclusion']} {text}" if kind == "forecast" else text,
        json.loads(study.attrs["warnings"]),
        notes=table_notes(study),
        pictures=pictures,
        tables=tables,
        answer=answer,
    )
    return [section]
