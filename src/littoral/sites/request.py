"""What a user may say about a site."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import field_validator

from littoral.core.errors import InputError, under
from littoral.core.parameters import Parameters, option, parameter
from littoral.core.sections import Site
from littoral.core.units import split_value
from littoral.sites.inputs import SECCHI_TIMES_EXTINCTION, Input
from littoral.sites.sphere import Place
from littoral.sites.suitability import Crop

_HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]?) ?(?P<sign>[+-]?)(?P<degrees>{_NUMBER})"
    rf"(?:(?:[°º] ?| )(?P<minutes>{_NUMBER})(?:(?:['′’] ?| )(?P<seconds>{_NUMBER})(?:[\"″”]|'')?|['′’])?|[°º])?"
    r" ?(?P<after>[NSEW]?)",
    re.IGNORECASE,
)


def to_place(latitude: object, longitude: object) -> Place:
    """Also as a map or a lease shows them: `43.8,` and `−69.9`, `43.8N` and `69.9W`, or `43°48'N` and `W 69 54.0`."""
    given = {"latitude": latitude, "longitude": longitude}
    site = Site.parse({name: _degrees(name, it) if isinstance(it, str) else it for name, it in given.items()})
    return Place(site.latitude, round(site.longitude - 360 * (site.longitude > 180), 10))


def _degrees(name: str, text: str) -> str:
    """Text that is no angle of a map is left for `Site` to read, or to refuse."""
    text = text.strip().replace("−", "-").removesuffix(",")
    if not (found := _ANGLE.fullmatch(text)):
        return text
    letters = (found["before"] + found["after"]).upper()
    parts = [it for it in found.group("degrees", "minutes", "seconds") if it]
    if letters and letters not in _HEMISPHERES[name]:
        remedy = "Give the latitude first, with N or S, and then the longitude, with E or W."
        raise InputError(f"'{text}' is not a {name}", remedy, key=name)
    if letters and found["sign"]:
        raise InputError(f"'{text}' has both a sign and a hemisphere", "Leave out one of them.", key=name)
    if any("." in it for it in parts[:-1]) or any(float(it) >= 60 for it in parts[1:]):
        remedy = "Minutes and seconds are below 60, and only the last number has a decimal point."
        raise InputError(f"'{text}' is not an angle", remedy, key=name)
    size = sum(float(it) / 60**index for index, it in enumerate(parts))
    return f"{-size if found['sign'] == '-' or letters in ('S', 'W') else size:.12g}"


class Request(Parameters):
    """A value that is given takes the place of any data or assumption."""

    crop: Crop = option("kelp", "what to grow")
    name: str = option("", "what to call the site in reports")
    year: int | None = parameter(None, "1", "year of seeding; the next season if left out", (1700, 2245))
    depth: float | None = parameter(None, "m", "depth of the water", (0.5, 11000))
    secchi_depth: float | None = parameter(None, "m", "depth at which a white disc is lost from sight", (0.1, 80))
    current: float | None = parameter(None, "m/s", "mean speed of the current", (0, 5))
    chlorophyll: float | None = parameter(None, "mg/m3", "mean chlorophyll", (0, 200))
    salinity: float | None = parameter(None, "psu", "mean salinity", (0, 45))
    cell: Any = option(None, "latitude and longitude of the climatology's cell to take, in place of the nearest")
    online: bool = option(False, "improve on the climatology from NASA POWER and NOAA's ERDDAP")
    copernicus: bool = option(False, "the same, and from Copernicus Marine too")
    anyway: bool = option(False, "write the scenario although the water does not suit the crop")

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Request":
        given = {key: value for key, value in options.items() if value is not None}
        if "chlorophyll" in given:  # nobody measures it in a unit of another size
            with under("chlorophyll"):
                number, unit = split_value(given["chlorophyll"])
            given["chlorophyll"] = f"{number} {unit or 'mg/m3'}"
        return cls.parse(given)

    @field_validator("cell")
    @classmethod
    def _read_cell(cls, cell: Any) -> Place:
        if not isinstance(cell, list | tuple) or len(cell) != 2:
            raise InputError(f"'{cell}' is not a position", "Give its latitude and longitude.")
        return to_place(*cell)

    def inputs(self) -> dict[str, Input]:
        values = {
            "depth": self.depth,
            "current_speed": self.current,
            "chlorophyll": self.chlorophyll,
            "salinity": self.salinity,
        }
        given = {name: Input(value, "Given by you") for name, value in values.items() if value is not None}
        if self.secchi_depth is not None:
            source = f"{SECCHI_TIMES_EXTINCTION} over the Secchi depth that you gave, {self.secchi_depth:g} m"
            given["extinction"] = Input(SECCHI_TIMES_EXTINCTION / self.secchi_depth, source)
        return given
