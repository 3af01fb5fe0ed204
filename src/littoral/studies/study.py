"""What all studies share: their options, their progress, their folder and the attributes of their results."""

import io
import json
import os
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import xarray as xr
from ruamel.yaml import YAML

from littoral.core.errors import InputError, InputWarning, RunError
from littoral.core.replacing import first_step, replacing
from littoral.core.variables import Variable
from littoral.core.version import STUDY_FORMAT, VERSION
from littoral.results.dataset import to_dataset
from littoral.results.netcdf import write_netcdf
from littoral.scenario.loading import Scenario
from littoral.scenario.relocation import rename_files
from littoral.studies import caveats
from littoral.studies.output.tables import write_tables

PARTIAL = "partial"
_MOST_REPEATED_WARNINGS = 5


class OutputOptions(TypedDict, total=False):
    output: str | os.PathLike[str] | None  # a folder for the table, the NetCDF file, the plot and the report
    overwrite: bool


class Study:
    """Making one checks the folder, before any work is done, and changes nothing."""

    def __init__(self, name: str, output: str | os.PathLike[str] | None = None, overwrite: bool = False) -> None:
        self.name = name
        self.folder = None if output is None else Path(output).expanduser()
        self._notes: list[str] = []
        self.caveats: list[str] = []
        if self.folder is None:
            return
        existing = next(path for path in (self.folder.absolute(), *self.folder.absolute().parents) if path.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError("this folder cannot be written to", "Choose another with -o.", file=self.folder)
        for pattern in (f"{name}.nc", f"{name}.csv", f"{name}.png", f"{name}-*.csv", f"{name}-*.yaml"):
            if not overwrite and (found := next(self.folder.glob(pattern), None)):
                remedy = "Choose another folder with -o, or replace the results with --overwrite."
                raise InputError("this file is already there", remedy, file=found)

    def warn(self, note: str, caveat: str = "") -> None:
        """The note also stays with the results. Give a `caveat` if the answer must not be read without it."""
        self._notes.append(note)
        self.qualify([caveat])
        warnings.warn(note, InputWarning, stacklevel=3)

    def qualify(self, clauses: Iterable[str]) -> None:
        """The answer ends with "but" and these."""
        self.caveats = list(dict.fromkeys(filter(None, (*self.caveats, *clauses))))

    def finish(
        self,
        variables: Mapping[str, Variable],
        attributes: Mapping[str, Any],
        texts: Mapping[str, str] | None = None,
    ) -> xr.Dataset:
        """The Dataset, written to the folder if there is one. `texts` are further files, by name."""
        attributes = {
            "Conventions": "CF-1.8",
            "title": self.name,
            "source": f"Littoral {VERSION}",
            "littoral_version": VERSION,
            **attributes,
            "history": f"{self.name} by Littoral {VERSION}",
            "study": self.name,
            "format_version": STUDY_FORMAT,
            "warnings": self._notes,
            "caveats": self.caveats,
        }
        attributes = {
            name: json.dumps(it, ensure_ascii=False, default=str) if isinstance(it, dict | list) else it
            for name, it in attributes.items()
        }
        dataset = to_dataset(variables, attributes)
        if self.folder is not None:
            try:
                self._write(self.folder, dataset, variables, texts or {})
            except OSError as error:
                is_kept = (self.folder / f"{PARTIAL}-{self.name}").exists()
                again = "carry on with --resume: no finished run is lost" if is_kept else "run again with --overwrite"
                advice = f"{first_step(error).capitalize()}, then {again}"
                raise RunError(f"writing to {self.folder} failed: {error}. {advice}.") from error
        return dataset

    def _write(
        self, folder: Path, dataset: xr.Dataset, variables: Mapping[str, Variable], texts: Mapping[str, str]
    ) -> None:
        from littoral.results.plots.drawing import Drawing
        from littoral.studies.output.plots import plot_study
        from littoral.studies.output.report import write_report

        folder.mkdir(parents=True, exist_ok=True)
        write_netcdf(folder / f"{self.name}.nc", dataset.attrs, variables)
        write_tables(dataset, folder)
        for name, text in texts.items():
            with replacing(folder / name) as scratch:
                scratch.write_text(text, "utf-8")
        drawing = Drawing(plot_study(dataset))
        with replacing(folder / f"{self.name}.png") as scratch, scratch.open("wb") as file:
            drawing.save(file)
        write_report(folder, {self.name: drawing})


class Options(OutputOptions, total=False):
    resume: bool  # carry on from what an interrupted study left in `output`
    workers: int | None  # local processes; by default all cores, or none for a small job
    scheduler: str | None  # the address of a Dask scheduler
    progress: bool


class ResumableStudy(Study):
    """A study whose finished runs stay in its folder until it ends."""

    def __init__(
        self,
        name: str,
        output: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        resume: bool = False,
        progress: bool = True,
    ) -> None:
        from littoral.studies.execution.journal import Journal

        super().__init__(name, output, overwrite or resume)  # the interrupted study was allowed to write here
        self._partial = self.folder and self.folder / f"{PARTIAL}-{name}"
        is_unfinished = self._partial is not None and self._partial.exists()
        if resume and not is_unfinished:
            raise InputError("there is no interrupted study to resume here", "Run without --resume.", file=self.folder)
        if is_unfinished and not resume and not overwrite:
            remedy = "Carry on with --resume, or start again with --overwrite."
            raise InputError("this folder holds an interrupted study", remedy, file=self.folder)
        self._resume, self._progress = resume, progress
        self.journal = Journal(self._partial, resume) if self._partial else None

    @contextmanager
    def running(self, label: str) -> Iterator[Callable[[float], None]]:
        """Yields a function to call with the share that is done."""
        from littoral.running.progress import progress_bar

        try:
            with progress_bar(label) if self._progress else nullcontext(lambda _: None) as show:
                yield show
                show(1.0)
        except OSError as error:
            raise RunError(f"the study stopped: {error}.") from error
        for note in self.journal.notes() if self._resume and self.journal else ():
            self.warn(note)

    def finish(
        self, variables: Mapping[str, Variable], attributes: Mapping[str, Any], texts: Mapping[str, str] | None = None
    ) -> xr.Dataset:
        dataset = super().finish(variables, attributes, texts)
        if self._partial:
            shutil.rmtree(self._partial, ignore_errors=True)
        return dataset


class ModelStudy(ResumableStudy):
    """A study that has its members run by workers."""

    def __init__(
        self,
        name: str,
        output: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        resume: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: bool = True,
    ) -> None:
        from littoral.studies.execution.runner import Runner

        if workers is not None and (scheduler or not isinstance(workers, int) or workers < 1):
            remedy = "Give a whole number from 1, and none with a scheduler, whose cluster has its own."
            raise InputError(f"{workers} workers cannot be used", remedy, key="workers")
        super().__init__(name, output, overwrite, resume, progress)
        self.runner = Runner(workers, scheduler, self.journal)

    @contextmanager
    def running(self, label: str) -> Iterator[Callable[[float], None]]:
        """Workers live until the end of the block."""
        try:
            with super().running(label) as show:
                yield show
        finally:
            self.runner.close()
        doubts = {note: caveats.of_member(note) for note in self.runner.warnings}
        # However many there are about the input, none crowds out one that the answer rests on.
        hidden = {*[note for note, caveat in doubts.items() if not caveat][_MOST_REPEATED_WARNINGS:]}
        for note in (it for it in doubts if it not in hidden):
            self.warn(note, doubts[note])
        if hidden:
            self.warn(f"{len(hidden)} more warnings about the input are not shown.")

    def scenario_text(self, scenario: Scenario, overrides: Mapping[str, Any], remark: str) -> str:
        """A scenario with these overrides, whose files are named as the study's folder sees them."""
        folder = (self.folder or Path()).resolve()

        def from_output(name: str) -> str:
            target = (scenario.folder / name).resolve()
            is_reachable = target.anchor == folder.anchor and not Path(name).is_absolute()
            return Path(os.path.relpath(target, folder) if is_reachable else target).as_posix()

        yaml, text = YAML(typ="safe", pure=True), io.StringIO()
        yaml.sort_base_mapping_type_on_output, yaml.width = False, 120  # type: ignore[assignment]
        yaml.dump(rename_files(scenario.with_overrides(overrides).data, self.runner.checksums, from_output), text)
        return f"# {remark}: {', '.join(overrides)}\n{text.getvalue()}"

    def report_failures(self, failures: Sequence[str], consequence: str, noun: str = "runs") -> None:
        """`failures` has a reason, or an empty text, for every member."""
        reasons = [it for it in failures if it]
        if reasons and len(reasons) == len(failures):
            raise RunError(f"all {len(failures)} {noun} failed. The first: {reasons[0]}")
        if reasons:
            note = f"{len(reasons)} of {len(failures)} {noun} failed, {consequence}. The first: {reasons[0]}"
            self.warn(note, caveats.FAILED)

    def finish(
        self, variables: Mapping[str, Variable], attributes: Mapping[str, Any], texts: Mapping[str, str] | None = None
    ) -> xr.Dataset:
        provenance = {"input_checksums": dict(sorted(self.runner.checksums.items())), "runs": self.runner.runs}
        return super().finish(variables, {**attributes, **provenance}, texts)


def labels(dimensions: str | tuple[str, ...], texts: Any, meaning: str) -> Variable:
    dimensions = (dimensions,) if isinstance(dimensions, str) else dimensions
    return Variable(dimensions, np.array(texts, dtype=object), {"long_name": meaning})


def numbers(dimensions: str | tuple[str, ...], values: Any, meaning: str, unit: str | None = "1") -> Variable:
    """`unit` is spelled as in CF. It is None where each element has its own, which another variable states."""
    dimensions = (dimensions,) if isinstance(dimensions, str) else dimensions
    return Variable(dimensions, np.asarray(values), {"long_name": meaning} | ({"units": unit} if unit else {}))
