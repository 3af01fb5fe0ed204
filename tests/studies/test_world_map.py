"""Kelp on every coast, here on a few of them."""

from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import littoral
from littoral import InputError
from littoral.sites import climatology, world
from littoral.studies.execution import runner

# Norway, Chile, the Caribbean and Baffin Bay
SUITED, UNSUITED = [(60.5, 4.5), (-41.5, -74.5)], {(17.5, -66.5): "too warm", (73.5, -74.5): "frozen"}


@pytest.fixture(autouse=True)
def few_cells(monkeypatch):
    cells = climatology.all_cells()
    kept = [it in (*SUITED, *UNSUITED) for it in zip(cells.latitude, cells.longitude, strict=True)]
    assert sum(kept) == 4
    monkeypatch.setattr(world, "all_cells", lambda: climatology.Cells(*(part[kept] for part in cells)))


def test_a_cell_equals_the_site_there_and_an_unsuited_one_is_left_out():
    deeper = {"processes.kelp.foot_depth": "4 m", "forcing.nitrate.scale": 0.5}
    mapped = littoral.world_map(deeper, measures=["kelp_standing_carbon", "kelp_harvested_dry_weight"], year=2027)
    assert int(mapped.is_wet.sum()) == int(mapped.final_kelp_harvested_dry_weight.count()) == 2
    for north, east in SUITED:
        alone = littoral.run(littoral.site(north, east, year=2027), deeper).kelp_harvested_dry_weight[-1]
        assert alone > 0
        assert mapped.final_kelp_harvested_dry_weight.loc[north, east].item() == pytest.approx(float(alone), rel=1e-9)
    assert {place: mapped.unsuited.loc[place].item() for place in UNSUITED} == UNSUITED


def test_the_command_runs_every_cell_if_told_to_and_says_what_it_is_worth(command, tmp_path):
    status, printed = command("map", "--world", "--anyway", "--measure", "kelp_yield")
    assert status == 0
    assert "first guess" in printed.out
    assert "median of 2 cells" in " ".join(printed.out.split())
    cells = pd.read_csv(tmp_path / "world-map/map.csv", encoding="utf-8-sig")
    assert np.isfinite(cells.iloc[:, 2]).sum() == 4
    assert sorted(cells["unsuited"].dropna()) == ["frozen", "too warm"]
    assert "do not trust" in (tmp_path / "world-map/report.html").read_text("utf-8")


def test_only_the_users_own_monthly_means_are_warned_of(monkeypatch):
    cells = world.all_cells()
    monkeypatch.setattr(world, "all_cells", lambda: cells._replace(nitrate=np.full_like(cells.nitrate, 0.01)))
    with pytest.warns(littoral.InputWarning) as caught:
        littoral.world_map({"forcing.ammonium": {"months": [50] * 12, "unit": "mg/L"}}, year=2027)
    doubted = [str(it.message) for it in caught if "monthly means" in str(it.message)]
    assert len(doubted) == 1
    assert "the monthly means of forcing.ammonium" in doubted[0]


def test_an_interrupted_map_runs_only_the_rest(monkeypatch, tmp_path):
    run_members, ran = runner.run_members, []

    def until_the_third(members, show):
        ran.extend(it.overrides["site.latitude"] for it in members)
        if len(ran) == 3:
            raise KeyboardInterrupt
        return run_members(members, show)

    monkeypatch.setattr(runner, "WIDE", 1)
    monkeypatch.setattr(runner, "run_members", until_the_third)
    mapped = partial(littoral.world_map, anyway=True, year=2027, workers=1)
    with pytest.raises(KeyboardInterrupt):
        mapped(output=tmp_path)
    with patch("littoral.studies.study.Study._write"):
        resumed = mapped(output=tmp_path, resume=True)
    assert len(ran) == 5
    assert not set(ran[:2]) & set(ran[3:])
    xr.testing.assert_identical(resumed, mapped())


@pytest.mark.parametrize("key", ["time.start", "Site", "forcing.temperature", "forcing.nitrate.unit"])
def test_what_each_cell_sets_cannot_be_set(key):
    with pytest.raises(InputError, match="cannot be set on a world map"):
        littoral.world_map({key: 5})
