"""The flow and the transport against solutions that are known in closed form."""

import math

import pytest

from validation import basin_exact as exact


def order(coarse, fine):
    return math.log2(coarse / fine)


@pytest.mark.parametrize("layers", [1, 4])
def test_a_lake_with_islands_stays_at_rest(layers):
    found = exact.lake_at_rest(layers)
    assert found["dry share"] > 0.1
    assert found["speed"] < 1e-12
    assert found["level"] < 1e-12


@pytest.mark.parametrize(("layers", "step"), [(1, 300), (4, 300), (3, 1800)])
def test_a_uniform_tracer_stays_uniform_through_drying(layers, step):
    found = exact.uniform_tracer(layers, step)
    assert found["drying share"] > 0.1
    assert found["tracer"] < 1e-12
    assert found["volume"] < 1e-12


def test_a_seiche_converges_at_second_order_and_keeps_its_energy():
    coarse, fine = exact.seiche(20), exact.seiche(40)
    assert fine["level"] < 0.01
    assert order(coarse["level"], fine["level"]) > 1.9
    assert abs(fine["loss per period"]) < 1e-5


def test_implicitness_damps_a_seiche_as_theory_says():
    turn = 2 * math.pi / 80  # of the wave in one step
    per_step = math.sqrt((1 + (0.45 * turn) ** 2) / (1 + (0.55 * turn) ** 2))
    assert exact.seiche(40, 0.55)["loss per period"] == pytest.approx(1 - per_step**80, rel=0.02)


@pytest.mark.parametrize(("friction", "gain", "lag"), [(0, 1.3179, 0), (1e-4, 1.2963, 12.30)])
def test_a_standing_tide_has_the_right_gain_and_lag(friction, gain, lag):
    found = exact.standing_tide(friction=friction)
    assert found["gain"] == pytest.approx(gain, rel=0.01)
    assert found["lag"] == pytest.approx(lag, abs=1)


@pytest.mark.parametrize("kind", ["planar", "curved"])
def test_thackers_bowls_converge_with_their_shorelines(kind):
    coarse, fine = exact.thacker(kind, 40), exact.thacker(kind, 80)
    assert fine["depth"] < 0.02
    assert order(coarse["depth"], fine["depth"]) > 0.9
    assert fine["volume"] < 1e-14


@pytest.mark.parametrize(
    ("friction", "drag"),
    [
        ({"bed_drag": 0.0025}, 0.0025),
        ({"manning": 0.025}, 9.81 * 0.025**2 / 4 ** (1 / 3)),
        ({"bed_roughness": 0.0025}, (0.4 / math.log(2 / 0.0025)) ** 2),
    ],
)
def test_a_sloping_channel_reaches_its_normal_flow(friction, drag):
    assert exact.uniform_channel(**friction) == pytest.approx(math.sqrt(9.81 * 4 * 1e-4 / drag), rel=0.005)


@pytest.mark.parametrize("profile", [exact.wind_profile, exact.estuarine_profile])
def test_steady_profiles_converge_at_second_order(profile):
    coarse, fine = profile(10), profile(20)
    assert max(fine.values()) < 0.01
    assert order(coarse["velocity"], fine["velocity"]) > 1.9


def test_the_fronts_of_a_lock_exchange_move_at_the_right_speed():
    found, _ = exact.lock_exchange()
    assert found["bed front"] == pytest.approx(1, abs=0.1)
    assert found["surface front"] == pytest.approx(1, abs=0.1)
    assert found["overshoot"] < 1e-10


@pytest.mark.parametrize(("pycnocline", "fastest"), [(False, 1e-4), (True, 0.01)])
def test_level_stratification_over_a_slope_stays_nearly_at_rest(pycnocline, fastest):
    assert exact.level_stratification(pycnocline=pycnocline)["speed"] < fastest


def test_a_gaussian_drifts_and_spreads():
    coarse, fine = exact.advected_gaussian(100), exact.advected_gaussian(200)
    assert fine["centre"] < 0.001
    assert fine["variance"] < 0.01
    assert order(coarse["concentration"], fine["concentration"]) > 1.9


def test_salt_diffuses_upstream_against_a_river():
    assert exact.salt_intrusion()["salinity"] < 0.005


def test_settling_balances_mixing():
    assert exact.settling()["concentration"] < 0.005
