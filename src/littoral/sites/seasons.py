"""When a crop goes out and comes in."""

from datetime import date, timedelta
from typing import NamedTuple

from littoral.core.arrays import Array

KELP_WARMEST = 15.0  # degC; sugar kelp's growth falls from here, to none at 19
_KELP_SHORTEST = 90  # days
_POLAR = 65.0  # degrees; from here on, seed that is set in autumn waits in the dark


class Season(NamedTuple):
    seeding: date
    end: date

    def months(self) -> list[int]:
        """Those that it touches, from 0 for January."""
        return sorted({(self.seeding + timedelta(it)).month - 1 for it in range((self.end - self.seeding).days)})

    def from_year(self, year: int | None, today: date) -> "Season":
        """The same season with its seeding in this year, or else the next that is still to come."""
        if year is None:
            year = today.year + (self.seeding.replace(year=today.year) < today)
        return Season(*(later(day, 12 * (year - self.seeding.year)) for day in self))


def later(day: date, months: int) -> date:
    """`day` is no later than the 28th."""
    years, month = divmod(day.month - 1 + months, 12)
    return day.replace(year=day.year + years, month=month + 1)


def _in_hemisphere(northern: date, latitude: float) -> date:
    return later(northern, 6 * (latitude < 0))


def on_day(months: Array, day: date) -> float:
    """Between the means of the months, each standing at its middle."""
    before, share = divmod(day.month - 1 + (day.day - 15) / 30.4, 1)
    first, second = months[int(before)], months[(int(before) + 1) % 12]
    return float(first + share * (second - first))


def usual_kelp_season(latitude: float) -> Season:
    """From autumn to the fouling of summer, or from the sun's return where there is a polar night."""
    days = (date(2001, 2, 1), date(2001, 7, 15)) if abs(latitude) > _POLAR else (date(2001, 10, 15), date(2002, 5, 15))
    return Season(*(_in_hemisphere(day, latitude) for day in days))


def kelp_season(latitude: float, temperature: Array) -> Season | None:
    """The longest part of the usual season that is cool enough, in half months. None if that is too short."""
    day, last = usual_kelp_season(latitude)
    stretches, first = [], None
    while day <= last:
        first = (first or day) if on_day(temperature, day) <= KELP_WARMEST else None
        if first:
            stretches.append(Season(first, day))
        day = day.replace(day=15) if day.day == 1 else later(day.replace(day=1), 1)
    longest = max(stretches, key=lambda it: it.end - it.seeding, default=None)
    return longest if longest and longest.end - longest.seeding >= timedelta(_KELP_SHORTEST) else None


def bivalve_season(latitude: float, months: int) -> Season:
    """From the spat of early summer."""
    seeding = _in_hemisphere(date(2001, 6, 1), latitude)
    return Season(seeding, later(seeding, months))
