"""One input of a site with its origin, and the refusal of a place."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.sites.sphere import Place

# The scenario's key and the unit of each input.
KEYS = {
    "temperature": ("forcing.temperature", "degC"),
    "salinity": ("forcing.salinity", "1"),
    "nitrate": ("forcing.nitrate", "mmol/m3"),
    "ammonium": ("forcing.ammonium", "mmol/m3"),
    "chlorophyll": ("forcing.chlorophyll", "mg/m3"),
    "current_speed": ("forcing.current_speed", "m/s"),
    "cloud_cover": ("forcing.cloud_cover", "1"),
    "shortwave": ("forcing.shortwave", "W/m2"),
    "wind_speed": ("forcing.wind_speed", "m/s"),
    "extinction": ("light.extinction", "1/m"),
    "depth": ("domain.depth", "m"),
}
SECCHI_TIMES_EXTINCTION = 1.7


@dataclass(frozen=True, eq=False)
class Input:
    values: Array | float  # the means of January to December, or one value, in the unit of KEYS
    source: str
    is_assumed: bool = False
    cell: Place | None = None
    distance: float | None = None  # km
    period: str | None = None
    credit: str | None = None
    cautions: tuple[str, ...] = field(default=())
    recorded: tuple[int, ...] = ()  # the months, from 0, whose values are those of the user's own record

    @property
    def months(self) -> Array:
        return np.broadcast_to(self.values, 12)

    @property
    def is_monthly(self) -> bool:
        return np.ndim(self.values) > 0

    def with_cautions(self, *cautions: str) -> "Input":
        return replace(self, cautions=(*self.cautions, *cautions))

    def with_record(self, months: Array) -> "Input":
        """`months` are NaN where the record has none. There the seasons stay, and a single value gives way."""
        known = ~np.isnan(months)
        rest = self.values if self.is_monthly else months[known].mean()
        distance = self.distance if self.is_monthly and not known.all() else None
        recorded = tuple(np.flatnonzero(known).tolist())
        return replace(self, values=np.where(known, months, rest), distance=distance, recorded=recorded)

    def origin(self) -> dict[str, Any]:
        """The keys of `scenario.origins.Origin` that do not depend on how the values are written."""
        about = {
            "source": self.source,
            "cell": self.cell and str(self.cell),
            "distance": None if self.distance is None else f"{self.distance:.0f} km",
            "period": self.period,
            "credit": self.credit,
            "cautions": list(self.cautions),
        }
        return {key: value for key, value in about.items() if value}


class Unsuited(InputError):
    """A place for which there is no scenario. `reason` is a word or two, and `crops` are those that would grow."""

    reason = ""
    crops: tuple[str, ...] = ()


def unsuited(reason: str, cause: str, remedy: str, crops: tuple[str, ...] = ()) -> Unsuited:
    error = Unsuited(cause, remedy)
    error.reason, error.crops = reason, crops
    return error
