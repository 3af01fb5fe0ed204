"""The worked example of docs/writing-a-process.md, as a package of its own."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import BOX, COLUMN, assert_budgets_close, scenario

import littoral

DOCS = Path(__file__).parents[2] / "docs"
PACKAGE = DOCS / "example-process"
SOURCE = (PACKAGE / "littoral_sponge.py").read_text("utf-8")
RUN = """
import json, sys, littoral
for path, described in json.loads(sys.argv[1]).items():
    littoral.run(described).to_netcdf(path)
"""


def test_it_is_short_public_and_what_the_docs_show():
    assert len(SOURCE.splitlines()) + len((PACKAGE / "pyproject.toml").read_text().splitlines()) < 60
    imports = [node for node in ast.walk(ast.parse(SOURCE)) if isinstance(node, ast.ImportFrom)]
    assert {node.module for node in imports} == {"typing", "littoral"}
    assert {name.name for node in imports if node.module == "littoral" for name in node.names} <= set(littoral.__all__)
    assert SOURCE in (DOCS / "writing-a-process.md").read_text("utf-8")


def test_once_installed_it_runs_in_a_box_and_a_column(tmp_path):
    pytest.importorskip("hatchling", reason="builds the package without a network")
    pytest.importorskip("pip")
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, "--target", site, PACKAGE], check=True)
    sponge = {"sponge": {"type": "sponge"}}
    fed = {"temperature": 10, "phytoplankton": "0.2 g/m3"}
    scenarios = {
        str(tmp_path / "box.nc"): scenario(sponge, domain=BOX, forcing=fed, initial={}),
        str(tmp_path / "column.nc"): scenario(sponge, domain=COLUMN),
    }
    paths = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    subprocess.run(
        [sys.executable, "-c", RUN, json.dumps(scenarios)], check=True, env=os.environ | {"PYTHONPATH": paths}
    )
    box, column = map(xr.load_dataset, scenarios)
    assert box.sponge_biomass.values == pytest.approx(2 * np.exp((0.6 * 0.1 * 0.5 - 0.01) * np.arange(11)), rel=1e-6)
    assert (np.diff(column.phytoplankton[-1]) < 0).all()
    assert_budgets_close(box)
    assert_budgets_close(column)
