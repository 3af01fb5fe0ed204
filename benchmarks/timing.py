"""Ways to time a call or a whole process. Needs a POSIX system."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    cpu: float  # seconds
    wall: float
    megabytes: float  # peak resident memory


def cpu_seconds(call: Callable[[], object], repeats: int, warm_up: bool = True) -> float:
    """The median. The call that warms up compiles or loads the code, and is not timed."""
    if warm_up:
        call()
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        call()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds)


def process_cost(
    command: Sequence[object], folder: Path, repeats: int, environment: Mapping[str, str] | None = None
) -> Cost:
    """The median of each measure, from the start of the process to its end."""
    costs = []
    for _ in range(repeats):
        with (folder / "log.txt").open("w") as log:
            start = time.perf_counter()
            arguments, variables = [str(part) for part in command], {**os.environ, **(environment or {})}
            process = subprocess.Popen(arguments, cwd=folder, env=variables, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RuntimeError(f"{arguments[0]} failed:\n{(folder / 'log.txt').read_text()[-2000:]}")
        costs.append(Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss / 1024))
    return Cost(*map(statistics.median, zip(*costs, strict=True)))
