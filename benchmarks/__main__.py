"""Times Littoral, beside GOTM, ANUGA and its own last release. Run it on an otherwise idle machine."""

import argparse
import importlib.util
import os
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import basin, column, commands, planner, release, sweep, tables, vectors

Benchmarks = dict[str, Callable[[], dict[str, float]]]


def available(data: Path | None, gotm: Path | None, earlier: Path | None, repeats: int) -> Benchmarks:
    found: Benchmarks = {}
    if data and gotm:
        year = column.ShallowYear(data.resolve(), gotm.resolve(), repeats)
        found |= {
            "column": year.single,
            "column-galperin": partial(year.single, closure="galperin"),
            "column-100-layers": partial(year.single, 100, "galperin"),
            "column-plankton": partial(year.single, plankton=True),
            "column-latitudes": year.latitudes,
            "column-process": year.whole_process,
            "column-scaling": year.scaling,
        }
    else:
        print("Left out for want of --gotm or --data: the column.")
    if earlier:
        beside = release.Release(earlier.absolute(), repeats)
        found |= {
            "release-fjord-farm": partial(beside.workload, "sweep", "fjord-farm"),
            "release-kelp-line": partial(beside.workload, "sweep", "kelp-line"),
            "release-estuary": partial(beside.workload, "command", "estuary"),
            "release-short-run": beside.short_run,
            "release-compiling-column": partial(beside.compiling, "fjord-farm", "2021-11-01"),
            "release-compiling-basin": partial(beside.compiling, "estuary", "2021-06-08"),
        }
    else:
        print("Left out for want of --release: the comparisons with an earlier release.")
    if importlib.util.find_spec("anuga"):
        found["basin-anuga"] = partial(basin.against_anuga, repeats)
    else:
        print("Left out for want of `pip install anuga`: basin-anuga.")
    if shutil.which("chromium"):
        found["planner"] = partial(planner.response_times, repeats)
    else:
        print("Left out for want of Chromium on the PATH: planner.")
    return found | {
        "basin-six-months": basin.six_months,
        "basin-second-core": partial(basin.second_core, repeats=repeats),
        "basin-busy-core": partial(basin.busy_core, repeats),
        "basin-scaling": partial(basin.scaling, repeats),
        "sweep-1000": sweep.member_years,
        "sweep-second-core": sweep.scaling,
        "world-map": sweep.world_map,
        "commands": partial(commands.waiting_times, repeats),
        "tables": partial(tables.million_rows, repeats),
        "vectors": vectors.vector_instructions,
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help="run only those whose names start like this, such as column or sweep")
    parser.add_argument("--gotm", type=Path, help="a GOTM 6.0.8 executable, optimised and with FABM")
    parser.add_argument("--release", type=Path, help="a Python interpreter that has Littoral 0.1 installed")
    parser.add_argument("--data", type=Path, default=os.environ.get("LITTORAL_REFERENCE_DATA"), help="reference data")
    parser.add_argument("--repeats", type=int, default=3, help="runs to take the median of")
    arguments = parser.parse_args()
    for name, benchmark in available(arguments.data, arguments.gotm, arguments.release, arguments.repeats).items():
        if name.startswith(tuple(arguments.names or [""])):
            print(f"{name}: " + ", ".join(f"{key} {value:.4g}" for key, value in benchmark().items()), flush=True)


if __name__ == "__main__":
    main()
