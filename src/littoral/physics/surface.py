"""Chooses among the air-sea formulas, given what the weather record holds."""

from typing import Any, NamedTuple

from littoral.jit.compiling import compiled
from littoral.jit.vectors import Lanes, smaller, where
from littoral.physics import air_sea
from littoral.physics.density import freezing_point

BULK_FORMULAS = ("kondo", "poulsen")
KONDO, POULSEN, NO_BULK_FORMULA = range(3)
LONGWAVE_FROM_CLOUD, LONGWAVE_DOWNWARD, LONGWAVE_NET = range(3)


class Scheme(NamedTuple):
    bulk: int
    longwave: int
    stress_is_given: bool


class Air(NamedTuple):
    """The weather at one moment, or as an array over the steps of a stretch."""

    east: Any  # the wind, or the stress if that is given
    north: Any
    wind_speed: Any
    temperature: Any
    vapour_pressure: Any
    pressure: Any
    longwave: Any  # the sky's clearness, or a flux, as the scheme says; all the heat if there is no bulk formula
    shortwave: Any  # after reflection


class Fluxes(NamedTuple):
    """In Pa and W/m², into the water."""

    stress_east: Lanes
    stress_north: Lanes
    sensible: Lanes
    latent: Lanes
    longwave: Lanes


@compiled
def air_at(air: Air, index: int) -> Air:
    return Air(
        air.east[index],
        air.north[index],
        air.wind_speed[index],
        air.temperature[index],
        air.vapour_pressure[index],
        air.pressure[index],
        air.longwave[index],
        air.shortwave[index],
    )


@compiled
def surface_fluxes(air: Air, scheme: Scheme, water_temperature: Lanes) -> Fluxes:
    wind, temperature, vapour, pressure = air.wind_speed, air.temperature, air.vapour_pressure, air.pressure
    if scheme.bulk == KONDO:
        drag, sensible, latent = air_sea.kondo(wind, temperature, water_temperature, vapour, pressure)
    elif scheme.bulk == POULSEN:
        drag, sensible, latent = air_sea.poulsen(wind, temperature, water_temperature, vapour, pressure)
    else:
        drag, sensible, latent = air_sea.poulsen_drag(wind), 0.0, 0.0
    if scheme.stress_is_given:
        drag = 1.0
    longwave = air.longwave
    if scheme.longwave == LONGWAVE_FROM_CLOUD:
        longwave = air_sea.clark_longwave(temperature, water_temperature, vapour, longwave)
    elif scheme.longwave == LONGWAVE_DOWNWARD:
        longwave = air_sea.net_longwave(longwave, water_temperature)
    return Fluxes(drag * air.east, drag * air.north, sensible, latent, longwave)


@compiled
def withheld_by_ice(heat_flux: Lanes, temperature: Lanes, salinity: Lanes) -> Lanes:
    """There is no ice model: water at its freezing point just stops losing heat."""
    return where(temperature <= freezing_point(salinity), smaller(heat_flux, 0.0), 0.0)
