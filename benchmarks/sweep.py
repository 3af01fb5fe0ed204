"""How long a large study takes and how much memory it needs."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil

import littoral

# In the first, all members share their physics, which is then computed once for each batch.
CASES = {
    "biology": ["processes.kelp.foot_depth=uniform(1 m, 8 m)", "processes.mussels.seed_density=uniform(200, 1000)"],
    "physics": ["processes.kelp.foot_depth=uniform(1 m, 8 m)", "domain.depth=uniform(15 m, 25 m)"],
}


def member_years(members: int = 1000, workers: int = 2, case: str = "physics") -> dict[str, float]:
    """`littoral sweep` on fjord-farm."""
    options = [f"--draws={members}", f"--workers={workers}", *(f"--vary={it}" for it in CASES[case])]
    return _whole_study(["sweep", "--example", "fjord-farm", *options])


def world_map() -> dict[str, float]:
    """At every cell, whether it suits kelp or not. A small map goes first, so that compiling is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        littoral.site(60, 5, output=folder)
        _whole_study(["sweep", f"{folder}/scenario.yaml", "--vary=site.latitude=60,61", "--variable=temperature"])
    return _whole_study(["map", "--world", "--anyway", "--workers=2"])


def _whole_study(arguments: list[str]) -> dict[str, float]:
    """From its start to its last file. Memory is the peak of all processes together.

    `resident_mb` counts shared libraries once for each process; `proportional_mb` (Linux only) counts them once.
    """
    command = [sys.executable, "-m", "littoral", *arguments]
    resident = proportional = 0.0
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        process = psutil.Popen([*command, f"--output={folder}"], stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                usage = [it.memory_full_info() for it in (process, *process.children(recursive=True))]
                resident = max(resident, sum(it.rss for it in usage) / 1e6)
                proportional = max(proportional, sum(getattr(it, "pss", 0) for it in usage) / 1e6)
            time.sleep(0.25)
        seconds = time.perf_counter() - started
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return {"seconds": seconds, "resident_mb": resident, "proportional_mb": proportional}


def scaling(members: int = 256, case: str = "physics") -> dict[str, float]:
    """One worker against two, and Amdahl's law from those two times for the same job on 100 workers."""
    member_years(32, case=case)  # so that compiling is not timed
    one, two = (member_years(members, workers, case)["seconds"] for workers in (1, 2))
    parallel = min(one, max(0.0, 2 * (one - two)))
    return {
        "one_worker_seconds": one,
        "two_workers_seconds": two,
        "speedup": one / two,
        "serial_seconds": one - parallel,
        "seconds_per_member": one / members,
        "speedup_of_100_workers": one / (one - parallel + parallel / 100),
    }
