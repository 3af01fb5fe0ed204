"""Farms slow the current, and their crop feels it."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import SURROUNDINGS, WATER, assert_budgets_close, assert_pools_not_negative, scenario

import littoral
from littoral.domains.column import simulation
from littoral.engine.step.two_layers import within_and_beneath, within_under_force
from littoral.physics import lanes
from littoral.physics.turbulence import advance_turbulence
from littoral.physics.wakes import shed_wakes
from littoral.results.summary import summarise, summary_notes
from littoral.running.folder import FolderRun
from littoral.scenario.registry import process_types
from validation.basin_exact import GRAVITY, case

BED, INTERFACE = 0.0025, 0.04
# For a canopy over half the depth, by K = D H: the speeds within and beneath, the total drag, and the bed's stress.
PLEW = {0.01: (0.9318, 1.0682, 0.0072, 1.14), 0.1: (0.7328, 1.2672, 0.0309, 1.61), 1: (0.4519, 1.5481, 0.1081, 2.40)}
STILL_LIFE = {"temperature": 10, "salinity": 30, "chlorophyll": "0 mg/m3"}
KELP = {"type": "sugar_kelp", "line_spacing": 2, "seed_density": 200, "foot_depth": 2, "initial": {"frond_area": 5}}
MUSSELS = {
    "type": "bivalve",
    "line_spacing": 5,
    "dropper_spacing": 0.5,
    "dropper_length": 4,
    "seed_density": 500,
    "initial": {"shell_length": "50 mm"},
}


def gear(drag, length, **keys):
    """A farm whose D = ½ C_D a is `drag`, in 1/m, over its length."""
    stock = {"type": "bivalve", "density": 1, "initial": {"shell_length": "50 mm"}, "bottom": length}
    return {**stock, "drag_coefficient": 1, "frontal_area": 2 * drag * length, **keys}


def balance(drag_area, share):
    """The speed within, as a numerical root of the two layers' momentum."""

    def gap(within):
        beneath = (1 - share * within) / (1 - share)
        shear = INTERFACE * (beneath - within) ** 2
        return (drag_area * within**2 - shear) / share - (BED * beneath**2 + shear) / (1 - share)

    return brentq(gap, 0, 1, xtol=1e-14) if gap(1) > 0 else 1.0


def in_a_box(process, version=2, current=None, **domain):
    forcing = {**SURROUNDINGS, "nitrate": "0.1 g/m3", "ammonium": "0 g/m3", "chlorophyll": "1 mg/m3"}
    if current:
        forcing = {name: it for name, it in forcing.items() if name != "current_speed"} | current
    described = scenario({"it": process}, domain={"type": "box", "depth": 8, **domain}, days=0.1, forcing=forcing)
    return littoral.run(described | {"version": version, "initial": {}}).isel(time=0).squeeze()


def sloping_column(process, slope, days=1, **domain):
    forcing = {**STILL_LIFE, "wind_speed": 0, "surface_slope_east": -slope}
    domain = {"type": "column", "depth": 10, "layers": 20, "mixing": {"bed_element_height": 1e-5}, **domain}
    described = scenario({"it": process}, domain=domain, days=days, forcing=forcing, initial={}, version=2)
    return described | {"site": {"latitude": 0, "longitude": 0}, "output": {"every": "10 min", "means": "none"}}


def sloping_channel(process, slope, depth=10.0, **domain):
    ends = {"up": {"side": "west", "level": 500 * slope}, "down": {"side": "east", "level": -500 * slope}}
    described = case((1000, 100), np.full((1, 5), depth), 86400, 100, open_boundaries=ends, **domain)
    described["domain"]["momentum_advection"] = False
    described["forcing"] |= STILL_LIFE
    described["output"]["means"] = "none"
    return littoral.run(described | {"version": 2, "processes": {"it": process}}).isel(time=-1, x=2, y=0)


@pytest.mark.parametrize("strength", PLEW)
def test_the_balance_meets_the_table(strength):
    within, beneath = within_and_beneath(strength * 0.5, 0.5)
    total = strength * 0.5 * within**2 + BED * beneath**2
    assert (round(within, 4), round(beneath, 4), round(total, 4), round(beneath**2, 2)) == PLEW[strength]
    assert in_a_box(gear(strength / 8, 4)).it_current_inside == pytest.approx(0.1 * PLEW[strength][0], abs=5e-6)


@given(st.floats(-5, 2).map(lambda power: 10**power), st.floats(0.001, 0.999))
def test_any_canopy_balances_and_keeps_the_flow(drag_area, share):
    within, beneath = within_and_beneath(drag_area, share)
    assert within == pytest.approx(balance(drag_area, share), abs=1e-10)
    assert share * within + (1 - share) * beneath == pytest.approx(1)
    assert within_under_force(drag_area * within**2, share) == pytest.approx(within)


def test_the_balance_holds_where_the_published_form_divides_by_zero():
    drag_area = (INTERFACE + BED * 0.5**3) / 0.5**3
    assert within_and_beneath(drag_area, 0.5)[0] == pytest.approx(balance(drag_area, 0.5))


def test_a_full_canopy_in_a_column_meets_the_exact_solution():
    """Far from the bed, u = √(g S / D) tanh(t √(g S D)); the work against the drag is all dissipated."""
    slope, drag = 1e-5, 0.05
    results = littoral.run(sloping_column(gear(drag, 10), slope, days=0.25), {"time.step": 2})
    seconds = (results.time - results.time[0]).values / np.timedelta64(1, "s")
    steady = math.sqrt(GRAVITY * slope / drag)
    exact = steady * np.tanh(seconds * math.sqrt(GRAVITY * slope * drag))
    np.testing.assert_allclose(results.velocity_east[:, 4], exact, rtol=2e-3)
    assert results.it_current_inside[-1] == pytest.approx(float(results.velocity_east[-1].mean()), rel=1e-9)


def test_wakes_dissipate_the_work_against_the_drag():
    droppers = MUSSELS | {"line_spacing": 1, "dropper_length": 10, "dropper_diameter": 0.05, "seed_density": 1}
    end = littoral.run(sloping_column(droppers, 1e-5), {"time.step": 10}).isel(time=-1, depth=9, interface_depth=9)
    work, gap_squared = 0.5 * 1.3 * 0.05 * 2 * float(end.velocity_east) ** 3, 0.5
    assert end.dissipation == pytest.approx(work, rel=0.01)
    assert end.turbulent_energy / end.dissipation <= (gap_squared / (0.09**2 * work)) ** (1 / 3)


def test_wakes_cut_large_eddies_down_to_the_size_of_the_gaps():
    """k / ε falls to (L² / (0.09² P))^⅓. The layers are so thick that nothing diffuses."""
    drag, gap, speed, thickness = 0.05, 0.7, 0.1, 1e5
    levels, columns = (it.view(np.recarray) for it in (lanes.make_levels(2, 1), lanes.make_columns("canuto_a", 1)))
    levels.thickness[1:-1], levels.east, levels.drag_area = thickness, speed, drag * thickness
    levels.wake_scale, levels.energy[1], levels.dissipation[1] = (0.09**2 * drag / gap**2) ** (1 / 3), 1.0, 1e-6
    lanes.update_spacing(levels)
    shed_wakes(levels)
    for _ in range(1000):
        advance_turbulence(levels, columns[0], 0, 10.0)
    work = drag * speed**3
    assert levels.dissipation[1, 0] == pytest.approx(work, rel=1e-3)
    assert levels.energy[1, 0] / work == pytest.approx((gap**2 / (0.09**2 * work)) ** (1 / 3), rel=0.02)


@pytest.mark.parametrize("layers", [1, 4])
def test_a_full_canopy_in_a_basin_meets_the_exact_solution(layers):
    end = sloping_channel(gear(0.02, 10), 1e-6, layers=layers, bed_drag=0)
    np.testing.assert_allclose(end.velocity_east, math.sqrt(GRAVITY * 1e-6 / 0.02), rtol=1e-4)


def test_the_flow_beneath_droppers_is_that_of_a_separate_solver():
    """The k-ε equations with wakes, solved apart from Littoral for droppers to 8 m in 11 m, give 1.36 in 11 layers."""
    droppers = MUSSELS | {"line_spacing": 31.65, "dropper_length": 8, "dropper_diameter": 0.135}
    column = sloping_column(droppers, 2e-6, days=0.5, depth=11, layers=11, mixing={})
    basin = sloping_channel(droppers, 2e-6, depth=11.0, layers=11)
    for speeds in (littoral.run(column).velocity_east[-1], basin.velocity_east):
        assert speeds[8:].mean() / speeds[:8].mean() == pytest.approx(1.36, rel=0.05)


@pytest.mark.parametrize("strength", PLEW)
def test_a_basin_of_one_layer_meets_the_table(strength):
    within, _, total, on_the_bed = PLEW[strength]
    end = sloping_channel(gear(strength / 10, 5), 1e-6, bed_drag=BED).squeeze()
    speed = float(end.velocity_east)
    assert GRAVITY * 10 * 1e-6 / speed**2 == pytest.approx(total, abs=6e-5)
    assert end.it_current_inside / speed == pytest.approx(within, abs=6e-5)
    assert end.bed_stress / (1027 * BED * speed**2) == pytest.approx(on_the_bed, abs=6e-3)


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_dense_farms_on_a_drying_flat_stay_sound_on_any_number_of_threads(monkeypatch):
    bathymetry = {"size": [3000, 2000], "cells": [24, 16], "depth": {"west": 9, "east": -1.5}}
    sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 1.5}}}
    domain = {"type": "basin", "bathymetry": bathymetry, "layers": 3, "open_boundaries": {"sea": sea}}
    farms = {"kelp": KELP | {"region": {"x": [1500, 3000]}}, "mussels": MUSSELS | {"region": {"y": [430, 1200]}}}
    forcing = {"temperature": 12, "salinity": 30, "par": "300 umol/m2/s", "wind_east": 4, "wind_north": -3}
    described = scenario(farms, domain=domain, days=0.5, forcing=forcing, version=2, output={"every": "3 h"})
    runs = []
    for threads in "12":
        monkeypatch.setenv("LITTORAL_THREADS", threads)
        runs.append(littoral.run(described))
    xr.testing.assert_equal(*runs)
    assert_budgets_close(runs[0])
    assert_pools_not_negative(runs[0], described)
    assert runs[0].water_depth.min() < 0.01  # dry_depth
    assert runs[0].current_speed.max() < 1


def test_a_small_farm_leaves_the_column_alone_and_still_feels_its_own_drag():
    described = sloping_column(gear(0.01, 5, area=1), 1e-6, area=1e9)
    small, none = (littoral.run(described, {"domain.farm_drag": it}).isel(time=-1) for it in (True, False))
    np.testing.assert_allclose(small.velocity_east, none.velocity_east, rtol=1e-5)
    assert small.it_current_inside / none.velocity_east[:10].mean() == pytest.approx(PLEW[0.1][0], abs=1e-4)


def test_each_crop_has_the_frontal_area_of_its_layout():
    def inside(process):
        return float(in_a_box(process).it_current_inside) / 0.1

    assert inside(KELP) == pytest.approx(balance(0.5 * 0.02 * 100 * 0.05, 1 / 8))
    rope = 4 / (5 * 0.5)  # m/m², which carries 500 mussels of 11.25 g on a metre
    diameter = math.sqrt(0.02**2 + 4 / math.pi * 5.625 / 500)
    assert inside(MUSSELS) == pytest.approx(balance(0.5 * 1.3 * diameter * rope, 0.5))
    assert inside(MUSSELS | {"dropper_diameter": 0.2}) == pytest.approx(balance(0.5 * 1.3 * 0.2 * rope, 0.5))
    bags = {"type": "bivalve", "area": 1e4, "bags": 1500, "per_bag": 9, "bottom": 0.4, "initial": MUSSELS["initial"]}
    assert inside(bags) == pytest.approx(balance(0.5 * 1.3 * 0.1 * 0.15, 0.05))


def test_kelp_takes_up_by_the_current_inside_unless_that_was_measured():
    slowed = in_a_box(KELP)
    assert slowed.current_speed == 0.1
    assert slowed.it_current_factor == pytest.approx(1 - math.exp(-float(slowed.it_current_inside) / 0.03))
    for others in ({"current_inside_farm": True}, {"farm_drag": False}, {"version": 1}):
        assert in_a_box(KELP | {"parameter_set": "farm"}, **others).it_current_factor == 1 - math.exp(-0.1 / 0.03)
    assert in_a_box(KELP | {"parameter_set": "farm"}, 1, Farm_Drag=True).it_current_factor == slowed.it_current_factor


@pytest.mark.parametrize("means", ["usual", "none"])
def test_the_summary_gives_the_current_while_there_was_a_crop(means):
    farm = gear(0.1 / 4, 2, deploy="2021-04-02T06:00", harvest="2021-04-05T12:00")
    described = scenario({"it": farm}, forcing={**STILL_LIFE, "current_speed": 0.2}, initial={}, version=2)
    figures = {it.name: it.value for it in summarise(littoral.run(described, {"output.means": means}))}
    assert figures["mean current inside the farm"] == pytest.approx(0.2 * PLEW[0.1][0], abs=1e-5)


@pytest.mark.filterwarnings("ignore:.*does not slow the current")
@pytest.mark.parametrize(
    ("farm", "reason", "is_warned_of"),
    [
        ({"type": "fish_farm", "feed": "1 kg/d", "area": 100}, "the drag of its nets", False),
        ({"type": "bivalve", "density": 10, "initial": MUSSELS["initial"]}, "its drag needs frontal_area", True),
        (KELP | {"line_spacing": None, "line_length": 100}, "its drag needs line_spacing or area", True),
        (KELP, "", False),
        ({"type": "bivalve", "density": 10, "initial": MUSSELS["initial"], "drag_coefficient": 0}, "", False),
    ],
    ids=["nets", "density alone", "length alone", "laid out", "turned off"],
)
def test_a_farm_without_drag_is_named(farm, reason, is_warned_of):
    def told(domain, **changes):
        forcing = {name: it for name, it in SURROUNDINGS.items() if domain == "box" or name != "current_speed"}
        water = {"type": domain, "depth": 8, "area": 1e4, **changes}
        described = scenario({"it": farm}, domain=water, days=0.05, forcing=forcing | {"wind_speed": 0}, version=2)
        results = littoral.run(described)
        notes = [it for it in summary_notes(results) if "does not slow" in it]
        return notes, "does not slow" in results.attrs["warnings"]

    notes, has_warning = told("column")
    assert [it.startswith(f"it does not slow the current: {reason}") for it in notes] == [True] * bool(reason)
    assert has_warning == is_warned_of
    assert told("box") == (notes, False)
    assert told("box", farm_drag=False) == told("box", current_inside_farm=True) == ([], False)


def test_a_current_may_be_given_in_components():
    assert in_a_box(KELP, current={"current_east": -0.06, "current_north": 0.08}).current_speed == pytest.approx(0.1)


def test_a_prescribed_current_flushes_a_canopy_less_and_the_water_beneath_it_more():
    flushing = {"length": 1e4, "outside": {"dye_concentration": 0}}
    domain = {"type": "column", "depth": 8, "layers": 2, "mixing": 0, "flushing": flushing}
    processes = {"it": gear(0.1 / 8, 4), "dye": {"type": "tracer", "initial": 1}}
    forcing = {**STILL_LIFE, "current_speed": 0.1}
    described = scenario(processes, domain=domain, days=0.5, forcing=forcing, initial={}, version=2)
    left = littoral.run(described, {"time.step": 10}).dye_concentration[-1]
    np.testing.assert_allclose(-np.log(left) / (0.1 * 43200 / 1e4), PLEW[0.1][:2], atol=2e-4)


def reed_rates(p, water, own, rate, report):
    report.felt = water.current_speed


def reed_canopy(p, water, own, canopy):
    canopy.frontal_area, canopy.drag_coefficient, canopy.thickness = 0.1, 1.0, 4.0


class Reeds(littoral.Process):
    def components(self, setting):
        felt = littoral.Diagnostic("felt", "m/s", "the current that it feels", "mean")
        return [littoral.Component("bed", reed_rates, canopy=reed_canopy, diagnostics=[felt])]


def test_a_plugin_can_declare_a_canopy(monkeypatch):
    monkeypatch.setitem(process_types(), "reeds", SimpleNamespace(load=lambda: Reeds))
    start = in_a_box({"type": "reeds"})
    assert start.it_felt == start.it_current_inside == pytest.approx(0.1 * PLEW[0.1][0], abs=5e-6)


@pytest.fixture(scope="module")
def windy_farm():
    forcing = {"temperature": 12, "salinity": 30, "par": "300 umol/m2/s", "wind_east": 8, "wind_north": 2}
    processes = {"kelp": KELP | {"harvest": "2021-04-03T07:00"}, "mussels": MUSSELS | {"deploy": "2021-04-02"}}
    domain = {"type": "column", "depth": 8, "layers": 8, "flushing": {"length": 500}}
    described = scenario(processes, domain=domain, days=5, forcing=forcing, version=2)
    described["output"] = {"every": "6 h", "means": "none"}
    return described, littoral.run(described)


def test_the_drag_follows_the_crop(windy_farm):
    described, results = windy_farm
    free = littoral.run(described, {"domain.farm_drag": False})
    assert (results.current_speed[1:, 2] < 0.7 * free.current_speed[1:, 2]).sel(time="2021-04-02").all()
    bare = described | {"processes": {"kelp": described["processes"]["kelp"]}}
    after = [littoral.run(bare, {"domain.farm_drag": it, "site.latitude": 0}).velocity_east for it in (True, False)]
    assert (after[0] / after[1])[8, 2] < 0.7 < 0.95 < (after[0] / after[1])[-1, 2]


def test_stretches_outputs_and_checkpoints_change_nothing(windy_farm, monkeypatch, tmp_path):
    described, whole = windy_farm
    rare = littoral.run(described, {"output.every": "60 h"})
    xr.testing.assert_equal(rare, whole.sel(time=rare.time))
    for steps in (12, 31):  # one ends where the drag is renewed, and the other never does
        monkeypatch.setattr(simulation, "_CELLS_PER_STRETCH", 8 * steps)
        monkeypatch.setattr(simulation, "_REACTING_CELLS_PER_BLOCK", 2 * 8 * steps)
        folder = tmp_path / str(steps)
        assert not FolderRun(littoral.load(described), folder).run(lambda done: done < 0.39, 1e9)
        assert FolderRun(littoral.load(described), folder, resume=True).run(lambda _: True, 1e9)
        with xr.open_dataset(folder / "results.nc") as resumed:
            xr.testing.assert_equal(resumed, whole)


def test_members_of_a_sweep_equal_their_single_runs(windy_farm):
    described, _ = windy_farm
    varied = {
        "processes.kelp.drag_coefficient": [0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06],
        "domain.farm_drag": [True, False],
    }
    swept = littoral.sweep(described, varied, workers=1)
    for position in ((0, 0), (4, 0), (4, 1)):
        single = littoral.run(
            described, {key: it[index] for (key, it), index in zip(varied.items(), position, strict=True)}
        )
        for name in ("velocity_east", "nitrate", "kelp_structure"):
            np.testing.assert_array_equal(swept[name][position], single[name])


@pytest.mark.filterwarnings("ignore:.*that real farms reach")
@pytest.mark.parametrize("seed", range(4))
def test_any_farm_conserves_and_stays_positive(windy_farm, seed):
    random = np.random.default_rng(seed)
    changes = {
        "domain.layers": int(random.integers(2, 30)),
        "time.step": float(random.choice([60, 900, 7200])),
        "processes.mussels.seed_density": float(10 ** random.uniform(0, 5)),
        "processes.mussels.line_spacing": float(10 ** random.uniform(-1, 1)),
        "processes.kelp.drag_coefficient": float(10 ** random.uniform(-3, 1)),
    }
    described = littoral.load(windy_farm[0]).with_overrides(changes)
    results = littoral.run(described)
    assert_budgets_close(results)
    assert_pools_not_negative(results, described)
    assert results.turbulent_energy.min() > 0
    assert 0 <= results.kelp_current_inside.min() <= results.kelp_current_inside.max() <= results.current_speed.max()


@pytest.mark.parametrize(("lands", "by_layer"), [(True, [0, 0, 0, 1]), (False, [0.5, 0.5, 0, 0])])
def test_solid_waste_enters_at_the_bed_or_at_the_pens(lands, by_layer):
    fish = {"type": "fish_farm", "feed": "100 kg/d", "area": 1000, "pen_depth": 4}
    domain = {"type": "column", "depth": 8, "layers": 4, "mixing": 0, "waste_lands": lands}
    end = littoral.run(scenario({"fish": fish}, domain=domain, days=1, version=2)).isel(time=-1)
    gained = (end.fast_detritus_carbon - float(WATER["fast_detritus"].split()[0])) * 2 * 1000
    np.testing.assert_allclose(gained, 100e3 * 0.5 * 0.19 * np.array(by_layer), atol=1e-6)
    assert end.ammonium[0] == end.ammonium[1] > end.ammonium[3]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"domain.current_inside_farm": True}, "current_inside_farm.*the current is computed"),
        ({"forcing.current_east": 0.1}, "current_east needs current_north"),
        ({"forcing.current_direction": 10}, "current_direction needs current_speed"),
        ({f"forcing.current_{it}": 0.1 for it in ("east", "north", "speed")}, "Keep one of the two forms"),
        ({"processes.it.dropper_diameter": 0.1}, "frontal_area is given as well"),
        ({"processes.it.dropper_diameter": 0.1, "processes.it.frontal_area": None}, "number of droppers"),
    ],
)
def test_what_cannot_be_meant_is_refused(changes, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.run(sloping_column(gear(0.01, 5), 1e-6), changes)
