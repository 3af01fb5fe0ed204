"""Gas exchange against exact solutions, and the carbonate system against PyCO2SYS."""

import numpy as np
import pytest
from support import BOX, COLUMN, WATER, assert_budgets_close, at_start, scenario

import littoral

AIR = {"type": "air_exchange"}
CALM = {"temperature": 20, "salinity": 0, "wind_speed": 0}


def co2sys(temperature, salinity, alkalinity, other, kind):
    """Amounts in µmol/kg. `kind` is 2 for dissolved inorganic carbon and 4 for pCO2."""
    library = pytest.importorskip("PyCO2SYS")
    return library.sys(alkalinity, other, 1, kind, temperature=temperature, salinity=salinity, opt_k_carbonic=15)


def per_volume(micromoles, salinity):
    return micromoles * (1000 + 25 * salinity / 35) * 1e-6


@pytest.mark.parametrize(("temperature", "salinity", "expected"), [(20, 0, 9.0924), (18, 30, 7.9097), (10, 35, 9.0244)])
def test_oxygen_saturation(temperature, salinity, expected):
    start = at_start(AIR, temperature=temperature, salinity=salinity, oxygen="8 g/m3")
    assert start.it_oxygen_saturation == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("law", "wind", "expected"),
    [
        ("wanninkhof_1991", 0, 0.6),
        ("wanninkhof_1991", 10, 4.304),
        ("banks_herrera", 10, 2.852),
        ("wanninkhof_2014", 10, 25.1 * 0.24 * (660 / 568) ** 0.5),  # 568 is his Schmidt number at 20 degC
    ],
)
def test_transfer_velocity(law, wind, expected):
    start = at_start(AIR | {"transfer_law": law}, temperature=20, wind_speed=wind, oxygen="8 g/m3")
    assert start.it_transfer_velocity == pytest.approx(expected, rel=1e-3)


PLANKTON = {"type": "estuarine_plankton"}


@pytest.mark.parametrize(
    ("processes", "times"),
    [
        ({"air": AIR}, 1),
        ({"plankton": PLANKTON}, 1),
        ({"plankton": PLANKTON, "air": AIR}, 1),
        ({"plankton": PLANKTON, "more": PLANKTON}, 1),
        ({"plankton": PLANKTON | {"reaeration": False}}, 0),
    ],
)
def test_oxygen_is_exchanged_once(processes, times):
    lifeless = dict.fromkeys(("nitrate", "ammonium", "phosphate", "oxygen", "phytoplankton", "zooplankton"), "0 g/m3")
    results = littoral.run(scenario(processes, forcing=CALM | {"par": "0 W/m2"}, initial=lifeless))
    assert results.oxygen[:, 0].values == pytest.approx(9.0924 * -np.expm1(-times * 0.15 * np.arange(11)), rel=1e-4)


def test_a_film_in_a_gale_does_not_overshoot():
    initial = {"oxygen": "0 g/m3", "dissolved_inorganic_carbon": "4 mol/m3", "alkalinity": "0.5 mol/m3"}
    forcing = CALM | {"wind_speed": 30}
    film = BOX | {"depth": 0.01}
    results = littoral.run(
        scenario({"air": AIR}, domain=film, days=1, forcing=forcing, initial=initial, output={"every": 600})
    )
    assert (np.diff(results.oxygen[:, 0]) >= 0).all()
    assert (np.diff(results.air_pco2[:, 0]) <= 1e-6).all()
    assert (results.oxygen[-1, 0], results.air_pco2[-1, 0]) == pytest.approx((9.0924, 420), rel=1e-4)


def test_ph_and_pco2_agree_with_pyco2sys_from_lakes_to_the_sea():
    random, layers = np.random.default_rng(3), 200
    temperature, salinity = random.uniform(0, 35, layers), np.maximum(random.uniform(-5, 40, layers), 0)
    alkalinity = random.uniform(300, 4000, layers)
    carbon = alkalinity * random.uniform(0.6, 1.3, layers)

    def profile(values, unit):
        return {"depth": (np.arange(layers) + 0.5).tolist(), "values": values.tolist(), "unit": unit}

    forcing = {
        "temperature": profile(temperature, "degC"),
        "salinity": profile(salinity, "1"),
        "alkalinity": profile(per_volume(alkalinity, salinity), "mol/m3"),
        "dissolved_inorganic_carbon": profile(per_volume(carbon, salinity), "mol/m3"),
        "wind_speed": 0,
    }
    column = COLUMN | {"depth": layers, "layers": layers}
    start = littoral.run(scenario({"air": AIR}, domain=column, days=0.01, forcing=forcing, initial={})).isel(time=0)
    expected = co2sys(temperature, salinity, alkalinity, carbon, 2)
    assert start.air_ph.values == pytest.approx(expected["pH"], abs=0.005)
    assert start.air_pco2.values == pytest.approx(expected["pCO2"], rel=0.01)


def test_carbon_dioxide_comes_to_equilibrium_and_is_booked():
    water = {"dissolved_inorganic_carbon": "1900 umol/kg", "alkalinity": "2300 umol/kg"}
    forcing = {"temperature": 20, "salinity": 35, "wind_speed": 10}
    results = littoral.run(scenario({"air": AIR}, days=150, forcing=forcing, initial=water, output={"rates": True}))
    first, last = co2sys(20, 35, 2300, 1900, 2), co2sys(20, 35, 2300, 420, 4)
    flux = 4.304 * (568 / 668) ** 0.5 * 12 * per_volume(last["CO2"] - first["CO2"], 35)
    assert results.air_carbon_dioxide_invasion_rate[0, 0] == pytest.approx(flux, rel=2e-3)
    assert results.carbon_in[-1] == pytest.approx(4 * 12 * per_volume(last["dic"] - 1900, 35), rel=2e-3)
    assert_budgets_close(results)


@pytest.mark.parametrize(
    ("processes", "initial", "message"),
    [
        ({"air": AIR, "again": AIR}, WATER, "exchanged twice"),
        ({"air": AIR}, {}, "no gas to exchange"),
        ({"air": AIR}, {"dissolved_inorganic_carbon": "2 mol/m3"}, "needs alkalinity"),
    ],
)
def test_bad_input_is_refused(processes, initial, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(scenario(processes, initial=initial))
