import shutil
from pathlib import Path

import pytest
import xarray as xr

import littoral
from littoral.running.folder import FolderRun
from littoral.studies.report import write_report

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/*/scenario.yaml"))


@pytest.mark.parametrize("stored", FOLDERS, ids=lambda it: f"{it.parent.name}-{it.name}")
def test_it_opens_and_its_run_carries_on(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "run")
    page = write_report(folder).read_text("utf-8")
    assert "Budget closure" in page
    assert ("Sweep" in page) == (folder / "sweep.nc").exists()
    scenario = littoral.load(folder / "scenario.yaml")
    assert FolderRun(scenario, folder, resume=True).run(lambda _: True, 1e9)
    fresh = littoral.run(scenario)
    with xr.open_dataset(stored / "results.nc") as old, xr.open_dataset(folder / "results.nc") as resumed:
        assert set(old.variables) <= set(fresh.variables)
        # Another processor rounds differently.
        xr.testing.assert_allclose(resumed, fresh, rtol=1e-6, atol=1e-9)
