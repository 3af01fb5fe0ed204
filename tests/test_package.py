"""The wheel is complete, and runs from a place that it does not write to."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import littoral

ROOT = Path(__file__).parents[1]


def files_in(folder):
    return {path.relative_to(folder): path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_the_wheel_holds_every_file_and_runs_without_changing_any(tmp_path):
    site = tmp_path / "site"
    with zipfile.ZipFile(
        next(iter(WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])))
    ) as wheel:
        wheel.extractall(site)
    source = {path for path in files_in(ROOT / "src" / "littoral") if "__pycache__" not in path.parts}
    assert set(files_in(site / "littoral")) == source
    before = files_in(site)
    environment = os.environ | {"PYTHONPATH": str(site), "LITTORAL_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-B", "-m", "littoral", "run", "--example", "kelp-line"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "kelp-line-results" / "report.html").is_file()
    assert files_in(site) == before


def test_a_missing_extra_gives_the_command_that_installs_it(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("SALib.")] + ["SALib"]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(littoral.InputError, match=r'pip install "\.\[sensitivity\]"'):
        littoral.sensitivity(ROOT / "src/littoral/examples/kelp-line/scenario.yaml", {"light.extinction": "0.1..0.3"})
