import math

import numpy as np
import pytest

from littoral.physics import air_sea, closures, sun
from littoral.physics.density import density

NEW_YEAR = 1609459200.0  # 2021
DAY = 86400.0


@pytest.mark.parametrize(
    ("salinity", "temperature", "expected"),
    [
        (0, 5, 999.96675),
        (0, 25, 997.04796),
        (35, 0, 1028.10633),
        (35, 5, 1027.67547),
        (35, 25, 1023.34306),
        (20, 10, 1015.26932),
    ],
)
def test_unesco_density(salinity, temperature, expected):
    assert density(temperature, salinity) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("a", "expected"), [(-0.02, (0.8358, 1.0694)), (0.05, (0.3090, 0.3741)), (0.56, (0.06114, 0.06522))]
)
def test_galperin(a, expected):
    cube = 0.5562**3
    assert np.array(closures.galperin(a / cube**2)) / cube == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("buoyancy", "shear", "expected"),
    [(0, 13.017, (0.5265, 0.6191)), (5, 23.993, (0.3444, 0.2819)), (20, 45.645, (0.1969, 0.1068))],
)
def test_canuto_a_in_equilibrium(buoyancy, shear, expected):
    for stability in (closures.canuto_a(buoyancy, shear), closures.canuto_a_equilibrium(buoyancy)):
        assert np.array(stability) / 0.526465**3 == pytest.approx(expected, rel=4e-4)


@pytest.mark.parametrize(
    ("richardson", "prandtl"), [(-1, 0.74), (0, 0.74), (0.25, 1 + 0.74 * math.exp(-1 / 0.74)), (5, 3)]
)
def test_schumann_gerz_prandtl_number(richardson, prandtl):
    momentum, heat = closures.schumann_gerz(richardson, 1.0)
    assert momentum / heat == pytest.approx(prandtl)


@pytest.mark.parametrize("name", closures.CLOSURES)
def test_closures_allow_a_logarithmic_layer(name):
    closure = closures.CLOSURES[name]
    assert closure.dissipation_schmidt == pytest.approx(0.4**2 / (0.48 * closure.c_mu0**2), rel=3e-3)


def test_poulsens_fluxes():
    drag, sensible, latent = air_sea.poulsen(10.0, 18.0, 20.0, 10.0, 1000.0)
    humidity = [0.622 * vapour / (1000 - 0.378 * vapour) for vapour in (10.0, 23.36)]
    assert drag * 10 == pytest.approx(1.2 * 1.42e-3 * 100)
    assert sensible == pytest.approx(1.2 * 1005 * 1e-3 * 10 * -2)
    assert latent == pytest.approx(1.2 * 2447640 * 1e-3 * 10 * (humidity[0] - humidity[1]), rel=1e-3)


def test_kondo_is_finite_in_a_calm_and_zero_under_very_warm_air():
    assert np.isfinite(air_sea.kondo(0.0, 5.0, 10.0, 6.0, 1013.0)).all()
    assert air_sea.kondo(0.5, 20.0, 5.0, 6.0, 1013.0) == (0, 0, 0)


@pytest.mark.parametrize(
    ("day", "hours", "change"),
    [(0, 7.830, 0.2489), (79, 12.169, 0.9995), (171, 16.736, 0.0388), (265, 12.223, -0.9843), (330, 8.297, -0.6184)],
)
def test_day_length_at_52_north(day, hours, change):
    assert sun.day_length(np.array(day), 52) == pytest.approx(hours, abs=1e-3)
    assert sun.day_length_change(np.array([NEW_YEAR + day * DAY]), 52) == pytest.approx(change, abs=1e-4)


@pytest.mark.parametrize("latitude", [-90, -52, 0, 70, 90])
def test_day_length_change_is_bounded_everywhere(latitude):
    assert np.abs(sun.day_length_change(NEW_YEAR + DAY * np.arange(730), latitude)).max() <= 1


def test_southern_days_lengthen_in_september():
    assert sun.day_length_change(np.array([NEW_YEAR + 265 * DAY]), -52) > 0.95


@pytest.mark.parametrize(
    ("latitude", "longitude", "day"), [(60, 0, 10), (-40, 170, 180), (80, -120, 355), (80, 20, 170)]
)
def test_spreading_light_keeps_the_daily_mean(latitude, longitude, day):
    noon = sun.local_noon(np.array([NEW_YEAR + day * DAY]), longitude)
    shape = sun.daylight_shape(noon + np.arange(-719.5, 720) * 60, latitude, longitude)
    assert shape.mean() == pytest.approx(1, rel=1e-3)


def test_the_equinox_sun_stands_at_the_colatitude():
    noon = sun.local_noon(np.array([NEW_YEAR + 78.5 * DAY]), 30)
    assert sun.zenith_cosine(noon, 60, 30) == pytest.approx(0.5, abs=0.01)
    assert sun.albedo(np.cos(np.radians([0, 60, 90]))) == pytest.approx([0.034, 0.0775, 0.719])
