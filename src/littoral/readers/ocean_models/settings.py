"""The keys that say how to read an ocean model's output."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from littoral.core.parameters import Parameters, option, parameter
from littoral.readers.bathymetry.settings import Span
from littoral.readers.options import Text, ZonedMoment
from littoral.readers.statements import LengthUnit


def _as_number(value: object) -> object:
    return int(value) if isinstance(value, str) and value.isdecimal() else value


class Window(Parameters):
    """Keeps the columns whose centres lie in a rectangle."""

    x: Span | None = option(None, "west and east side, in the map's own unit")
    y: Span | None = option(None, "south and north side, in the map's own unit")
    longitude: Span | None = option(None, "west and east side in degrees, also on a projected map")
    latitude: Span | None = option(None, "south and north side in degrees")


class ModelOptions(Parameters):
    """What the files leave unsaid, and the part of them to use."""

    grid_file: Text | None = option(None, "the model's grid or bed, if the output does not hold it")
    crop: Window | None = option(None, "keep the columns whose centres lie in a rectangle")
    reference_system: Text | None = option(
        None, "that of the positions, such as EPSG:28992, or local for plain metres; else the file's", aliases=["crs"]
    )
    position_unit: LengthUnit | None = option(None, "unit of a mesh's positions, if they are not degrees")
    time_origin: ZonedMoment | None = option(None, "the moment from which the times count, if the file does not say")
    time_zone: Text | None = option(None, "zone of the times, whatever the file states")
    stamped: Literal["instant", "start", "middle", "end"] | None = option(
        None, "for records that are means, where in its interval each time stands; instant if they are not"
    )
    max_gap: float | None = parameter(None, "s", "longest gap between records to bridge", (0, 3.2e7))
    reaches_bed: bool | None = option(
        None, "true if a product on fixed depths that lacks its bed is nowhere deeper than its last depth"
    )
    vertical_transform: Annotated[Literal[1, 2] | None, BeforeValidator(_as_number)] = option(
        None, "the Vtransform of ROMS, if the file does not state it"
    )
