"""The `domain` section for a basin."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, model_validator

from littoral.core.errors import InputError
from littoral.core.parameters import REQUIRED, Parameters, as_list, option, parameter
from littoral.core.sections import Output
from littoral.domains.basin.tide import Tide
from littoral.domains.interface import Domain, Setup
from littoral.domains.mixing_settings import BulkFormula, Mixing, Turbulence, layers_up_to
from littoral.domains.seawater import SCALARS, physics_inputs
from littoral.domains.spatial.settings import WHERE_IT_ENTERS, PlacedDischarge, SpatialOutput
from littoral.readers.bathymetry.settings import Bathymetry, Counts, Crop, Pair, Positioned, Size
from littoral.readers.options import Text
from littoral.readers.statements import LengthUnit, ThreeColumns

MOST_LAYERS = 200
Side = Literal["west", "east", "south", "north"]
_COEFFICIENTS = ("bed_roughness", "bed_drag", "manning", "linear_friction")
_FRICTIONS = (*_COEFFICIENTS, "no_slip")


def _as_sides(value: object) -> object:
    sides: Any = as_list(value)
    return [side.lower() if isinstance(side, str) else side for side in sides]


class BoundaryPoint(Positioned):
    """A gauge on or near an open boundary. What it leaves out comes from the boundary."""

    at: Pair = option(REQUIRED, "[x, y]; it counts at the nearest point of the boundary")
    tide: Tide | None = option(None, "harmonic constituents here")
    level: Any = option(None, "water level here (a source, m)")
    offset: float = parameter(0.0, "m", "height of this gauge's datum above the model's", (-12000, 9000))


class OpenBoundary(Parameters):
    """Where the water level is imposed, and the sea flows in and out."""

    side: Annotated[list[Side], BeforeValidator(_as_sides)] = option(
        REQUIRED, "the edge of the grid, or a list of them"
    )
    region: Any = option(None, "the part of that edge which is open; all its water if left out")
    follows_outline: bool = option(False, "open the outermost water on that side, even where it ends short of the edge")
    tide: Tide | None = option(None, "harmonic constituents, added to the level")
    level: Any = option(None, "water level above the datum (a source, m); `mean_level` if left out")
    points: Annotated[list[BoundaryPoint], BeforeValidator(as_list)] = option(
        [], "gauges between which the level varies along the boundary"
    )
    level_map: dict[str, Any] | None = option(
        None, "in place of `level`: a source in a gridded NetCDF file, read all along the boundary"
    )
    offset: float = parameter(0.0, "m", "added to the level: the height of its datum above the model's", (-12000, 9000))
    factor: float = parameter(1.0, "1", "multiplies the tide, and a record's departures from its own mean", (0, 10))
    delay: float = parameter(0.0, "s", "by which the level comes later; negative for earlier", (-86400, 86400))
    ramp: float = parameter(0.0, "s", "time over which the level takes over from that at the start", (0, 3.2e7))
    water: dict[str, Any] = option({}, "sources for the water that enters; a pool left out keeps its initial value")
    return_time: float = parameter(
        0.0, "s", "time after the flow turns inward until all of it is the sea's, and none is what left", (0, 3.2e7)
    )

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.level is not None and self.level_map is not None:
            raise InputError("level is given as well", "Keep one of them.", key="level_map")
        given = [key for key in ("tide", "level", "level_map") if getattr(self, key) is not None]
        bare = [index for index, it in enumerate(self.points) if it.tide is None and it.level is None]
        if not given and not self.points:
            raise InputError("this boundary has no water level", "Give it a tide, a level or both, or points.")
        if not given and bare:
            raise InputError(
                "this point has no water level", "Give it a tide, a level or both.", key=f"points.{bare[0]}"
            )
        for key in given if self.points else ():
            if all(getattr(it, key.removesuffix("_map")) is not None for it in self.points):
                raise InputError("every point has its own in place of this", "Remove it.", key=key)
        return self


class FrictionRegion(Parameters):
    """Part of the bed, with its own value for the basin's law of friction."""

    region: Any = option(REQUIRED, "where it lies")
    bed_roughness: float | None = parameter(None, "m", "roughness length of the log law", (1e-6, 1))
    bed_drag: float | None = parameter(None, "1", "drag coefficient", (0, 1))
    manning: float | None = parameter(None, "1", "Manning's n", (0, 1))
    linear_friction: float | None = parameter(None, "1/s", "rate of damping", (0, 1))


class FrictionMap(Parameters):
    """Values for the basin's law of friction, in a file of any format that a bed may have."""

    file: Text = option(REQUIRED, "the map")
    scale: float = parameter(1.0, "1", "multiplies its values", (0, 1000))
    unit: LengthUnit | None = option(None, "of a roughness length; the file's, or else m")
    member: Text | None = option(None, "as for the bathymetry")
    variable: Text | None = option(None, "as for the bathymetry")
    columns: ThreeColumns | None = option(None, "as for the bathymetry")
    geographic: bool | None = option(None, "as for the bathymetry")
    position_unit: LengthUnit | None = option(None, "as for the bathymetry")
    reference_system: Text | None = option(None, "as for the bathymetry", aliases=["crs"])
    no_data: float | None = option(None, "as for the bathymetry")
    spacing: Literal["even", "stretched"] | None = option(None, "as for the bathymetry")
    cell_size: Size | None = option(None, "as for the bathymetry")
    max_distance: Size | None = option(None, "as for the bathymetry")
    crop: Crop | None = option(None, "as for the bathymetry")
    coarsen: Counts | None = option(None, "as for the bathymetry")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class Discharge(PlacedDischarge):
    """A river or an outfall."""

    region: Any = option(REQUIRED, WHERE_IT_ENTERS)
    water: dict[str, Any] = option({}, "sources for that water: fresh, and otherwise as at the start, if left out")
    must_drain: bool = option(True, "false to let it fill water that is cut off from the open boundary")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_brings_something()
        return self


class Patch(Parameters):
    """Water that starts out different from the rest."""

    region: Any = option(REQUIRED, "where it lies")
    water: dict[str, Any] = option(REQUIRED, "values that replace those under `initial`")


class Current(Parameters):
    """The same everywhere."""

    east: float = parameter(0.0, "m/s", "towards the east", (-15, 15))
    north: float = parameter(0.0, "m/s", "towards the north", (-15, 15))


class Basin(Domain):
    """A bay or estuary whose tides and currents are computed, in one layer or many."""

    output_model: ClassVar[type[Output]] = SpatialOutput

    bathymetry: Bathymetry = option(REQUIRED, "the bed, which also gives the grid")
    layers: Annotated[int, layers_up_to(MOST_LAYERS)] = option(1, "number of equal layers between surface and bed")
    mean_level: float = parameter(0.0, "m", "mean water level above the datum of the bathymetry", (-12000, 9000))
    open_boundaries: dict[Text, OpenBoundary] = option({}, "by name; every other edge is a wall")
    rivers: dict[Text, Discharge] = option({}, "by name")
    outfalls: dict[Text, Discharge] = option({}, "by name")

    initial_level: Any = option(
        None, "level at the start, written like `bathymetry.depth`; that of the open boundaries if left out"
    )
    initial_current: Current = option(Current(), "current at the start")
    initial_patches: Annotated[list[Patch], BeforeValidator(as_list)] = option([], "later ones cover earlier ones")

    bed_roughness: float | None = parameter(
        None, "m", "roughness length of the log law; from `mixing.bed_element_height` if left out", (1e-6, 1)
    )
    bed_drag: float | None = parameter(None, "1", "a constant drag coefficient, in place of the log law", (0, 1))
    manning: float | None = parameter(None, "1", "Manning's n in s/m^(1/3), in place of the log law", (0, 1))
    linear_friction: float | None = parameter(None, "1/s", "rate of damping, in place of the log law", (0, 1))
    no_slip: bool = option(False, "hold the water still at the bed, in place of the log law")
    friction_map: FrictionMap | None = option(None, "a file of values that replace the one given for the law")
    friction_regions: dict[Text, FrictionRegion] = option({}, "by name; their values replace both")

    mixing: Mixing = option(Turbulence(), "a closure with its settings, or the vertical diffusivity as a source (m2/s)")
    viscosity: Any = option(None, "vertical viscosity (a source, m2/s), if it differs from a prescribed `mixing`")
    horizontal_viscosity: float = parameter(0.0, "m2/s", "horizontal eddy viscosity", (0, 1e5))
    horizontal_diffusivity: float = parameter(0.0, "m2/s", "horizontal eddy diffusivity, along the layers", (0, 1e5))

    coriolis: bool = option(True, "let the Earth turn")
    momentum_advection: bool = option(True, "let the flow carry its own momentum")
    density_driven: bool = option(True, "let simulated temperature and salinity drive currents")
    implicitness: float = parameter(0.55, "1", "weight of the new time in the free surface; more damps more", (0.5, 1))
    dry_depth: float = parameter(0.01, "m", "water no deeper than this does not flow", (1e-3, 1))
    well_mixed_depth: float = parameter(0.2, "m", "shallower water moves and mixes as one layer", (2e-3, 10))

    bulk_formula: BulkFormula = option("kondo", "how stress and heat are computed from the weather")
    reference_density: float = parameter(1027.0, "kg/m3", "reference density", (950, 1100))
    heat_capacity: float = parameter(3985.0, "J/kg/K", "heat capacity of the water", (3500, 4300))

    @model_validator(mode="after")
    def _check_physics(self) -> Self:
        given = self._frictions_given()
        if len(given) > 1:
            raise InputError(f"{given[0]} is given as well", "Keep one law of friction.", key=given[1])
        if self.turbulence and (self.viscosity is not None or self.no_slip):
            key = "no_slip" if self.no_slip else "viscosity"
            raise InputError("this needs prescribed mixing", "Give mixing a value in m2/s, or remove this.", key=key)
        if self.no_slip and self.layers == 1:
            raise InputError("one layer cannot resolve a still bed", "Add layers, or remove this.", key="no_slip")
        if self.well_mixed_depth <= self.dry_depth:
            raise InputError("this is not below well_mixed_depth", "Lower it, or raise that.", key="dry_depth")
        return self

    @model_validator(mode="after")
    def _check_varying_friction(self) -> Self:
        law = self.friction_key
        for key in (
            it for it in ("friction_map", "friction_regions") if getattr(self, it) and law not in _COEFFICIENTS
        ):
            remedy = "Add manning, bed_drag or bed_roughness to the domain, with the value for the rest of the bed."
            raise InputError("the law of friction has no value to replace", remedy, key=key)
        if self.friction_map and law == "linear_friction":
            raise InputError("a map cannot hold linear_friction", "Use friction_regions.", key="friction_map")
        if self.friction_map and self.friction_map.unit and law != "bed_roughness":
            raise InputError(f"{law} is not a length", "Remove it.", key="friction_map.unit")
        for name, zone in self.friction_regions.items():
            if [key for key in _COEFFICIENTS if getattr(zone, key) is not None] != [law]:
                remedy = f"Give this region {law}, and no other."
                raise InputError(f"the basin's law of friction is {law}", remedy, key=f"friction_regions.{name}")
        return self

    @property
    def friction_key(self) -> str | None:
        """The key that sets the law of friction, if any does."""
        return next(iter(self._frictions_given()), None)

    def _frictions_given(self) -> list[str]:
        return [key for key in _FRICTIONS if getattr(self, key) is not None and getattr(self, key) is not False]

    @property
    def turbulence(self) -> Turbulence | None:
        return self.mixing if isinstance(self.mixing, Turbulence) else None

    @property
    def is_turbulent(self) -> bool:
        return self.layers > 1 and self.turbulence is not None

    def feels_density(self, setup: Setup) -> bool:
        return self.density_driven and any(name in setup.initial for name in SCALARS)

    def quantities_used(self, setup: Setup) -> set[str]:
        return physics_inputs(setup, has_stress=True, has_density=self.is_turbulent or self.feels_density(setup))
