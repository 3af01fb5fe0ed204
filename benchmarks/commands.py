"""How long a user waits for the command itself."""

import sys
import tempfile
from pathlib import Path

from benchmarks.timing import process_cost

_LITTORAL = [sys.executable, "-m", "littoral"]
BOX = {
    "site": {"latitude": 56.8, "longitude": 9},
    "time": {"start": "2021-01-01", "stop": "2022-01-01"},
    "domain": {"type": "box", "depth": 5},
    "forcing": {"temperature": 15, "salinity": 28, "chlorophyll": "3.2 mg/m3"},
    "processes": {"mussels": {"type": "mussel_deb", "density": 100, "initial": {"shell_length": 5}}},
}


def waiting_times(repeats: int) -> dict[str, float]:
    """Wall-clock seconds."""
    with tempfile.TemporaryDirectory() as name:
        return {"help": process_cost([*_LITTORAL, "--help"], Path(name), repeats).wall}
