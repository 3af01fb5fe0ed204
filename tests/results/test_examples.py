"""Every bundled example runs, closes its budgets, and writes a file that follows the CF conventions."""

import json
import warnings
from copy import copy
from functools import cache

import numpy as np
import pytest
import xarray as xr
from compliance_checker.cf import util
from compliance_checker.runner import CheckSuite, ComplianceChecker
from support import assert_budgets_close

import littoral
from littoral.running.folder import FolderRun
from littoral.scenario.examples import example_scenario, examples
from littoral.studies.output.report import write_report

# The checker searches the whole file with these for every variable, many times over.
SEARCHES = ["auxiliary_coordinate", "coordinate", "axis", "z", "latitude", "longitude", "time", "geophysical"]


def remembering(search):
    remembered = cache(search)
    return lambda *arguments: copy(remembered(*arguments))


def cf_complaints(path):
    CheckSuite.load_all_available_checkers()
    report = path.with_suffix(".json")
    with pytest.MonkeyPatch.context() as patch:
        for name in (f"get_{it}_variables" for it in SEARCHES):
            patch.setattr(util, name, remembering(getattr(util, name)))
        options = {"output_filename": str(report), "output_format": "json"}
        ComplianceChecker.run_checker(str(path), ["cf:1.8"], 0, "normal", **options)
    found = json.loads(report.read_text())["cf:1.8"]
    return [
        message for level in ("high", "medium") for check in found[f"{level}_priorities"] for message in check["msgs"]
    ]


@pytest.mark.filterwarnings("error::littoral.InputWarning")
@pytest.mark.parametrize("name", examples())
def test_example(tmp_path, name):
    example = littoral.load(example_scenario(name))
    if example.data["domain"]["type"] == "basin":
        stop = np.datetime64(example.data["time"]["start"]) + np.timedelta64(12, "h")
        example = example.with_overrides({"time.stop": stop})
        warnings.filterwarnings("ignore", ".*its harvest on .* never happens")
    assert FolderRun(example, tmp_path).run(lambda _: True, 1e9)
    with xr.open_dataset(tmp_path / "results.nc") as results:
        assert results.time.dtype.kind == "M"
        assert_budgets_close(results)
    assert "Budget closure" in write_report(tmp_path).read_text("utf-8")
    assert cf_complaints(tmp_path / "results.nc") == []
