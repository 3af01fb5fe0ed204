"""Tries Littoral with every dependency at its lowest declared version, and whatever pip installs beside those.

Run it with the oldest Python that Littoral supports, and name a folder for the environment. One that is there is
used again, so remove it to see what pip would install today.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOLS = ["hypothesis", "jsonschema", "psutil", "pytest"]
# Between them they call on every dependency.
TESTS = [
    "cli",
    "formats",
    "jit",
    "planner/test_designs.py",
    "planner/test_guards.py",
    "readers",
    "scenario",
    "sites",
    "studies/test_calibration.py",
    "studies/test_execution.py::test_a_script_needs_no_main_guard",
    "studies/test_execution.py::test_a_cluster_needs_no_shared_disk_and_survives_a_killed_worker",
    "studies/test_map.py",
    "studies/test_samples.py",
    "studies/test_searches.py",
    "results/test_report.py",
    "running/test_windows.py",
    "spatial/test_bathymetry.py",
    "spatial/test_leases.py",
    "spatial/test_reference_systems.py",
    "spatial/test_tides.py",
]


def floors() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    left_out = ("all", "test", "dev", "copernicus")  # the tests stand in for Copernicus's package
    extras = (it for name, it in project["optional-dependencies"].items() if name not in left_out)
    required = [*project["dependencies"], *(it for extra in extras for it in extra)]
    if unbounded := [it for it in required if ">=" not in it]:
        sys.exit(f"pyproject.toml gives no lowest version for: {', '.join(unbounded)}")
    return [it.replace(">=", "==") for it in required]


def main(folder: Path) -> None:
    interpreter = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not interpreter.exists():
        venv.create(folder, with_pip=True)
    environment = os.environ | {"LITTORAL_CACHE_DIR": str(folder / "cache")}

    def python(*arguments: str | Path, within: str | Path = ROOT) -> None:
        print("python", *arguments, flush=True)
        subprocess.run([interpreter, *arguments], cwd=within, env=environment, check=True)

    python("-m", "pip", "install", "--quiet", "--prefer-binary", "-e", ".", *floors(), *TOOLS)
    with tempfile.TemporaryDirectory() as scratch:
        checks = [["check", "--example", it.parent.name] for it in sorted(ROOT.glob("src/*/examples/*/scenario.yaml"))]
        for command in (["--help"], ["run", "--help"], *checks, ["run", "--example", "kelp-line"]):
            python("-m", "littoral", *command, within=scratch)
    python("-m", "pytest", "-q", "--tb=short", "--continue-on-collection-errors", *(f"tests/{it}" for it in TESTS))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
