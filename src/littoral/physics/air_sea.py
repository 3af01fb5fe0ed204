"""Stress and heat through the surface, on numbers or lanes. Every heat flux is in W/m² and positive into the water."""

from littoral.core.arrays import Array
from littoral.jit.compiling import compiled
from littoral.jit.vectors import Lanes, exp_where, larger, log_where, magnitude, power_of_ten_where, square_root, where
from littoral.physics.constants import ZERO_CELSIUS

_EMISSIVITY = 0.97
_STEFAN_BOLTZMANN = 5.67e-8
_LIGHT_WIND = 2.2  # m/s
_CALM = 1e-6  # m/s; keeps the formulas finite with no wind


@compiled
def saturation_pressure(temperature: Lanes) -> Lanes:
    """Of water vapour, in hPa (Lowe 1977)."""
    t = temperature
    high = 2.650648471e-4 + t * (3.031240396e-6 + t * (2.034080948e-8 + t * 6.136820929e-11))
    return 6.107799961 + t * (4.436518521e-1 + t * (1.428945805e-2 + t * high))


@compiled
def _specific_humidity(vapour_pressure: Lanes, pressure: Lanes) -> Lanes:
    return 0.62198 * vapour_pressure / (pressure - 0.377 * vapour_pressure)


def vapour_pressure(specific_humidity: Array, pressure: Array) -> Array:
    return specific_humidity * pressure / (0.62198 + 0.377 * specific_humidity)


@compiled
def _in_bands(wind: Lanes, light: Lanes, gentle: Lanes, moderate: Lanes, strong: Lanes, storm: Lanes) -> Lanes:
    brisk = where(wind < 8.0, moderate, where(wind < 25.0, strong, storm))
    return where(wind < _LIGHT_WIND, light, where(wind < 5.0, gentle, brisk))


@compiled
def _kondo_neutral(u: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The transfer coefficients of momentum, heat and vapour at a wind speed, times 1000."""
    is_light, excess = u < _LIGHT_WIND, (u - 8.0) * (u - 8.0)
    logarithm = log_where(u, is_light)
    light = 1.08 * exp_where(-0.15 * logarithm, is_light)
    momentum = _in_bands(u, light, 0.771 + 0.0858 * u, 0.867 + 0.0667 * u, 1.2 + 0.025 * u, 0.073 * u)
    light, strong = 1.185 * exp_where(-0.157 * logarithm, is_light), 1.17 + 0.0075 * u - 0.00045 * excess
    heat = _in_bands(u, light, 0.927 + 0.0546 * u, 1.15 + 0.01 * u, strong, 1.652 - 0.017 * u)
    light, strong = 1.23 * exp_where(-0.16 * logarithm, is_light), 1.196 + 0.008 * u - 0.0004 * excess
    return momentum, heat, _in_bands(u, light, 0.969 + 0.0521 * u, 1.18 + 0.01 * u, strong, 1.68 - 0.016 * u)


@compiled
def _kondo_stability(wind: Lanes, warmer_water: Lanes) -> tuple[Lanes, Lanes]:
    """The factors on the coefficient of momentum, and on those of heat and vapour."""
    bulk = 0.25 * warmer_water / (wind * wind)
    stability = bulk * magnitude(bulk) / (magnitude(bulk) + 0.01)
    is_damped, is_unstable = (stability < 0.0) & (stability > -3.3), stability >= 0.0
    root = square_root(magnitude(stability))
    damped = where(is_damped, 0.1 + 0.03 * stability + 0.9 * exp_where(4.8 * stability, is_damped), 0.0)
    return where(is_unstable, 1.0 + 0.47 * root, damped), where(is_unstable, 1.0 + 0.63 * root, damped)


@compiled
def kondo(wind: Lanes, air: Lanes, water: Lanes, vapour: Lanes, pressure: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Stress per unit of wind velocity, and sensible and latent heat (Kondo 1975).

    `air` and `water` are temperatures; `vapour` and `pressure` are in hPa.
    """
    wind = larger(wind, _CALM)
    humidity = _specific_humidity(vapour, pressure)
    saturated = _specific_humidity(0.98 * saturation_pressure(water), pressure)
    air_density = 100.0 * pressure / (287.1 * (air + ZERO_CELSIUS) * (1.0 + 0.62198 * humidity))
    momentum, heat, moisture = _kondo_neutral(wind)
    momentum_factor, scalar_factor = _kondo_stability(wind, water - air)
    transfer = 1e-3 * air_density * wind
    sensible = transfer * heat * scalar_factor * 1008.0 * (air - water)
    latent = transfer * moisture * scalar_factor * (2.5e6 - 2340.0 * water) * (humidity - saturated)
    return transfer * momentum * momentum_factor, sensible, latent


@compiled
def poulsen_drag(wind: Lanes) -> Lanes:
    """Stress per unit of wind velocity. It needs nothing but the wind."""
    return 1.2e-3 * (0.75 + 0.067 * wind) * wind


@compiled
def poulsen(wind: Lanes, air: Lanes, water: Lanes, vapour: Lanes, pressure: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """As `kondo`, with the constant coefficients of Poulsen (2002), corrected."""
    at_surface = power_of_ten_where((0.7859 + 0.03477 * water) / (1.0 + 0.00412 * water), wind > 0.0)
    dryness = 0.622 * (vapour / (pressure - 0.378 * vapour) - at_surface / (pressure - 0.378 * at_surface))
    transfer = 1.2e-3 * wind
    return poulsen_drag(wind), transfer * 1005.0 * (air - water), transfer * 2447640.0 * dryness


def cloud_coefficient(latitude: float) -> float:
    return 0.4972 + 0.004683 * abs(round(latitude))


@compiled
def clark_longwave(air: Lanes, water: Lanes, vapour: Lanes, sky_clearness: Lanes) -> Lanes:
    """Net long wave (Clark et al. 1974); `sky_clearness` is 1 - cloud_coefficient × cloud cover²."""
    kelvin = water + ZERO_CELSIUS
    emitted = kelvin * (0.39 - 0.05 * square_root(vapour)) * sky_clearness + 4.0 * (water - air)
    return -_EMISSIVITY * _STEFAN_BOLTZMANN * (kelvin * kelvin * kelvin) * emitted


@compiled
def net_longwave(downward: Lanes, water: Lanes) -> Lanes:
    square = (water + ZERO_CELSIUS) * (water + ZERO_CELSIUS)
    return _EMISSIVITY * (downward - _STEFAN_BOLTZMANN * (square * square))
