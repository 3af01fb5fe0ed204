import pytest

from littoral.core.errors import InputError
from littoral.core.units import conversion, to_number
from littoral.readers.tables.labels import split_header


@pytest.mark.parametrize(
    ("value", "target", "expected"),
    [
        ("50 °F", "degC", 10),
        ("10 ºC", "degC", 10),
        ("283.15 degK", "degC", 10),
        ("1 cfs", "m3/s", 0.3048**3),
        ("1 cubic feet per second", "m3/s", 0.3048**3),
        ("36 kph", "m/s", 10),
        ("2 ms-1", "m/s", 2),
        ("3 Wm-2", "W/m2", 3),
        ("10 db", "Pa", 1e5),
        ("62 mg/l NO3", "g N/m3", 14),
        ("62 mg/L as NO3", "g N/m3", 14),
        ("2 mg/L NO3-N", "g N/m3", 2),
        ("1000 µmol/kg", "g N/m3", 14 * 1.025),
        ("2000 umol kg-1", "mol/m3", 2.05),
        ("1 ml/l", "g O2/m3", 44.66e-3 * 32),
        ("4 oktas", "1", 0.5),
        ("8.64 mol photons/m2/d", "umol/m2/s", 100),
    ],
)
def test_spellings(value, target, expected):
    assert to_number(value, target) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("unit", "target"), [("ml/l", "g N/m3"), ("umol/kg", "m/s"), ("NTU", "g/m3"), ("ppm", "g N/m3")]
)
def test_units_of_another_kind_are_refused(unit, target):
    with pytest.raises(InputError, match="does not convert"):
        conversion(unit, target)


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("par (W/m2)", "par", "W/m2"),
        ("PAR [UMOL/M2/S]", "PAR", "umol/m2/s"),
        ("NITRATE (MG/L)", "NITRATE", "mg/L"),
        ("Temp, °C (LGR S/N: 1, SEN S/N: 1)", "Temp", "degC"),
        ("Temp Â°C", "Temp", "degC"),
        ("T / degC", "T", "degC"),
        ("Temp (5 m) (℃)", "Temp (5 m)", "degC"),
        ("Temp [°C] (5 m)", "Temp", "degC"),
        ("Wind [m/s] (24 h)", "Wind", "m/s"),
        ("Temp (°C) (min)", "Temp", "degC"),
        ("Temp °C (day)", "Temp", "degC"),
        ("Temp (°C) (0.1 m)", "Temp", "degC"),
        ("Level (0.1 m)", "Level", "0.1 m"),
        ("Sunshine (min)", "Sunshine", "min"),
        ("temp_F", "temp", "degF"),
        ("wind in m/s", "wind", "m/s"),
        ("wind_speed_ms", "wind_speed", "m/s"),
        ("nitrate_mmolN_m3", "nitrate", "mmol N/m3"),
        ("par_mol_photons_m2_d", "par", "mol photons/m2/d"),
        ("Nitrate (NO3-N) (NTRAZZXX_UPOX) [umol/l]", "Nitrate (NO3-N) (NTRAZZXX_UPOX)", "umol/l"),
        ("Nitrate as NO3 (mg/L)", "Nitrate as NO3", "mg/L as NO3"),
        ("Temperature [ITS-90, deg C]", "Temperature", "degC"),
    ],
)
def test_units_in_headers(header, name, unit):
    assert split_header(header) == (name, unit)


@pytest.mark.parametrize(
    "header",
    [
        "total_N",
        "phytoplankton_C",
        "wind 10 m",
        "dry_mass",
        "Temp (surface)",
        "T_min",
        "u_east",
        "u(t)",
        "Wind (T)",
        "T(1m)",
        "Wind (10 min)",
        "Temp (5 m)",
    ],
)
def test_words_that_only_look_like_units(header):
    assert split_header(header) == (header, "")


@pytest.mark.parametrize(
    ("header", "target", "factor"),
    [
        ("feed (t/d)", "kg/d", 1000),
        ("FEED (T/DAY)", "kg/d", 1000),
        ("feed_t_d", "kg/d", 1000),
        ("feed (tonnes/week)", "kg/d", 1000 / 7),
        ("feed [lb/d]", "kg/d", 0.45359237),
        ("yield (t/ha)", "g/m2", 100),
        ("Discharge (ML/day)", "m3/s", 1000 / 86400),
        ("Flow (Ml/d)", "m3/s", 1000 / 86400),
        ("OXYGEN (ML/L)", "g O2/m3", 44.66e-3 * 32),
        ("Daily global solar exposure (MJ/m*m)", "J/m2", 1e6),
        ("Irradiance (kW-hr/m^2/day)", "W/m2", 1000 / 24),
        ("Solar (Ly/day)", "W/m2", 41840 / 86400),
        ("PAR (Einstein/m2/d)", "umol/m2/s", 1e6 / 86400),
        ("Heading (degT)", "degree", 1),
    ],
)
def test_the_size_of_units_in_headers(header, target, factor):
    assert conversion(split_header(header)[1], target).scale == pytest.approx(factor)


def test_a_fathom_is_six_feet():
    scale = conversion(split_header("Depth (fathoms)")[1], "m").scale
    # Pint counts in survey feet up to 0.25 and in international feet after.
    assert scale in (pytest.approx(6 * 1200 / 3937), pytest.approx(6 * 0.3048))
