"""How long a user waits for the command itself."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import process_cost

_LITTORAL = [sys.executable, "-m", "littoral"]
_BOX = {
    "site": {"latitude": 56.8, "longitude": 9},
    "time": {"start": "2021-01-01", "stop": "2022-01-01"},
    "domain": {"type": "box", "depth": 5},
    "forcing": {"temperature": 15, "salinity": 28, "chlorophyll": "3.2 mg/m3"},
    "processes": {"mussels": {"type": "mussel_deb", "density": 100, "initial": {"shell_length": 5}}},
}


def waiting_times(repeats: int) -> dict[str, float]:
    """Wall-clock seconds. The compiling is the first run of the demo, with an empty cache, less the second."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "box.yaml").write_text(json.dumps(_BOX))
        demo, cache = [*_LITTORAL, "run", "--example", "fjord-farm", "--overwrite"], {"LITTORAL_CACHE_DIR": name}
        cold, warm = (process_cost(demo, folder, 1, cache).wall for _ in range(2))
        return {
            "help": process_cost([*_LITTORAL, "--help"], folder, repeats).wall,
            "box_year": process_cost([*_LITTORAL, "run", "box.yaml", "--overwrite"], folder, repeats, cache).wall,
            "demo_compiling": cold - warm,
            "demo_warm": warm,
        }
