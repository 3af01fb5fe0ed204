import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import Future

import numpy as np
import psutil
import pytest
import xarray as xr

import littoral
from littoral import InputError, InputWarning
from littoral.scenario.examples import copy_example
from littoral.studies.execution import cluster, pools, runner
from littoral.studies.execution.members import Outcome

DECAY = "processes.dye.decay"
VALUES = {"domain.depth": np.linspace(12, 20, 9), "processes.kelp.foot_depth": [1, 2, 3, 4, 5, 6, 7, 8]}
KEPT = ["nitrate", "kelp_structure"]


@pytest.fixture
def fjord(tmp_path):
    """It reads its weather by a relative path, and one column of it by an absolute one."""
    path = copy_example("fjord-farm", tmp_path / "home")
    absolute = {"forcing.dew_point.file": str(path.with_name("weather.csv"))}
    return littoral.load(path).with_overrides({"time.stop": "2021-10-25", **absolute})


def test_results_do_not_depend_on_the_workers_even_if_one_is_killed(fjord, monkeypatch):
    submit, before, killed = pools.LocalPool.submit, set(psutil.Process().children()), []

    def submit_and_kill(pool, members):
        future = submit(pool, members)
        if not killed:
            started = (it for it in set(psutil.Process().children()) - before if "LokyProcess" in str(it.cmdline()))
            killed.append(next(started))
            killed[0].kill()
        return future

    monkeypatch.setattr(pools.LocalPool, "submit", submit_and_kill)
    alone, shared = (littoral.sweep(fjord, VALUES, variables=KEPT, workers=count) for count in (1, 2))
    xr.testing.assert_identical(alone, shared)
    assert killed


def test_a_script_needs_no_main_guard(decaying, tmp_path):
    script = tmp_path / "plain.py"
    script.write_text(
        f"import littoral\nprint(littoral.sweep({decaying}, {{'{DECAY}': [0, 1]}}, workers=2).failure.size)"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "2\n"


def test_a_tiny_job_starts_no_workers(decaying, monkeypatch):
    monkeypatch.setattr(runner, "LocalPool", None)
    assert littoral.sweep(decaying, {DECAY: [0, 1, 2]}).failure.size == 3


def test_a_member_that_kills_its_worker_is_found_and_fails_alone():
    class Fragile:
        size, crash = 2, ChildProcessError

        def submit(self, members):
            future = Future()
            future.set_exception(self.crash()) if 13 in members else future.set_result([Outcome({})] * len(members))
            return future

    dealt = [list(range(first, first + 8)) for first in range(0, 48, 8)]
    done = [
        pair
        for batch, own in runner._through_pool(Fragile(), range(48), dealt)
        for pair in zip(batch, own, strict=True)
    ]
    assert sorted(index for index, _ in done) == list(range(48))
    assert [index for index, outcome in done if outcome.failure] == [13]


@pytest.fixture
def interrupted(decaying, tmp_path, monkeypatch):
    """A sweep of three batches, stopped in its second. Gives a function that repeats it, and the sizes of batches."""
    run_members, sizes = runner.run_members, []

    def counted(members, show):
        sizes.append(len(members))
        if len(sizes) == 2:
            raise KeyboardInterrupt
        return run_members(members, show)

    def again(scenario=decaying, **options):
        return littoral.sweep(scenario, {DECAY: np.arange(90) / 100}, workers=1, **{"output": tmp_path, **options})

    monkeypatch.setattr(runner, "run_members", counted)
    with pytest.raises(KeyboardInterrupt):
        again()
    return again, sizes


def test_an_interrupted_sweep_runs_only_the_rest(interrupted, tmp_path):
    again, sizes = interrupted
    with pytest.raises(InputError, match="--resume"):
        again()
    (tmp_path / "partial-sweep" / "damaged.npz").write_bytes(b"PK\x03\x04")
    resumed = again(resume=True)
    assert sum(sizes[2:]) == 60
    xr.testing.assert_identical(resumed, again(output=None))
    assert not (tmp_path / "partial-sweep").exists()


def test_a_changed_scenario_resumes_nothing(interrupted, decaying):
    again, sizes = interrupted
    with pytest.warns(InputWarning, match="nothing could be resumed"):
        again(decaying | {"domain": {"type": "box", "depth": 5}}, resume=True)
    assert sum(sizes[2:]) == 90


def test_a_cluster_needs_no_shared_disk_and_survives_a_killed_worker(fjord, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    expected, submit = littoral.sweep(fjord, VALUES, variables=KEPT, workers=1), cluster.ClusterPool.submit

    def submit_and_hide(pool, members):
        future = submit(pool, members)
        if fjord.folder.exists():
            fjord.folder.rename(tmp_path / "away")
        return future

    monkeypatch.setattr(cluster.ClusterPool, "submit", submit_and_hide)
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path / "dask"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as local, local.get_client() as client:
        processes, killed = client.run(os.getpid), []

        def kill_one_at_work():
            while not killed and client.status == "running":
                busy = [worker for worker, tasks in client.processing().items() if "remotely" in str(tasks)]
                if busy:
                    killed.append(psutil.Process(processes[busy[0]]))
                    killed[0].kill()
                time.sleep(0.02)

        threading.Thread(target=kill_one_at_work, daemon=True).start()
        swept = littoral.sweep(fjord, VALUES, variables=KEPT, scheduler=local.scheduler_address)
    assert killed
    xr.testing.assert_identical(swept, expected)


def test_an_address_without_a_scheduler_is_bad_input(decaying, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            littoral.sweep(decaying, {DECAY: [0, 1]}, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
