"""This release beside an earlier one, on that release's own examples. The two take turns, since a machine drifts."""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.timing import process_cost
from littoral.jit.threads import THREADS_VARIABLE

_WORKLOADS = Path(__file__).with_name("workloads.py")
_ONE_CORE = {THREADS_VARIABLE: "1", "OPENBLAS_NUM_THREADS": "1"}
_BOX = {
    "site": {"latitude": 56.8, "longitude": 9},
    "time": {"start": "2021-01-01", "stop": "2022-01-01"},
    "domain": {"type": "box", "depth": 5},
    "forcing": {"temperature": 15, "salinity": 28, "chlorophyll": "3.2 mg/m3"},
    "processes": {"mussels": {"type": "mussel_deb", "density": 100, "initial": {"shell_length": 5}}},
}

Measure = Callable[[str, Path], dict[str, float]]


class Release:
    """`python` is an interpreter that has the earlier one installed. Times are CPU seconds on one core."""

    def __init__(self, python: Path, repeats: int) -> None:
        self._pythons, self._repeats = {"now": sys.executable, "before": str(python)}, repeats

    def _in_turn(self, example: str, measure: Measure, repeats: int) -> dict[str, float]:
        found: dict[str, list[dict[str, float]]] = {release: [] for release in self._pythons}
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name) / example
            process_cost([self._pythons["before"], "-m", "littoral", "new", example, folder], Path(name), 1)
            for release, python in [*self._pythons.items()] * repeats:
                found[release].append(measure(python, folder))
        now, before = ({key: statistics.median(it[key] for it in runs) for key in runs[0]} for runs in found.values())
        if not math.isclose(now.pop("check", 1), before.pop("check", 1), rel_tol=1e-9):
            raise RuntimeError(f"the releases give different results for {example}")
        speedups = {f"{key}_speedup": before[key] / it for key, it in now.items()}
        return now | {f"{key}_before": it for key, it in before.items()} | speedups

    def workload(self, name: str, example: str) -> dict[str, float]:
        def measure(python: str, folder: Path) -> dict[str, float]:
            command = [python, str(_WORKLOADS), name, str(folder / "scenario.yaml")]
            variables = os.environ | _ONE_CORE
            printed = subprocess.check_output(command, cwd=folder, env=variables, stderr=subprocess.DEVNULL)
            return dict(json.loads(printed))

        return self._in_turn(example, measure, self._repeats)

    def short_run(self) -> dict[str, float]:
        """A year in a box, as a whole process with its report."""

        def measure(python: str, folder: Path) -> dict[str, float]:
            (folder / "box.yaml").write_text(json.dumps(_BOX))
            command = [python, "-m", "littoral", "run", "box.yaml", "--overwrite"]
            return {"box_year": process_cost(command, folder, 3, _ONE_CORE).cpu}

        return self._in_turn("kelp-line", measure, self._repeats)

    def compiling(self, example: str, stop: str) -> dict[str, float]:
        """The first run with an empty cache, less the second."""

        def measure(python: str, folder: Path) -> dict[str, float]:
            command = [python, "-m", "littoral", "run", "scenario.yaml", "--overwrite", "--set", f"time.stop={stop}"]
            with tempfile.TemporaryDirectory() as cache:
                variables = _ONE_CORE | {"LITTORAL_CACHE_DIR": cache}
                cold, warm = (process_cost(command, folder, 1, variables).cpu for _ in range(2))
            return {"compiling": cold - warm}

        return self._in_turn(example, measure, 1)
