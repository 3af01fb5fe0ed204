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
        ("30 ppt", "psu", 30),
        ("30 g/kg", "psu", 30),
        ("3.5 %", "psu", 35),
        ("0.035 kg/kg", "psu", 35),
        ("35 PSU", "%", 3.5),
        ("8.64 mol photons/m2/d", "umol/m2/s", 100),
        ("8.64 einstein m^-2 day^-1", "umol/m2/s", 100),
        ("3 microeinsteins/m2/s", "umol/m2/s", 3),
        ("285 Kelvin", "degC", 11.85),
        ("2 celsius degree", "degC", 2),
        ("2 degrees_Celsius", "K", 275.15),
        ("2 Meters", "cm", 200),
        ("2 Knots", "m/s", 2 * 1852 / 3600),
        ("2 meters_per_second", "cm/s", 200),
        ("2 m_s-1", "cm/s", 200),
        ("1000 umol/Kg", "g N/m3", 14 * 1.025),
        ("1000 µmol kg⁻¹", "g N/m3", 14 * 1.025),
        ("1000 micromoles_per_kilogram", "g N/m3", 14 * 1.025),
        ("1000 micromol.L-1", "g N/m3", 14),
        ("62 mg/l asNO3", "g N/m3", 14),
        ("62 milligrams NO₃ per litre", "g N/m3", 14),
        ("17 mg L-1 as NH3", "g N/m3", 14),
        ("1 ml.l-1", "g O2/m3", 44.66e-3 * 32),
        ("2 metric tons/d", "kg/d", 2000),
        ("2 metric_ton/d", "kg/d", 2000),
        ("1 short_ton", "kg", 2000 * 0.45359237),
        ("1 nautical_mile", "m", 1852),
    ],
)
def test_spellings(value, target, expected):
    assert to_number(value, target) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("value", ["2 mt/d", "2 MT/day", "2 ton/d", "2 tons per day", "2 gr/d"])
def test_units_with_two_meanings_are_refused(value):
    with pytest.raises(InputError, match=r"more than one meaning\. Write [tg] for"):
        to_number(value, "kg/d")


@pytest.mark.parametrize(
    ("unit", "target"), [("ml/l", "g N/m3"), ("umol/kg", "m/s"), ("NTU", "g/m3"), ("umol/L", "dbar"), ("ppm", "g N/m3")]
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
        ("nitrate (micromol.L-1)", "g N/m3", 0.014),
        ("TEMP [celsius degree]", "degC", 1),
        ("TMAX (tenths of degrees C)", "degC", 0.1),
        ("T (1/100 °C)", "degC", 0.01),
        ("Wind Dir (10s deg)", "degree", 10),
        ("PRES [decibar=10000 pascals]", "Pa", 1e4),
        ("Global [kWhr/m^2]", "J/m2", 3.6e6),
        ("PSAL [P.S.U.]", "1", 1),
        ("T (0,1 °C)", "degC", 0.1),
        ("T (0.1°C)", "degC", 0.1),
        ("Flow (10^3 m3/d)", "m3/d", 1000),
        ("Chl (10-3 g/m3)", "g/m3", 0.001),
    ],
)
def test_the_size_of_units_in_headers(header, target, factor):
    assert conversion(split_header(header)[1], target).scale == pytest.approx(factor)


def test_a_fathom_is_six_feet():
    scale = conversion(split_header("Depth (fathoms)")[1], "m").scale
    # Pint counts in survey feet up to 0.25 and in international feet after.
    assert scale in (pytest.approx(6 * 1200 / 3937), pytest.approx(6 * 0.3048))


@pytest.mark.parametrize(
    ("given", "target", "expected"),
    [
        ("62 mg NO3/L", "mmol N/L", 1),
        ("62 mg NO3/L", "mmol/L", 1),
        ("1 umol NO3/L", "umol N/L", 1),
        ("1 mmol/L", "mg NO3/L", 62),
        ("14 mg N/L", "mg NO3/L", 62),
        ("1 mg PO4/L", "ug PO4/L", 1000),
        ("16 mmol N/m3", "mmol C/m3", 106),
        ("224 mg N/m3", "mmol C/m3", 106),
    ],
)
def test_ions_and_moles_convert_either_way(given, target, expected):
    redfield = {"N": 16 * 14 / (106 * 12)} if " C/" in target else None
    assert to_number(given, target, redfield) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "target"), [("0.15 mol N/mol C", "g N/g C"), ("1 mmol mol-1", "g/g"), ("1 mmol N/m2/d", "W/m2")]
)
def test_moles_are_not_taken_for_grams_or_photons(given, target):
    with pytest.raises(InputError, match="Give it in"):
        to_number(given, target)
