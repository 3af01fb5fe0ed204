"""Pieces of work that time themselves, in this release or in 0.1: `python workloads.py NAME SCENARIO`.

It prints CPU seconds as JSON. It is run as a script, so that it imports whichever Littoral its interpreter has.
"""

import contextlib
import io
import json
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from typing import Any
from unittest import mock

import littoral

MEMBERS = 64


def _timed(call: Callable[..., Any], spent: dict[str, float], name: str) -> Callable[..., Any]:
    def timed(*arguments: Any, **options: Any) -> Any:
        start = time.process_time()
        try:
            return call(*arguments, **options)
        finally:
            spent[name] = spent.get(name, 0.0) + time.process_time() - start

    return timed


def sweep(scenario: str) -> dict[str, float]:
    """With every variable kept. The mean yield shows that both releases did the same."""

    def run(members: int) -> Any:
        values = {"processes.kelp.foot_depth": [1 + 4 * it / members for it in range(members)]}
        return littoral.sweep(scenario, values, workers=1, progress=False)

    run(8)
    spent: dict[str, float] = {}
    results = _timed(run, spent, "sweep")(MEMBERS)
    return spent | {"check": float(results.kelp_harvested_dry_weight.isel(time=-1).mean())}


def command(scenario: str) -> dict[str, float]:
    """`littoral run`, from a start with its code compiled. The report's time includes its imports."""
    from littoral.cli import main
    from littoral.running import folder, startup

    startup.start_lean()
    day = littoral.load(scenario).data["time"]["start"]
    spent: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as output:
        short = littoral.load(scenario).with_overrides({"time.stop": f"{day} 03:00"})
        list(folder.assemble(short).blocks())  # loads the compiled code
        with (
            mock.patch.object(folder, "write_netcdf", _timed(folder.write_netcdf, spent, "writing")),
            mock.patch.object(folder, "write_restart", _timed(folder.write_restart, spent, "writing")),
            mock.patch.object(folder.FolderRun, "run", _timed(folder.FolderRun.run, spent, "running")),
            mock.patch.object(folder, "assemble", _timed(folder.assemble, spent, "assembling")),
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.suppress(SystemExit),
        ):
            _timed(main, spent, "all")(["run", scenario, "--output", output])
        import xarray

        check = float(xarray.load_dataset(f"{output}/results.nc").nitrogen_total[-1])
    simulating = spent["assembling"] + spent["running"] - spent["writing"]
    return {"simulating": simulating, "writing_and_reporting": spent["all"] - simulating, "check": check}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps({"sweep": sweep, "command": command}[sys.argv[1]](sys.argv[2])))
