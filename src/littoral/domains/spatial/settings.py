"""What a scenario says about places: regions, stations and their output."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, field_validator, model_validator

from littoral.core.errors import InputError, suggest
from littoral.core.parameters import REQUIRED, Parameters, as_list, option, parameter
from littoral.core.sections import Output
from littoral.readers.bathymetry.settings import Coordinate, Lengths, Pair, Positioned, Span
from littoral.readers.options import Text

WHERE_IT_ENTERS = "where it enters, as {point: [x, y]} or any other region to spread it over"


class Region(Positioned):
    """The water that meets all of the given keys. A list of regions is their union."""

    x: Span | None = option(None, "[west, east] of a rectangle; the whole map if left out", aliases=["longitude"])
    y: Span | None = option(None, "[south, north] of a rectangle; the whole map if left out", aliases=["latitude"])
    polygon: Any = option(None, "corners as [[x, y], ...], GeoJSON written in place, or a file of outlines")
    where: dict[Text, Any] = option({}, "keep the features of the polygon whose properties have these values")
    reference_system: Text | None = option(
        None,
        "that of the polygon, or else of the other positions, such as EPSG:4326, or local for the map's",
        aliases=["crs"],
    )
    depth: Annotated[list[float] | None, BeforeValidator(lambda it: it if it is None else as_list(it))] = parameter(
        None, "m", "least and greatest depth of the bed below the datum", (-9000, 12000)
    )
    point: Pair | None = option(
        None, "[x, y]: the cell that holds it, or for a farm with an area a square around it with that much water"
    )
    radius: float | None = parameter(None, "m", "of a circle around the point, on any map", (1e-3, 1e6))
    size: Lengths | None = option(None, "[length along x, length along y] of a rectangle around the point, in m")
    angle: float | None = parameter(None, "degree", "turns that rectangle anticlockwise", (-360, 360))
    without: Any = option(None, "a region to leave out")

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if all(value is None for value in (self.x, self.y, self.polygon, self.depth, self.point, self.without)):
            raise InputError("this region says nothing", "Give x and y, polygon, depth or point.")
        if self.depth is not None and (len(self.depth) != 2 or self.depth[0] > self.depth[1]):
            raise InputError("this is not a range", "Write [least, greatest], as in [2 m, 8 m].", key="depth")
        if self.where and self.polygon is None:
            raise InputError("where chooses among the features of a polygon file", "Add polygon.", key="where")
        if self.reference_system and all(it is None for it in (self.polygon, self.x, self.y, self.point)):
            raise InputError("there is no position to project onto the map", "Remove it.", key="reference_system")
        for key, needed in (("radius", "point"), ("size", "point"), ("angle", "size")):
            if getattr(self, key) is not None and getattr(self, needed) is None:
                raise InputError(f"{key} goes with {needed}", f"Add {needed}.", key=key)
        if self.radius and self.size:
            raise InputError("radius is given as well", "Keep one of them.", key="size")
        return self


class Station(Positioned):
    """A point, which reports the column that holds it."""

    x: Coordinate = option(REQUIRED, "east, in metres or degrees", aliases=["longitude"])
    y: Coordinate = option(REQUIRED, "north, in metres or degrees", aliases=["latitude"])
    reference_system: Text | None = option(None, "that of the position, if not the map's", aliases=["crs"])
    within: float | None = parameter(None, "m", "how far it may be moved from land to water", (0, 1e5))

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, data: Any) -> Any:
        return dict(zip("xy", data, strict=True)) if isinstance(data, list | tuple) and len(data) == 2 else data


class SpatialOutput(Output):
    """Maps and the budgets of the whole domain come `every`; stations and regions come `series_every`."""

    stations: dict[Text, Station] = option({}, "named points, each as {x, y} or [x, y]")
    regions: dict[Text, Any] = option({}, "named regions, each with its means and budgets")
    fluxes: dict[Text, list[Text]] = option(
        {}, "by name, as [from, to]: two of the regions, for what passes between them"
    )
    series_every: float | None = parameter(
        None, "s", "time between outputs at stations and regions; `every` if left out", (1e-3, 3.2e9)
    )
    series_variables: Annotated[list[str] | None, BeforeValidator(lambda it: it and as_list(it))] = option(
        None, "names or patterns to output at stations and regions; all but the rates if left out"
    )

    @field_validator("stations", "regions", "fluxes", mode="before")
    @classmethod
    def _check_named(cls, places: Any) -> Any:
        if places is not None and not isinstance(places, Mapping):
            raise InputError("each of these needs a name", "Write them as {name: ..., other: ...}.")
        return places or {}

    @model_validator(mode="after")
    def _check_fluxes(self) -> Self:
        for name, pair in self.fluxes.items():
            if len(set(pair)) != 2 or len(pair) != 2:
                raise InputError("a flux needs two regions", "Write them as [from, to].", key=f"fluxes.{name}")
            for region in (it for it in pair if it not in self.regions):
                cause = f"there is no region '{region}' under output.regions"
                raise InputError(cause, suggest(region, self.regions), key=f"fluxes.{name}")
        return self

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        for key in ("series_every", "series_variables"):
            if getattr(self, key) is not None and not self.stations and not self.regions:
                raise InputError("there are no stations or regions", "Add some, or remove this key.", key=key)
        ratio = self.every / (self.series_every or self.every)
        if abs(ratio - round(ratio)) > 1e-9 * ratio:
            cause = f"every ({self.every:g} s) is not a whole multiple of {self.series_every:g} s"
            raise InputError(cause, "Change one of them.", key="series_every")
        return self


class PlacedDischarge(Parameters):
    """A river or an outfall."""

    region: Any = option(None, WHERE_IT_ENTERS)
    depth: float | None = parameter(
        None, "m", "depth below the surface at which it enters; all if left out", (0, 12000)
    )
    flow: Any = option(None, "the water that it brings (a source, m3/s)")
    water: dict[str, Any] = option(
        {}, "sources for that water; a pool left out enters at its initial value, and a tracer at its inflow"
    )
    loads: dict[str, Any] = option({}, "sources for what it brings besides, as mass per time (g/s if no unit is given)")

    def check_brings_something(self) -> None:
        if self.flow is None and self.water:
            raise InputError("there is no flow to carry this water", "Add flow, or give loads.", key="water")
        if self.flow is None and not self.loads:
            raise InputError("this discharge brings nothing", "Give it a flow, loads or both.")
