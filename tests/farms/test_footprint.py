"""Where the solid waste of a farm lands."""

import json
import math
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.special import ndtr
from spatial.coupling_sets import WIDTH, level, on_set, write_set
from support import scenario

import littoral
from littoral.running.folder import FolderRun
from littoral.scenario.assembly import assemble
from littoral.studies.output.report import write_report

pytestmark = pytest.mark.filterwarnings("ignore:.*of the solid waste of")

YEAR = 365.25
FISH = {"type": "fish_farm", "feed": "1000 kg/d", "area": 1e4, "pen_depth": 10}
POINT = FISH | {"area": 0.01, "pen_depth": 0.01, "sinking_spread": 0, "uneaten_share": 0}
MUSSELS = {"type": "bivalve", "density": 300, "dropper_length": 4, "initial": {"shell_length": "50 mm"}}
SEA = {"temperature": 12, "salinity": 30, "chlorophyll": "2 mg/m3"}
EASTWARD = {"current_east": 0.1, "current_north": 0}


def in_a_box(farm, forcing=EASTWARD, days=1, **footprint):
    described = scenario({"it": farm}, domain={"type": "box", "depth": 20}, days=days, forcing=forcing, initial={})
    return described | {"version": 2, "output": {"footprints": {"it": footprint}}}


def bed_file(folder, depth, corner, cell):
    header = (
        f"ncols {depth.shape[1]}\nnrows {len(depth)}\nxllcorner {corner[0]}\nyllcorner {corner[1]}\ncellsize {cell}"
    )
    np.savetxt(folder / "bed.asc", depth, header=f"{header}\nNODATA_value -99", comments="")
    return {"file": str(folder / "bed.asc"), "positive": "down"}


def in_a_bay(days=1, bathymetry=None):
    """A beach in the east, with fish beside it and mussels over several cells."""
    bathymetry = bathymetry or {"size": [1600, 1000], "cells": [8, 5], "depth": {"west": 25, "east": 4}}
    sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 2}}}
    domain = {"type": "basin", "bathymetry": bathymetry, "layers": 3, "open_boundaries": {"sea": sea}}
    processes = {
        "fish": FISH | {"area": None, "region": {"x": [20, 120], "y": [0, 100]}},
        "it": MUSSELS | {"region": {"x": [500, 1100], "y": [300, 500]}},
    }
    forcing = {"temperature": 12, "salinity": 30, "wind_east": 8, "wind_north": -3}
    described = scenario(processes, domain=domain, days=days, forcing=forcing, initial={"phytoplankton": "2 mg Chl/m3"})
    footprints = {"fish": {"resuspension": {"critical_stress": 1e-3}, "margin": 200}, "it": {"margin": 200}}
    return described | {"version": 2, "output": {"every": "6 h", "footprints": footprints}}


def moments(results, name="it_footprint_carbon"):
    """The centre east and north, and the standard deviations, less what the cells' own width adds to them."""
    weights, found = results[name].fillna(0), []
    for axis in (results.it_footprint_x, results.it_footprint_y):
        centre = float(axis.weighted(weights).mean(weights.dims))
        variance = float(((axis - centre) ** 2).weighted(weights).mean(weights.dims))
        found.append((centre, math.sqrt(max(variance - float(axis[1] - axis[0]) ** 2 / 12, 0))))
    return found


def booked(results, farm):
    """The grams of carbon that the ledger says the farm has turned into fast detritus."""
    entry = list(results.entry_name.values).index(f"{farm}: unsimulated fast_detritus_carbon")
    return float(results.carbon_ledger_out[-1, entry] * results.get("domain_area", 1))


def assert_all_is_accounted_for(results, farm="it"):
    stem, released = f"{farm}_footprint", booked(results, farm)
    assert results[f"{stem}_released_carbon"] == pytest.approx(released, rel=1e-12)
    cell = json.loads(results.attrs["scenario"])["output"]["footprints"][farm]["cell_size"]
    to_grams = float(cell.split()[0]) ** 2 * float(results[f"{stem}_duration"]) / YEAR
    for suffix in ("", "_with_resuspension")[: 1 + (f"{stem}_carbon_with_resuspension" in results)]:
        on_map = results[f"{stem}_carbon{suffix}"]
        elsewhere = [float(results[f"{stem}_carbon_{fate}{suffix}"]) for fate in ("off_map", "adrift")]
        assert float(on_map.sum()) * to_grams + sum(elsewhere) == pytest.approx(released, rel=1e-10)
        assert min(float(on_map.min()), *elsewhere) >= 0


@pytest.mark.parametrize(
    ("speed", "centre", "spread", "cell", "days"),
    [
        (0.095, 21.1, 6.5, 2, 0.05),
        (0.032, 62.5, 11.2, 4, 0.05),
        (0.01, 200, 20, 5, 0.1),
        (10 / 86400, 17280, 186, 100, 3),
    ],
    ids=["feed", "fish faeces", "mussel faeces", "fast detritus"],
)
def test_a_fall_of_20_m_in_a_current_of_a_tenth(speed, centre, spread, cell, days):
    """The centre is u H / w, and the variance 2 K H / w."""
    footprint = {"cell_size": cell, "margin": centre + 6 * spread, "vertical_diffusivity": 0}
    results = littoral.run(in_a_box(POINT | {"faeces_sinking": speed}, days=days, **footprint))
    (east, along), (north, across) = moments(results)
    assert (east, along, across) == pytest.approx((centre, spread, spread), rel=0.005)
    assert abs(north) < 0.01
    assert_all_is_accounted_for(results)


def test_vertical_mixing_and_unequal_speeds_stretch_it_along_the_current():
    """A first passage has a mean time of H / w and a variance of 2 K H / w³."""
    slow = POINT | {"faeces_sinking": 0.01}
    east, along = moments(littoral.run(in_a_box(slow, days=10, cell_size=10)))[0]
    assert (east, along) == pytest.approx((200, math.hypot(20, 0.1 * math.sqrt(2e-3 * 20 / 0.01**3))), rel=0.005)
    varied = in_a_box(slow | {"sinking_spread": 0.2}, days=10, cell_size=10, vertical_diffusivity=0)
    assert moments(littoral.run(varied))[0][0] == pytest.approx(200 * (1 + 0.2**2), rel=0.005)


def test_a_tonne_of_feed_gives_the_solids_of_the_regulators_template_with_its_shares():
    template = {"feed_carbon": 0.49 * 0.91, "particulate_carbon_share": 0.03 + 0.97 * 0.15 * 0.30 / 0.49}
    results = littoral.run(in_a_box(FISH | template))
    assert results.it_footprint_released_carbon == pytest.approx(53.1e3, abs=50)
    assert results.it_footprint_released_solids == pytest.approx(27.3e3 + 132.4e3, abs=50)


def test_an_outline_is_shifted_and_blurred():
    corners, fall = [[0, 0], [120, 0], [120, 60], [0, 60]], 20 / 0.032
    described = in_a_box(POINT | {"area": 7200}, days=10, outline=corners, vertical_diffusivity=0, thresholds=5000)
    results = littoral.run(described)

    def covered(centres, first, last):
        """The mean over each cell."""
        within = centres.values[:, np.newaxis] + np.linspace(-9.9, 9.9, 100)
        return (ndtr((within - first) / math.sqrt(0.2 * fall)) - ndtr((within - last) / math.sqrt(0.2 * fall))).mean(1)

    solids = 1e6 * 0.5 * 0.19 / 0.3 * YEAR / 7200
    exact = solids * np.outer(covered(results.it_footprint_y, 0, 60), covered(results.it_footprint_x, 62.5, 182.5))
    np.testing.assert_allclose(results.it_footprint_solids, exact, atol=0.005 * solids)
    assert results.it_footprint_peak_solids == pytest.approx(exact.max(), rel=0.005)
    assert results.it_footprint_area_above.item() == 400 * np.count_nonzero(exact > 5000)


def test_pens_share_the_waste_and_leave_the_water_between_them_clean():
    pens = {"diameter": 30, "centres": [[0, 0], ["0.2 km", 0]]}
    results = littoral.run(in_a_box(FISH, {"current_east": 0, "current_north": 0}, pens=pens))
    along = results.it_footprint_solids.sum("it_footprint_y")
    assert along.sel(it_footprint_x=slice(100)).sum() / along.sum() == pytest.approx(0.5, abs=0.002)
    assert along.sel(it_footprint_x=110) < 1e-6 * along.max()


@pytest.mark.parametrize("step", ["10 min", "1 d"])
def test_a_meters_record_in_either_form_and_at_any_step(tmp_path, step):
    """A tide of 0.2 m/s along a bearing of 30 degrees adds ½ (0.2 H / w)² to the variance."""
    times = pd.date_range("2021-04-01", "2021-04-03", freq="10min", name="time")
    along = 0.2 * np.sin(2 * np.pi * np.arange(len(times)) / 72)
    columns = {"east": along * 0.5, "north": along * 0.75**0.5, "speed": abs(along)}
    pd.DataFrame(columns | {"direction": np.where(along > 0, 30, 210)}, times).to_csv(tmp_path / "meter.csv")
    for parts in (("east", "north"), ("speed", "direction")):
        forcing = {
            f"current_{it}": {"file": str(tmp_path / "meter.csv"), "column": it, "unit": unit}
            for it in parts
            for unit in ["degree" if it == "direction" else "m/s"]
        }
        described = in_a_box(POINT, forcing, days=2, cell_size=10, vertical_diffusivity=0)
        (_, east), (_, north) = moments(littoral.run(described, {"time.step": step, "time.file_time_zone": "UTC"}))
        tidal = 0.5 * (0.2 * 625) ** 2
        assert (east**2, north**2) == pytest.approx((125 + 0.25 * tidal, 125 + 0.75 * tidal), rel=0.01)


def test_a_profile_of_direction_turns_the_short_way_round(tmp_path):
    rows = ["2021-04-01,0,350", "2021-04-01,20,10", "2021-04-03,0,350", "2021-04-03,10,0", "2021-04-03,20,10"]
    (tmp_path / "turn.csv").write_text("\n".join(["time,depth,direction", *rows]))
    direction = {"file": str(tmp_path / "turn.csv"), "column": "direction", "unit": "degree"}
    speed = {"depth": [0, 20], "values": [0.2, 0], "unit": "m/s"}
    described = in_a_box(POINT, {"current_speed": speed, "current_direction": direction}, vertical_diffusivity=0)
    (_, _), (north, _) = moments(littoral.run(described, {"time.file_time_zone": "UTC"}))
    assert north == pytest.approx(62.5, rel=0.015)


def test_a_column_lends_its_own_sheared_current():
    described = in_a_box(POINT, {"temperature": 9, "salinity": 30, "wind_speed": 0, "surface_slope_north": 1e-6})
    changes = {"domain.type": "column", "site.latitude": 0, "output.every": "30 min", "output.means": "none"}
    results = littoral.run(described, changes | {"output.footprints.it.vertical_diffusivity": 0})
    carried = results.velocity_north.mean("depth").values * 625
    assert moments(results)[1][0] == pytest.approx(0.5 * (carried[1:] + carried[:-1]).mean(), rel=0.01)


def test_resuspension_lifts_by_the_excess_stress_and_spares_what_has_consolidated():
    """In a steady current all that is lifted leaves. 1e-5 Pa lifts 0.31 mg/m²/s, from under a farm that sheds more."""
    farm = POINT | {"area": 1e4, "faeces_sinking": 1, "feed": "10000 kg/d"}
    footprint = {"resuspension": {"consolidation": 1e6}, "horizontal_diffusivity": 0, "margin": 20, "cell_size": 10}
    results = littoral.run(in_a_box(farm, EASTWARD | {"bed_stress": 0.02001}, days=2, **footprint))
    lifted = (results.it_footprint_solids - results.it_footprint_solids_with_resuspension)[4:-4, 4:-4]
    assert lifted.mean() == pytest.approx(0.031e3 * 1e-5 * 86400 * YEAR, rel=0.01)
    assert_all_is_accounted_for(results)
    for stress, consolidation in ((0.02, 2), (1, 1e-3)):
        kept = in_a_box(farm, EASTWARD | {"bed_stress": stress}, resuspension={"consolidation": consolidation})
        kept = littoral.run(kept)
        assert kept.it_footprint_peak_solids_with_resuspension == pytest.approx(
            float(kept.it_footprint_peak_solids), rel=1e-3
        )


@pytest.mark.parametrize("seed", range(8))
def test_any_farm_and_current_account_for_all_their_waste(seed):
    random = np.random.default_rng(seed)
    farm = FISH if seed % 2 else MUSSELS | {"area": 5000}
    farm = farm | {"faeces_sinking": 10 ** random.uniform(-4, -1), "sinking_spread": random.uniform(0, 2)}
    forcing = {f"current_{it}": random.normal(0, 0.1) for it in ("east", "north")} | ({} if seed % 2 else SEA)
    footprint = {"cell_size": random.uniform(10, 200), "margin": random.uniform(0, 300), "resuspension": True}
    described = in_a_box(farm, forcing, days=0.3, horizontal_diffusivity=random.choice([0, 0.1, 1]), **footprint)
    assert_all_is_accounted_for(littoral.run(described, {"time.step": random.choice([60, 1800, 20000])}))


@pytest.fixture(scope="module")
def bay():
    return littoral.run(in_a_bay())


def test_a_basin_accounts_for_each_farm_and_is_not_changed_by_it(bay):
    for farm in ("fish", "it"):
        assert_all_is_accounted_for(bay, farm)
    assert bay.fish_footprint_carbon_off_map > 0  # through the open boundary
    without = littoral.run(in_a_bay(), {"output.footprints": []})
    xr.testing.assert_equal(without, bay[list(without)].assign_coords(without.coords))


def test_waste_follows_the_current_of_a_basin_on_a_map_in_degrees(tmp_path):
    """A frictionless channel keeps its current of 0.1 m/s."""
    bed = bed_file(tmp_path, np.full((3, 8), 20.0), (5, 60), 0.002) | {"geographic": True}
    ends = {side: {"side": side, "level": 0} for side in ("west", "east")}
    domain = {"type": "basin", "bathymetry": bed, "open_boundaries": ends, "bed_drag": 0, "coriolis": False}
    farm = POINT | {"area": None, "region": {"point": [5.006, 60.0025], "radius": 1}}
    described = in_a_box(farm, {"wind_speed": 0}, days=0.25, cell_size=5, margin=200, vertical_diffusivity=0)
    described["domain"] = domain | {"initial_current": {"east": 0.1}, "momentum_advection": False}
    (east, along), (north, across) = moments(littoral.run(described, {"site.latitude": 60, "site.longitude": 5}))
    degree = 111_195.0
    found = ((east - 5.006) * degree / 2, along * degree / 2, across * degree)
    assert found == pytest.approx((62.5, 11.2, 11.2), rel=0.01)
    assert north == pytest.approx(60.0025, abs=1e-6)


def test_stored_flow_lends_its_current_to_the_footprint_and_the_crop(tmp_path):
    path = write_set(tmp_path, level(8, 20.0), through=0.1 * 20 * WIDTH)
    fish = POINT | {"area": None, "region": {"point": [300, WIDTH / 2], "radius": 0.5}}
    gear = MUSSELS | {"dropper_length": 10, "drag_coefficient": 1, "frontal_area": 0.1}
    output = {"footprints": {"it": {"cell_size": 4, "vertical_diffusivity": 0}}}
    results = littoral.run(on_set(path, {"it": fish, "gear": gear}, days=0.25, forcing=SEA, output=output, version=2))
    assert moments(results)[0] == pytest.approx((300 + 62.5, 11.2), abs=0.05)
    np.testing.assert_allclose(results.gear_current_inside, 0.07328, atol=5e-6)
    assert_all_is_accounted_for(results)


@pytest.mark.parametrize("land", [-99, -30], ids=["no data", "a hill"])
def test_no_waste_lands_ashore(tmp_path, land):
    depth = np.full((5, 8), 15.0)
    depth[3:, 1] = land
    described = in_a_bay(0.25, bed_file(tmp_path, depth, (0, 0), 200))
    described["processes"]["fish"]["region"] = {"x": [150, 250], "y": [300, 450]}
    results = littoral.run(described)
    ashore = results.fish_footprint_solids.sel(fish_footprint_x=slice(200, 400), fish_footprint_y=slice(400))
    assert ashore.size and ashore.isnull().all()
    assert_all_is_accounted_for(results, "fish")


@pytest.mark.parametrize("domain", ["box", "basin"])
def test_a_resumed_footprint_equals_the_unbroken_one(tmp_path, domain, bay):
    whole = in_a_bay()
    if domain == "box":
        whole = in_a_box(MUSSELS | {"area": 1e4}, EASTWARD | SEA, resuspension=True)
        whole["output"]["every"] = "6 h"
    early = littoral.load(whole).with_overrides({"time.stop": "2021-04-01T12:00"})
    FolderRun(early, tmp_path).run(lambda _: True, 0.0)
    FolderRun(littoral.load(whole), tmp_path, resume=True).run(lambda _: True, 0.0)
    with xr.open_dataset(tmp_path / "results.nc") as resumed:
        xr.testing.assert_equal(resumed, bay if domain == "basin" else littoral.run(whole))


def test_memory_does_not_grow_with_the_run():
    def peak(days):
        described = littoral.load(in_a_box(FISH, days=days, cell_size=100))
        simulation = assemble(described.with_overrides({"time.step": "1 d", "output.every": "100 d"}))
        tracemalloc.start()
        for _ in simulation.blocks():
            pass
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most, sum(it.nbytes for it in simulation.checkpoint().values())

    peak(1)
    (short, short_restart), (long, long_restart) = peak(220), peak(660)
    assert long_restart == short_restart
    assert long < 1.2 * short


def test_the_summary_the_report_and_studies_give_it(tmp_path):
    described = in_a_box(FISH, resuspension=True, margin=20)
    FolderRun(littoral.load(described), tmp_path).run(lambda _: True, 1e9)
    page, summary = (
        write_report(tmp_path).read_text("utf-8"),
        json.loads((tmp_path / "summary.json").read_text("utf-8")),
    )
    results, figures = littoral.run(described), {it["name"]: it for it in summary["figures"]}
    assert figures["peak deposition of solids"]["value"] == results.it_footprint_solids.max()
    assert figures["bed with solids above 250 g/m²/yr"]["value"] == pytest.approx(
        0.04 * int((results.it_footprint_solids > 250).sum())
    )
    assert "no measurement tests it" in figures["peak deposition of solids, with resuspension"]["remark"]
    assert any("Raise output.footprints.it.margin" in it for it in summary["warnings"])
    assert "footprint of it, with resuspension" in page
    assert littoral.plot(results, "it_footprint_carbon").axes[0].collections
    swept = littoral.sweep(described, {"processes.it.feed": [1000, 500]}, measures=["it_peak_deposition"], workers=1)
    np.testing.assert_allclose(swept.it_peak_deposition, float(results.it_footprint_peak_solids) * np.array([1, 0.5]))
    assert littoral.compare({"site": described}, without="it").sizes


def test_a_wide_outline_and_a_long_step_are_warned_of():
    for changes, message in (
        ({"processes.fish.area": 1000}, "10 times the farm's"),
        ({"time.biology_step": "3 h"}, "tide"),
    ):
        with pytest.warns(littoral.InputWarning, match=f"output.footprints.fish: .*{message}"):
            littoral.load(littoral.load(in_a_bay()).with_overrides(changes))


def test_fish_without_an_area_are_warned_of_unless_their_pens_are_drawn(recwarn):
    described = in_a_box(FISH | {"area": None})
    described["domain"]["area"] = "10 km2"
    littoral.load(described | {"output": {"footprints": {"it": {"outline": [[0, 0], [99, 0], [0, 99]]}}}})
    assert not recwarn
    with pytest.warns(littoral.InputWarning, match="10,000,000 m2 of the whole domain"):
        littoral.load(described)
    with pytest.warns(littoral.InputWarning, match="40,000 m2 of the whole cell"):
        littoral.load(littoral.load(in_a_bay()).with_overrides({"processes.fish.region": {"point": [90, 90]}}))


@pytest.mark.parametrize(("hours", "count"), [(1, 0), (24, 1)])
def test_a_record_that_cannot_hold_a_tide_is_warned_of(tmp_path, hours, count, recwarn):
    times = pd.date_range("2021-03-30", "2021-04-05", freq=f"{hours}h", name="time")
    pd.DataFrame({"east": 0.1 * np.cos(np.arange(len(times)))}, times).to_csv(tmp_path / "meter.csv")
    east = {"file": str(tmp_path / "meter.csv"), "column": "east", "unit": "m/s"}
    littoral.load(in_a_box(FISH, EASTWARD | {"current_east": east}, days=3))
    assert sum("are 24 h apart, which misses the tide" in str(it.message) for it in recwarn) == count


def test_an_area_that_the_map_cuts_off_is_warned_of():
    """A twentieth of the waste leaves, and the last cells get 11,600 g/m²/yr."""
    still = {"current_east": 0.008, "current_north": 0}
    described = in_a_box(POINT | {"area": 1e4}, still, margin=0, cell_size=10, horizontal_diffusivity=0)
    with pytest.warns(littoral.InputWarning, match="more than 1000 g/m²/yr .* at the edge"):
        results = littoral.run(described)
    assert results.it_footprint_carbon_off_map / results.it_footprint_released_carbon == pytest.approx(0.05, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"output.footprints": "salmon"}, "footprints.salmon.*there is no process"),
        ({"processes.dye": {"type": "tracer"}, "output.footprints": ["dye"]}, "dye has no solid waste"),
        ({"forcing": {"current_speed": 0.1}}, "needs the direction of the current"),
        ({"output.footprints.it.outline": [[0, 0], [9, 9], [9, 0], [0, 9]]}, "do not enclose an area"),
        ({"output.footprints.it.outline": [[5, 60], [5.01, 60], [5, 60.01]]}, "metres, not in degrees"),
        ({"output.footprints.it.outline": [1, 2]}, "not a list of points"),
        ({"output.footprints.it.pens": {"diameter": 30, "centres": [[0, 0], [9, 0]]}}, "the pens overlap"),
        ({"output.footprints.it.cell_size": 0.1}, "Raise cell_size"),
        ({"processes.it": MUSSELS | {"area": 0}, "forcing": EASTWARD | SEA}, "the farm has no area"),
        ({"processes.it.uneaten_share": 0.5}, "more feed would be uneaten"),
        ({"processes.it": MUSSELS, "forcing": EASTWARD | SEA}, "size of the farm is not known"),
        ({"domain": in_a_bay()["domain"], "forcing": SEA | {"wind_speed": 0}}, "Add processes.it.region"),
    ],
)
def test_what_cannot_be_mapped_is_refused(changes, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.run(in_a_box(FISH), changes)
