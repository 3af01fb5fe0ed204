"""Runs a scenario into a results folder, in such a way that no crash loses more than the last checkpoint.

Output goes to whole files under `partial/`, each followed by a restart file that lists them. When the run ends or is
stopped they are joined into `results.nc`. No file is ever changed in place.
"""

import re
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from littoral.core.errors import InputError, RunError
from littoral.core.replacing import FileInUseError, first_step, put_in_place, remove
from littoral.core.variables import Variable, join
from littoral.results.dataset import RESULTS
from littoral.results.netcdf import write_netcdf
from littoral.results.provenance import global_attributes
from littoral.running.restart import restore, write_restart
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import Scenario

RESTART, PARTIAL = "restart.nc", "partial"
_DERIVED = ("report.html", "summary.csv", "summary.json", "flows.csv")  # from the results
_PART = re.compile(r"\.?\d{5,}-[0-9a-f]{8}\.nc(\.writing)?")
_MOST_BUFFERED_BYTES = 64_000_000


class FolderRun:
    """Making one checks the scenario and the folder, and changes nothing."""

    def __init__(self, scenario: Scenario, folder: Path, *, overwrite: bool = False, resume: bool = False) -> None:
        self.folder = folder
        self.simulation = assemble(scenario)
        self._attributes = global_attributes(scenario, self.simulation)
        self._outputs: list[str] = []
        self._buffer: list[dict[str, Variable]] = []
        if overwrite and resume:
            raise InputError("--overwrite starts again and --resume carries on", "Choose one.")
        if resume:
            self._outputs = restore(folder / RESTART, scenario, self.simulation, self._attributes)
        elif not overwrite:
            self.check_is_free(folder)

    @staticmethod
    def check_is_free(folder: Path) -> None:
        if any((folder / name).exists() for name in (RESULTS, RESTART, *_DERIVED)):
            remedy = "Choose another folder with -o, replace them with --overwrite, or carry on with --resume."
            raise InputError("this folder already holds results", remedy, file=folder)

    def run(self, on_progress: Callable[[float], bool], checkpoint_seconds: float) -> bool:
        """Goes on while `on_progress`, given the share done, returns True. Says whether the stop was reached."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / PARTIAL).mkdir(exist_ok=True)
        except OSError as error:
            remedy = "Choose another with -o."
            raise InputError(f"this folder cannot be written to: {error.strerror}", remedy, file=self.folder) from None
        try:
            return self._run_blocks(on_progress, checkpoint_seconds)
        except OSError as error:
            again = "carry on with --resume" if self._outputs else "run again"
            advice = f"Earlier results are intact: {first_step(error)}, then {again}"
            raise RunError(f"writing to {self.folder} failed: {error}. {advice}.") from error

    def _run_blocks(self, on_progress: Callable[[float], bool], checkpoint_seconds: float) -> bool:
        last_checkpoint, buffered_bytes, progress = time.monotonic(), 0, 1.0
        try:
            for block in self.simulation.blocks():
                self._buffer.append(block.variables)
                buffered_bytes += sum(variable.values.nbytes for variable in block.variables.values())
                progress = block.progress
                if not on_progress(progress) and block.is_sound:
                    break
                is_due = (
                    buffered_bytes > _MOST_BUFFERED_BYTES or time.monotonic() - last_checkpoint > checkpoint_seconds
                )
                if is_due and block.is_sound and progress < 1:
                    self._checkpoint()
                    last_checkpoint, buffered_bytes = time.monotonic(), 0
        except RunError as breakdown:
            self._finish(breakdown)
            raise
        self._finish()
        return progress >= 1

    def _new_part(self) -> str:
        return f"{PARTIAL}/{len(self._outputs):05d}-{uuid.uuid4().hex[:8]}.nc"

    def _checkpoint(self) -> None:
        name, series = self._new_part(), join(self._buffer)
        write_netcdf(self.folder / name, self._attributes, self.simulation.fixed_variables(), series)
        self._write_restart([*self._outputs, name])
        # An empty copy stays, to say which variables there are.
        self._buffer = [{name: it._replace(values=it.values[:0].copy()) for name, it in series.items()}]

    def _write_restart(self, outputs: list[str]) -> None:
        write_restart(self.folder / RESTART, self.simulation, outputs, self._attributes)
        self._outputs = outputs

    def _finish(self, breakdown: RunError | None = None) -> None:
        if self._buffer:
            whole, earlier = self._new_part(), [self.folder / name for name in self._outputs]
            fixed = self.simulation.fixed_variables()
            write_netcdf(self.folder / whole, self._attributes, fixed, join(self._buffer), earlier)
            self._publish(whole, breakdown)
        elif len(self._outputs) == 1 and self._outputs != [RESULTS] and not breakdown:
            self._publish(self._outputs[0], None)  # the run had ended while results.nc was in use
        # The user may have a folder of this name too.
        with suppress(OSError):
            for part in (self.folder / PARTIAL).iterdir():
                if _PART.fullmatch(part.name):
                    part.unlink()
            (self.folder / PARTIAL).rmdir()

    def _publish(self, whole: str, breakdown: RunError | None) -> None:
        """Make the part that holds all output the results. If they are in use, it waits there for --resume."""
        try:
            if not self._outputs or breakdown:
                remove(self.folder / RESTART)  # that of another run must never be taken to belong to the new results
            put_in_place(self.folder / whole, self.folder / RESULTS)
        except FileInUseError as error:
            if breakdown:
                raise RunError(f"{breakdown} The output is in {self.folder / whole}: {error}.") from error
            self._write_restart([whole])
            raise
        try:
            if not breakdown:
                self._write_restart([RESULTS])
        finally:
            for name in _DERIVED:
                remove(self.folder / name)
