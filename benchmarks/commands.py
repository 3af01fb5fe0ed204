"""How long a user waits for the command itself."""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import process_cost

_LITTORAL = [sys.executable, "-m", "littoral"]


def waiting_times(repeats: int) -> dict[str, float]:
    """Wall-clock seconds."""
    with tempfile.TemporaryDirectory() as name:
        return {"help": process_cost([*_LITTORAL, "--help"], Path(name), repeats).wall}
