"""The shallow year beside GOTM, alone and as a sweep, and how its cost grows with its size."""

import json
import sys
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import littoral
from benchmarks.gotm import run_gotm
from benchmarks.timing import Cost, cpu_seconds, process_cost
from validation import column

_MOST_RMS = 0.02  # K
_PLANKTON = {
    "processes": {"plankton": {"type": "npzd"}},
    **{
        f"initial.{name}": f"{mmol} mmol N/m3"
        for name, mmol in {"phytoplankton": 1, "zooplankton": 0.4, "nitrate": 11, "ammonium": 0}.items()
    },
    "initial.phosphate": "0.6 mmol/m3",
}


class ShallowYear:
    """15 layers at steps of 20 s, with output every 12 hours. Times are CPU seconds unless named otherwise."""

    def __init__(self, data: Path, gotm: Path, repeats: int) -> None:
        self._folder, self._repeats = data / "column" / "shallow_year", repeats
        self._gotm = cache(partial(run_gotm, gotm, self._folder / "meteo.dat", repeats=repeats))

    def _scenario(self, overrides: dict[str, Any], closure: str = "canuto_a") -> littoral.Scenario:
        described = littoral.load(column.scenario("shallow_year", self._folder, closure))
        return described.with_overrides({"output.every": "12 h", **overrides})

    def _beside_gotm(self, seconds: float, temperature: Any, peer: tuple[Cost, np.ndarray]) -> dict[str, float]:
        rms = float(np.sqrt(np.mean((np.asarray(temperature) - peer[1]) ** 2)))
        if not rms < _MOST_RMS:
            raise RuntimeError(f"Littoral and GOTM differ by {rms:.3f} K RMS")
        return {"littoral": seconds, "gotm": peer[0].cpu, "speedup": peer[0].cpu / seconds, "rms_kelvin": rms}

    def single(self, layers: int = 15, closure: str = "canuto_a", plankton: bool = False) -> dict[str, float]:
        biology = {**_PLANKTON, "time.biology_step": 20} if plankton else {}  # as often as GOTM steps it
        run = partial(littoral.run, self._scenario({"domain.layers": layers, **biology}, closure))
        seconds = cpu_seconds(run, self._repeats)
        return self._beside_gotm(seconds, run().temperature, self._gotm(layers, closure, plankton))

    def _sweep(self, members: int, stop: str = "2000-11-29") -> Any:
        """Each member has its own latitude, so that none shares its physics or its sun. The first is GOTM's."""
        latitudes = {"site.latitude": list(np.linspace(58.22, 40, members))}
        scenario = self._scenario({"time.stop": stop})
        return littoral.sweep(scenario, latitudes, variables=["temperature"], workers=1, progress=False)

    def latitudes(self, members: int = 64) -> dict[str, float]:
        """Per column, on one core. It is timed once, being already the mean of many."""
        self._sweep(32, "1999-12-01")
        results = []
        seconds = cpu_seconds(lambda: results.append(self._sweep(members)), 1, warm_up=False) / members
        return self._beside_gotm(seconds, results[0].temperature[0], self._gotm(15, "canuto_a", False))

    def _command(self, overrides: dict[str, Any], repeats: int) -> Cost:
        with tempfile.TemporaryDirectory() as name:
            (Path(name) / "year.yaml").write_text(json.dumps(self._scenario(overrides).data))
            return process_cost(
                [sys.executable, "-m", "littoral", "run", "year.yaml", "--overwrite"], Path(name), repeats
            )

    def whole_process(self) -> dict[str, float]:
        """With the imports, the result files and the report."""
        ours, theirs = self._command({}, self._repeats).cpu, self._gotm(15, "canuto_a", False)[0].cpu
        return {"littoral": ours, "gotm": theirs, "speedup": theirs / ours}

    def scaling(self) -> dict[str, float]:
        """The cost at ten times the size, over that at the usual size."""

        def seconds(overrides: dict[str, Any]) -> float:
            return cpu_seconds(partial(littoral.run, self._scenario({**_PLANKTON, **overrides})), 1)

        def sweep_seconds(members: int) -> float:
            return cpu_seconds(partial(self._sweep, members, "2000-01-05"), self._repeats)

        def megabytes(last_year: int) -> float:
            forcing = {name: it | {"extend": "repeat"} for name, it in self._scenario({}).data["forcing"].items()}
            return self._command({**_PLANKTON, "forcing": forcing, "time.stop": f"{last_year}-11-29"}, 1).megabytes

        usual = seconds({})
        return {
            "layers": seconds({"domain.layers": 150}) / usual,
            "steps": seconds({"time.step": 2, "time.biology_step": 180}) / usual,
            "members": sweep_seconds(320) / sweep_seconds(32),
            "memory_of_ten_years": megabytes(2009) / megabytes(2000),
        }
