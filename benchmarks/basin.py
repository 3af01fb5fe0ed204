"""How fast the basin is: beside ANUGA, over six months, on a second core and at ten times the size."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import xarray as xr

import littoral
from benchmarks.timing import Cost, cpu_seconds, process_cost
from littoral.jit.threads import THREADS_VARIABLE
from littoral.scenario.examples import example_scenario
from validation import basin, basin_exact

WIDTH, LENGTH, MEAN_LEVEL, MANNING, TIDE = 5000.0, 10_000.0, 2.08, 0.025, basin_exact.M2_PERIOD
TRACERS, OUTPUTS = 20, 12
_COMPARED_DEPTH = 0.1  # m; where either model has less, the level is little more than its idea of the bed


def _bed_depth(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return -2.6 + 16.6 * (1 - y / LENGTH) * (1 - 0.65 * (2 * x / WIDTH - 1) ** 2)


def _tidal_basin(columns: int = 40, tides: float = 1, layers: int = 1) -> dict[str, Any]:
    """Square cells at steps of 300 s, with dyes that the flood brings in."""
    x, y = np.meshgrid(basin_exact.centres(WIDTH, columns), basin_exact.centres(LENGTH, 2 * columns))
    sea = {"side": "south", "tide": {"phases_from": "start", "M2": {"amplitude": 1}}}
    domain = {"layers": layers, "mean_level": MEAN_LEVEL, "manning": MANNING, "open_boundaries": {"sea": sea}}
    described = basin_exact.case((WIDTH, LENGTH), _bed_depth(x, y), tides * TIDE, 300, OUTPUTS, **domain)
    described["forcing"] |= {"temperature": 18, "salinity": 30}
    described["processes"] = {f"dye{index}": {"type": "tracer", "inflow": index + 1} for index in range(TRACERS)}
    described["output"]["variables"] = ["water_level", "water_depth", "dye0_concentration"]
    return described


@contextmanager
def _threads(count: int) -> Iterator[None]:
    with mock.patch.dict(os.environ, {THREADS_VARIABLE: str(count)}):
        yield


def _run_anuga() -> tuple[float, np.ndarray, np.ndarray, float]:
    """CPU seconds, the level and depth as `[time, y, x]` in squares of four triangles, and the first dye's mass."""
    import anuga

    domain = anuga.rectangular_cross_domain(20, 40, len1=WIDTH, len2=LENGTH)
    domain.set_flow_algorithm("DE0")
    domain.set_store(False)
    domain.set_omp_num_threads(1)
    domain.set_quantity("elevation", lambda x, y: -_bed_depth(x, y))
    domain.set_quantity("friction", MANNING)
    domain.set_quantity("stage", MEAN_LEVEL + 1)
    sea = anuga.Transmissive_n_momentum_zero_t_momentum_set_stage_boundary(
        domain, lambda seconds: MEAN_LEVEL + np.cos(2 * np.pi * seconds / TIDE)
    )
    domain.set_boundary({"bottom": sea} | dict.fromkeys(("left", "right", "top"), anuga.Reflective_boundary(domain)))
    for index in range(TRACERS):
        domain.add_tracer(f"dye{index}")
    for index in range(TRACERS):
        domain.set_tracer_boundary(f"dye{index}", "bottom", index + 1.0)
    start = time.process_time()
    stage, bed = (domain.quantities[name].centroid_values for name in ("stage", "elevation"))
    levels = np.array([stage.copy() for _ in domain.evolve(yieldstep=TIDE / OUTPUTS, finaltime=TIDE)])
    seconds, levels = time.process_time() - start, levels[: OUTPUTS + 1]
    column, row = (domain.centroid_coordinates // 250).astype(int).T
    squares = np.argsort(20 * row + column).reshape(40, 20, 4)
    return seconds, levels[:, squares].mean(-1), (levels - bed)[:, squares].min(-1), domain.get_tracer_mass("dye0")


def against_anuga(repeats: int = 3) -> dict[str, float]:
    """One tide on one core, in 3,200 cells with 20 tracers. Littoral's time includes its set-up and its output."""
    described = _tidal_basin()
    with _threads(1):
        ours, results = cpu_seconds(partial(littoral.run, described), repeats), littoral.run(described)
    runs = [_run_anuga() for _ in range(repeats)]
    theirs, (_, level, depth, dye) = statistics.median(run[0] for run in runs), runs[0]
    is_wet = (depth > _COMPARED_DEPTH) & (results.water_depth.coarsen(x=2, y=2).min().values > _COMPARED_DEPTH)
    gap = basin_exact.rms((results.water_level.coarsen(x=2, y=2).mean().values - level)[1:][is_wet[1:]])
    if not gap <= 0.02:
        raise RuntimeError(f"the water levels of Littoral and ANUGA differ by {100 * gap:.1f} cm RMS")
    our_dye = float((results.dye0_concentration * results.water_depth * results.cell_area)[-1].sum())
    return {
        "littoral_seconds_per_day": ours * 86400 / TIDE,
        "anuga_seconds_per_day": theirs * 86400 / TIDE,
        "speedup": theirs / ours,
        "level_rms_cm": 100 * gap,
        "dye_mass_ratio": our_dye / dye,
    }


def _estuary_cost(days: float, threads: int, repeats: int = 1) -> Cost:
    """`littoral run` as a whole process, once its code is compiled, with all variables output every day."""
    with tempfile.TemporaryDirectory() as name:
        folder, command = Path(name), [sys.executable, "-m", "littoral", "run", "estuary.yaml", "--overwrite"]
        for length, count in ((0.125, 1), (days, repeats)):
            described = basin.with_all_biology(basin.schematic(folder, days=length, layers=10))
            (folder / "estuary.yaml").write_text(json.dumps(described | {"output": {"every": "1 d"}}))
            cost = process_cost(command, folder, count, {THREADS_VARIABLE: str(threads)})
    return cost


def six_months(threads: int = 2) -> dict[str, float]:
    """The schematic estuary in ten layers with plankton, weed and mud. A tenth of the run shows how memory grows."""
    whole, tenth = _estuary_cost(182, threads), _estuary_cost(18, threads)
    return {"seconds": whole.wall, "megabytes": whole.megabytes, "megabytes_of_a_tenth": tenth.megabytes}


def _one_thread_and_two(run: Callable[[], xr.Dataset], repeats: int) -> tuple[float, float]:
    """Wall-clock seconds. They take turns, since a machine's speed drifts, and the first turn only warms up."""
    times: dict[int, list[float]] = {1: [], 2: []}
    results = {}
    for threads in [1, 2] * (repeats + 1):
        with _threads(threads):
            start = time.perf_counter()
            results[threads] = run()
            times[threads].append(time.perf_counter() - start)
    if not results[1].equals(results[2]):
        raise RuntimeError("one thread and two gave different results")
    return statistics.median(times[1][1:]), statistics.median(times[2][1:])


def second_core(days: float = 5, repeats: int = 3) -> dict[str, float]:
    """Wall-clock time of the same estuary."""
    with tempfile.TemporaryDirectory() as folder:
        described = basin.with_all_biology(basin.schematic(Path(folder), days=days, layers=10))
        one, two = _one_thread_and_two(partial(littoral.run, described, {"output.every": "1 d"}), repeats)
    return {"one_core_seconds": one, "two_cores_seconds": two, "speedup": one / two}


def busy_core(repeats: int = 3) -> dict[str, float]:
    """Wall-clock time of the `estuary` example on two cores, while another program spins on one."""
    scenario = littoral.load(example_scenario("estuary"))
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            one, two = _one_thread_and_two(partial(littoral.run, scenario), repeats)
        finally:
            busy.kill()
    return {"one_thread_seconds": one, "two_threads_seconds": two, "speedup": one / two}


def scaling(repeats: int = 3) -> dict[str, float]:
    """CPU time at ten times the size, over that at the usual size. More cells make a larger basin, not a finer one."""

    def seconds(columns: int = 20, tides: float = 1, layers: int = 5) -> float:
        described = _tidal_basin(columns, tides, layers)
        described["domain"]["bathymetry"]["size"] = [250 * columns, 500 * columns]
        with _threads(1):
            return cpu_seconds(partial(littoral.run, described), repeats)

    usual = seconds()
    larger = {"cells": seconds(columns=63), "layers": seconds(layers=50), "steps": seconds(tides=10)}
    return {"usual_seconds": usual} | {f"ten_times_the_{name}": it / usual for name, it in larger.items()}
