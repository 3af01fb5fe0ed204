"""The sun's position, the light that it gives, and the length of the day. Times are seconds since 1970."""

from functools import lru_cache

import numpy as np

from littoral.core.arrays import Array
from littoral.core.units import SECONDS_PER_DAY

_SOLAR_CONSTANT = 1350.0
_SUNRISE_SINE = -0.01454389765  # of the sun's elevation when its rim shows, refraction included
_POLAR_LIMIT = 65.0  # nearer the poles the day length jumps, and its change no longer marks the seasons

# Payne (1972)
_ZENITH_ANGLES = (0, 10, 20, 30, 40, 50, 54, 58, 62, 66, 70, 74, 76, 78, 80, 82, 84, 86, 88, 90)
_ALBEDOS_PER_MILLE = (34, 34, 36, 39, 43, 54, 61, 71, 84, 103, 131, 164, 193, 250, 300, 385, 480, 603, 656, 719)


def _calendar(times: Array) -> tuple[Array, Array, Array]:
    """The day of the year (from 1) of each date spanned, each time's index into those, and its fraction of the day."""
    days = times / SECONDS_PER_DAY
    whole = np.floor(days)
    first = whole.min()
    dates = np.arange(first, whole.max() + 1).astype(np.int64).astype("datetime64[D]")
    day_of_year = (dates - dates.astype("datetime64[Y]")).astype(np.float64) + 1
    return day_of_year, (whole - first).astype(np.intp), days - whole


def _declination(angle: Array) -> Array:
    harmonics = ((-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.001480))
    terms = (a * np.cos(n * angle) + b * np.sin(n * angle) for n, (a, b) in enumerate(harmonics, start=1))
    return sum(terms, np.full(np.shape(angle), 0.006918))


class Sky:
    """The sun at some times. What does not depend on the site is worked out once, however many sites ask."""

    def __init__(self, times: Array) -> None:
        self._day_of_year, self._day, self._fraction = _calendar(times)
        self._declination = _declination(2 * np.pi * self._day_of_year / 365.25)
        self._hour_cosines: dict[float, Array] = {}

    def zenith_cosine(self, latitude: float, longitude: float) -> Array:
        """Zero at night. The equation of time is left out."""
        if longitude not in self._hour_cosines:
            self._hour_cosines[longitude] = np.cos(2 * np.pi * (self._fraction - 0.5) + np.radians(longitude))
        steady = np.sin(np.radians(latitude)) * np.sin(self._declination)
        swing = np.cos(np.radians(latitude)) * np.cos(self._declination)
        return np.maximum(0.0, steady.take(self._day) + swing.take(self._day) * self._hour_cosines[longitude])

    def net_shortwave(self, latitude: float, longitude: float, cloud_cover: Array) -> Array:
        """W/m² after reflection: Rosati and Miyakoda (1988), with the cloud factor of Reed (1977)."""
        net = self.zenith_cosine(latitude, longitude)
        is_day = net > 0
        cosine, days = net[is_day], self._day[is_day]
        noon_elevation = 90 - np.abs(latitude - 23.439 * np.sin(2 * np.pi * (self._day_of_year - 81) / 365))
        transmitted = np.exp(np.log(0.7) / np.maximum(cosine, 1e-3))
        clear_sky = _SOLAR_CONSTANT * cosine * (0.91 + transmitted) / 2
        through_cloud = np.minimum(1.0, 1 - 0.62 * cloud_cover[is_day] + (0.0019 * noon_elevation).take(days))
        net[is_day] = clear_sky * through_cloud * (1 - albedo(cosine))
        return net


def zenith_cosine(times: Array, latitude: float, longitude: float) -> Array:
    return Sky(times).zenith_cosine(latitude, longitude)


def albedo(cosine: Array) -> Array:
    return np.interp(np.degrees(np.arccos(cosine)), _ZENITH_ANGLES, _ALBEDOS_PER_MILLE) / 1000


def day_length(days: Array, latitude: float) -> Array:
    """Hours from sunrise to sunset, `days` after the start of the year."""
    declination = _declination(0.01721420632 * np.mod(days, 365))
    phi = np.radians(latitude)
    cosine = (_SUNRISE_SINE - np.sin(declination) * np.sin(phi)) / (np.cos(declination) * np.cos(phi))
    return 24 / np.pi * np.arccos(np.clip(cosine, -1, 1))


@lru_cache(maxsize=256)
def _day_length_changes(latitude: float) -> tuple[Array, Array]:
    """The change since the day before, every six hours through the year, as a share of the fastest."""
    latitude = float(np.clip(latitude, -_POLAR_LIMIT, _POLAR_LIMIT))
    days = np.arange(0, 366.25, 0.25)
    change = day_length(days, latitude) - day_length(days - 1, latitude)
    fastest = np.diff(day_length(np.arange(366.0), latitude)).max()
    return days, np.clip(change / fastest, -1, 1)


def day_length_change(times: Array, latitude: float) -> Array:
    """From -1 in autumn, when the days shorten fastest, to 1 in spring."""
    day_of_year, day, fraction = _calendar(times)
    return np.interp(day_of_year[day] - 1 + fraction, *_day_length_changes(latitude))


def local_noon(times: Array, longitude: float) -> Array:
    """The solar noon nearest to each time."""
    offset = SECONDS_PER_DAY * (0.5 - longitude / 360)
    return offset + SECONDS_PER_DAY * np.round((times - offset) / SECONDS_PER_DAY)


def daylight_shape(times: Array, latitude: float, longitude: float) -> Array:
    """A half cosine between sunrise and sunset whose mean over the day is 1."""
    noon = local_noon(times, longitude)
    day_of_year, day, _ = _calendar(noon)
    # In the polar night, whatever light was measured is twilight around noon.
    daylight = np.maximum(day_length(day_of_year - 0.5, latitude), 2.0)[day] / 24
    phase = (times - noon) / SECONDS_PER_DAY / daylight
    return np.where(np.abs(phase) < 0.5, np.pi / (2 * daylight) * np.cos(np.pi * phase), 0.0)
