"""Wind, humidity and light at any time, from whichever forms of them the scenario gives."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.faults import lacking, put_off
from littoral.core.quantities import QUANTITIES
from littoral.core.sections import Light, Site
from littoral.core.units import PHOTONS_PER_JOULE
from littoral.physics import air_sea, sun, surface
from littoral.physics.surface import Air, Scheme
from littoral.readers.series.series import Series

Found = TypeVar("Found")
_HUMIDITIES = ("dew_point", "relative_humidity", "specific_humidity")
_SUNLIGHT = ("net_shortwave", "shortwave", "par", "cloud_cover")
_LONGWAVE = ("net_longwave", "longwave")
_PAIRS = (("wind_east", "wind_north"), ("stress_east", "stress_north"))
_RIVALS = (_HUMIDITIES, ("net_shortwave", "shortwave"), ("longwave", "net_longwave", "heat_flux"))


class Moments:
    """Some times, and the weather already found for them, which is shared by all who have the same forcing."""

    def __init__(self, times: Array) -> None:
        self.times = times
        self._found: dict[Hashable, Any] = {}

    def once(self, key: Hashable, find: Callable[[], Found]) -> Found:
        if key not in self._found:
            self._found[key] = find()
        return cast(Found, self._found[key])

    def of(self, series: Series) -> Array:
        return self.once(series.digest, lambda: series.at(self.times))

    @cached_property
    def sky(self) -> sun.Sky:
        return sun.Sky(self.times)

    @cached_property
    def zeros(self) -> Array:
        return np.zeros(len(self.times))


class Weather:
    """Refuses forcing that contradicts itself. What is missing is refused when it is first asked for."""

    def __init__(self, forcing: Mapping[str, Series], site: Site, light: Light) -> None:
        self._forcing, self._site, self._light = forcing, site, light
        for first, second in _PAIRS:
            if (first in forcing) != (second in forcing):
                put_off(InputError(f"{first} and {second} go together", "Give both, even if one is 0.", key="forcing"))
        for rivals in (*_RIVALS, ("wind_east", "wind_speed"), ("wind_east", "wind_direction")):
            given = [name for name in rivals if name in forcing]
            if len(given) > 1:
                put_off(InputError(f"{given[0]} is given as well", "Keep one of them.", key=f"forcing.{given[1]}"))

    @property
    def has_wind(self) -> bool:
        return self._has("wind_east", "wind_north", "wind_speed")

    @property
    def has_sunlight(self) -> bool:
        return self._has(*_SUNLIGHT)

    def _has(self, *names: str) -> bool:
        return any(name in self._forcing for name in names)

    def _require(self, purpose: str, names: Sequence[str], otherwise: str = "", simplest: Sequence[str] = ()) -> None:
        """One of `names` will do. `simplest` is what to ask for in a list of all that is missing."""
        if not self._has(*names, *(second for first, second in _PAIRS if first in names)):
            remedy = f"Add {' or '.join(names)} under forcing{otherwise}."
            lacking(simplest or names[:1], f"{names[0]} is missing, and is needed for {purpose}", remedy, "forcing")

    def scheme(self, bulk_formula: str, needs_stress: bool, needs_heat: bool) -> Scheme:
        """How the surface fluxes are to be had from this forcing."""
        if needs_stress and not self._has("stress_east", "stress_north"):
            wind = ["wind_speed", *["wind_direction"] * (not self._has("wind_direction"))]
            self._require("stirring the water", ("wind_speed", "wind_east"), ", or stress_east and stress_north", wind)
            if self._has("wind_speed") and self._forcing["wind_speed"].values.any():
                self._require("stirring the water", ("wind_direction",))
        if needs_heat:
            self._require("heating the water", _SUNLIGHT, ", or move temperature from initial to forcing", ["par"])
        if not needs_heat or self._has("heat_flux"):
            return Scheme(surface.NO_BULK_FORMULA, surface.LONGWAVE_NET, self._has("stress_east"))
        radiation = ("cloud_cover", "longwave", "net_longwave")
        for names in (("air_temperature",), ("air_pressure",), _HUMIDITIES, ("wind_speed", "wind_east"), radiation):
            self._require("the surface heat flux", names, ", or prescribe heat_flux")
        longwave = surface.LONGWAVE_DOWNWARD if self._has("longwave") else surface.LONGWAVE_FROM_CLOUD
        longwave = surface.LONGWAVE_NET if self._has("net_longwave") else longwave
        return Scheme(surface.BULK_FORMULAS.index(bulk_formula), longwave, self._has("stress_east"))

    def inputs(self, needs_stress: bool, needs_heat: bool) -> set[str]:
        """The quantities that the scheme reads. Names that the forcing lacks may be among them."""
        used = set()
        if needs_stress:
            used |= {"stress_east", "stress_north"} if self._has("stress_east") else {"wind_speed", "wind_direction"}
        if needs_heat:
            used.add(self._first("net_shortwave", "shortwave", "par", "cloud_cover"))
        if needs_heat and self._has("heat_flux"):
            used.add("heat_flux")
        elif needs_heat:
            longwave = self._first(*_LONGWAVE, "cloud_cover")
            used |= {"air_temperature", "air_pressure", "wind_speed", *_HUMIDITIES, longwave}
        return used

    def sources_of(self, used: Collection[str]) -> set[str]:
        """The forcing from which light and wind are had, if they are used."""
        sources = {"wind_east", "wind_north"} if "wind_speed" in used else set()
        return sources | ({self._first("par", "net_shortwave", "shortwave", "cloud_cover")} if "par" in used else set())

    def _first(self, *names: str) -> str:
        return next((name for name in names if name in self._forcing), "")

    @cached_property
    def key(self) -> Hashable:
        """Equal for the same forcing at the surface, wherever the site is."""
        at_surface = (name for name in self._forcing if name in QUANTITIES and QUANTITIES[name].kind == "surface")
        return tuple((name, self._forcing[name].digest) for name in at_surface)

    def air(self, moments: Moments, scheme: Scheme) -> Air:
        """With zeros for what the scheme does not read. Its arrays may be shared, and must not be changed."""
        air = moments.once((self.key, scheme), lambda: self._air_anywhere(moments, scheme))
        if scheme.longwave == surface.LONGWAVE_FROM_CLOUD:
            cloud = air_sea.cloud_coefficient(self._site.latitude)
            clearness = moments.once((self.key, cloud), lambda: 1 - cloud * self._at("cloud_cover", moments) ** 2)
            air = air._replace(longwave=clearness)
        if self.has_sunlight:
            place = self.key, self._site, self._light.par_fraction
            air = air._replace(shortwave=moments.once(place, lambda: self._net_shortwave(moments)))
        return air

    def _air_anywhere(self, moments: Moments, scheme: Scheme) -> Air:
        """Without what depends on the site."""
        zeros = moments.zeros
        east, north, speed = self._wind(moments) if self.has_wind else (zeros, zeros, zeros)
        if scheme.stress_is_given:
            east, north = self._at("stress_east", moments), self._at("stress_north", moments)
        if scheme.bulk == surface.NO_BULK_FORMULA:
            temperature = vapour = pressure = zeros
            heat = self._at("heat_flux", moments) if self._has("heat_flux") else zeros
        else:
            temperature, pressure = self._at("air_temperature", moments), self._at("air_pressure", moments)
            vapour, radiation = self._vapour_pressure(moments, temperature, pressure), self._first(*_LONGWAVE)
            heat = self._at(radiation, moments) if radiation else zeros
        return Air(east, north, speed, temperature, vapour, pressure, heat, zeros)

    def _at(self, name: str, moments: Moments) -> Array:
        return moments.of(self._forcing[name])

    def _wind(self, moments: Moments) -> tuple[Array, Array, Array]:
        """Towards the east, towards the north, and the speed."""
        if self._has("wind_east"):
            east, north = self._at("wind_east", moments), self._at("wind_north", moments)
            return east, north, np.sqrt(east * east + north * north)
        speed = self._at("wind_speed", moments)
        angle = self._wind_angle.at(moments.times)
        return -speed * np.sin(angle), -speed * np.cos(angle), speed

    def wind_speed(self, times: Array) -> Array:
        return self._forcing["wind_speed"].at(times) if self._has("wind_speed") else self._wind(Moments(times))[2]

    @cached_property
    def _wind_angle(self) -> Series:
        """Unwrapped, so that the wind turns the short way round between two readings."""
        direction = self._forcing.get("wind_direction", Series.constant(0.0))
        return replace(direction, values=np.unwrap(np.radians(direction.values), axis=0))

    def _vapour_pressure(self, moments: Moments, temperature: Array, pressure: Array) -> Array:
        if self._has("dew_point"):
            return air_sea.saturation_pressure(self._at("dew_point", moments))
        if self._has("relative_humidity"):
            return self._at("relative_humidity", moments) / 100 * air_sea.saturation_pressure(temperature)
        return air_sea.vapour_pressure(self._at("specific_humidity", moments), pressure)

    def _sunlight(self, name: str, times: Array) -> Array:
        series, site = self._forcing[name], self._site
        if not series.daily_means:
            return series.at(times)
        return series.at(sun.local_noon(times, site.longitude)) * sun.daylight_shape(
            times, site.latitude, site.longitude
        )

    def _net_shortwave(self, moments: Moments) -> Array:
        """W/m² that enter the water."""
        if self._has("net_shortwave"):
            return self._sunlight("net_shortwave", moments.times)
        if self._has("par") and not self._has("shortwave"):
            return self._sunlight("par", moments.times) / (PHOTONS_PER_JOULE * self._light.par_fraction)
        place = self._site.latitude, self._site.longitude
        if not self._has("shortwave"):
            return moments.sky.net_shortwave(*place, self._at("cloud_cover", moments))
        return self._sunlight("shortwave", moments.times) * (1 - sun.albedo(moments.sky.zenith_cosine(*place)))

    def par(self, times: Array) -> Array:
        """µmol/m²/s just below the surface."""
        if self._has("par"):
            return self._sunlight("par", times)
        return PHOTONS_PER_JOULE * self._light.par_fraction * self._net_shortwave(Moments(times))
