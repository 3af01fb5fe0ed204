"""Products on fixed depths with everything at the centres of the cells, as Copernicus and HYCOM give them."""

import re
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.readers.netcdf.attributes import as_floats, stated
from littoral.readers.netcdf.grid_cells import land_code
from littoral.readers.netcdf.positions import positions
from littoral.readers.ocean_models.archive import Archive, is_same_grid
from littoral.readers.ocean_models.geometry import Frame, true_east
from littoral.readers.ocean_models.model import KNOWN_MODELS, Currents, Model, Water
from littoral.readers.ocean_models.structured import Block, Cut
from littoral.readers.reference_systems import judge_system
from littoral.readers.series.records import show_count
from littoral.readers.statements import stated_length

# By what each is: its standard names, and the names that it has in files without those.
_VARIABLES = {
    "east": (r"(baroclinic_)?eastward_sea_water_velocity", ("uo", "water_u", "u_eastward")),
    "north": (r"(baroclinic_)?northward_sea_water_velocity", ("vo", "water_v", "v_northward")),
    "x": (r"(baroclinic_)?(sea_water_x|x_sea_water)_velocity", ()),
    "y": (r"(baroclinic_)?(sea_water_y|y_sea_water)_velocity", ()),
    "level": (r"sea_surface_(height|elevation)(_above_(geoid|(mean_)?sea_level))?", ("zos", "zeta", "surf_el", "ssh")),
    "bed": (r"(model_)?sea_floor_depth(_below_(geoid|(mean_)?sea_level))?", ("deptho",)),
    "temperature": (r"sea_water_(potential_|conservative_)?temperature", ("thetao", "water_temp", "temperature")),
    "salinity": (r"sea_water_(practical_|absolute_)?salinity", ("so", "salinity")),
}
_ALL_DEPTHS = "Download all depths, from the surface to the bed."
_DEEPEST_TOP = 6.0  # m; a first level below this does not stand for the surface
_MOST_UNCOVERED = 0.05  # of the water, which may lie below the currents where a product's bed and mask disagree
_SAME_CELL = 0.1  # of its size


class _Levels(NamedTuple):
    part: dict[Any, slice]  # which reads them downwards
    depths: Array
    floors: Array


def _find(archive: Archive, what: str, axes: int | None = None) -> str | None:
    """Of several, the one with most axes."""
    standard, usual = _VARIABLES[what]
    items = {name: archive.variable(name) for name in archive.names}
    items = {name: it for name, it in items.items() if axes in (None, sum(size > 1 for size in it.shape))}
    found = [name for name, it in items.items() if re.fullmatch(standard, stated(it, "standard_name"))]
    found = found or [
        name for name in usual if name in items and "velocity" not in stated(items[name], "standard_name")
    ]
    return min(found, key=lambda name: (-items[name].ndim, name not in usual), default=None)


def _components(archive: Archive) -> tuple[str, str, bool] | None:
    """With whether they point along the grid."""
    pairs = [(_find(archive, x), _find(archive, y), x == "x") for x, y in (("east", "north"), ("x", "y"))]
    whole = [(u, v, is_along) for u, v, is_along in pairs if u and v]
    return min(whole, key=lambda it: -archive.variable(it[0]).ndim, default=None)


class ZLevels(Model):
    name = "a product on fixed depths"

    @classmethod
    def recognises(cls, archive: Archive) -> bool:
        found = (_find(archive, what) for what in ("east", "north", "x", "y"))
        return any(archive.variable(name).ndim > 1 for name in found if name)

    def __init__(self, archive: Archive) -> None:
        super().__init__(archive)
        if (components := _components(archive)) is None:
            raise InputError("only one component of the current is here", "Add the files that hold the other.")
        u, v, is_along_grid = components
        if archive.variable(u).dims != archive.variable(v).dims:
            cause = f"'{u}' and '{v}' lie on different points, as on the staggered grid of NEMO or MOM"
            raise InputError(cause, "Export both at the centres of the cells.")
        places, frame, self._axes = self._places(u)
        _, self._depths, floors = self._levels(u, self._axes)
        tops = np.append(0.0, floors[:-1])
        self._u, self._v = archive.use(u), archive.use(v)
        self._whole, self._cut = places, Cut(places, frame, archive.options.crop, len(tops))
        level, bed = _find(archive, "level", 2), _find(archive, "bed", 2)
        self._level = level and archive.use(level)
        self.quantities = {it: name for it in ("temperature", "salinity") if (name := _find(archive, it, 3))}
        self._parts: dict[str, dict[Any, slice]] = {}
        bed_depth = archive.fixed(bed, "m", self._part(bed)) if bed else None
        levels = self._count_levels(tops, bed_depth)
        self._block = block = Block(self._cut, levels > 0)
        levels = levels[block.is_used]
        bed_depth = self._bed(levels, tops, floors, None if bed_depth is None else bed_depth[block.is_used])
        self.layout = block.layout(bed_depth, levels)
        level_numbers = np.arange(levels.max())
        floors = np.where(level_numbers < levels[:, np.newaxis] - 1, floors[level_numbers], bed_depth[:, np.newaxis])
        self._at_rest = np.diff(floors, prepend=0.0)
        east = true_east(block.places, frame)
        self._directions = self._grid_directions(u) if is_along_grid else (east, 1j * east)
        self.facts["layers"] = f"{levels.max()} depths, on a bed from {bed or 'the deepest with values'}"
        if not level:
            self._warn("there is no water level, so the surface stays at 0. Add the files of zos if the level matters.")

    def _places(self, name: str) -> tuple[Array, Frame, tuple[Any, ...]]:
        """In degrees if possible, since a product's projection may stretch its cells."""
        dataset, options = self.archive.dataset(name), self.archive.options
        data = dataset[name]
        if (found := positions(dataset, data)) is not None:
            places, frame, axes = found.longitudes + 1j * found.latitudes, Frame(True), found.axes
        else:
            y, x = (self._plain_axis(dataset, data, letter) for letter in "yx")
            x_metres, y_metres = (as_floats(it) * (stated_length(stated(it, "units"), "units") or 1) for it in (x, y))
            with under("reference_system"):
                frame = Frame(False, judge_system(options.reference_system or "local").wkt)
            places, axes = x_metres + 1j * y_metres[:, np.newaxis], (y.dims[0], x.dims[0])
        if len(axes) != 2:
            raise InputError(f"'{name}' does not lie on a grid of rows and columns", KNOWN_MODELS)
        coordinates = [str(it) for it, item in dataset.variables.items() if item.dims and set(item.dims) <= set(axes)]
        self.archive.check_same(*(it for it in coordinates if re.search(r"(?i)lon|lat|^[xy]$", it)), beside=name)
        return places, frame, axes

    @staticmethod
    def _plain_axis(dataset: xr.Dataset, data: Any, letter: str) -> Any:
        for item in (dataset[axis] for axis in data.dims if axis in dataset.variables):
            labels = (str(item.name).lower(), stated(item, "axis").lower(), stated(item, "standard_name"))
            if {letter, f"projection_{letter}_coordinate"} & set(labels) and stated(item, "units"):
                return item
        raise InputError(f"'{data.name}' has neither longitudes and latitudes, nor x and y with a unit", KNOWN_MODELS)

    def _levels(self, name: str, axes: tuple[Any, ...]) -> _Levels:
        """Those of the variable's own files. `axes` are their rows and columns."""
        dataset, item = self.archive.dataset(name), self.archive.variable(name)
        others = [axis for axis in item.dims if axis not in axes and item.sizes[axis] > 1]
        if not others:
            raise InputError(f"'{name}' is the current at one depth only", _ALL_DEPTHS)
        axis = dataset.variables.get(others[0])
        if (
            len(others) > 1
            or axis is None
            or stated(axis, "formula_terms")
            or not re.match(r"[ck]?m", stated(axis, "units"))
        ):
            raise InputError(f"'{name}' lies on '{others[-1]}', which is no depth in metres", KNOWN_MODELS)
        self.archive.check_same(str(others[0]), beside=name)
        depths = np.abs(self.archive.fixed(str(others[0]), "m", beside=name))
        order = slice(None, None, 1 if depths[0] < depths[-1] else -1)
        depths = depths[order]
        if not (np.diff(depths) > 0).all() or depths[0] > max(_DEEPEST_TOP, depths[1] - depths[0]):
            raise InputError(f"the depths of '{name}' do not run down from the surface", _ALL_DEPTHS)
        floors = np.append(0.5 * (depths[:-1] + depths[1:]), 1.5 * depths[-1] - 0.5 * depths[-2])
        if (bounds := stated(axis, "bounds")) in dataset.variables:
            metres = depths[-1] / np.abs(as_floats(axis)).max()
            floors = metres * np.abs(self.archive.fixed(bounds, beside=name)).max(axis=1)[order]
        return _Levels({others[0]: order}, depths, floors)

    def _part(self, name: str) -> dict[Any, slice]:
        """Another file may have other names for the axes, but must have the same cells."""
        if name not in self._parts:
            places, frame, axes = self._places(name)
            if frame != self._cut.frame or not self._has_same_cells(places):
                cause = f"'{name}' lies on other cells than '{self._u}'"
                raise InputError(cause, "Download all variables for the same area of the same product.")
            part = self._cut.part(axes)
            if any(size > 1 and it not in axes for it, size in self.archive.variable(name).sizes.items()):
                levels = self._levels(name, axes)
                if not is_same_grid(self._depths, levels.depths):
                    raise InputError(f"'{name}' lies on other depths than '{self._u}'", _ALL_DEPTHS)
                part |= levels.part
            self._parts[name] = part
        return self._parts[name]

    def _has_same_cells(self, places: Array) -> bool:
        if places.shape != self._whole.shape:
            return False
        own, span = self._cut.places, self._cut.frame.span
        size = min(np.abs(span(it[:-1], it[1:])).min(initial=np.inf) for it in (own, own.T))
        return bool((np.abs(span(own, self._cut.of(places))) <= _SAME_CELL * size).all())

    def _count_levels(self, tops: Array, bed_depth: Array | None) -> Array:
        """Land and the bed show in missing values, in zeros for current and salinity alike, or in a mask."""
        archive = self.archive
        u, v = (archive.fixed(it, None, self._part(it)) for it in (self._u, self._v))
        has_water = np.isfinite(u + v)
        if has_water.all() and (salinity := self.quantities.get("salinity")):
            has_water &= (u != 0) | (v != 0) | (np.nan_to_num(archive.fixed(salinity, None, self._part(salinity))) != 0)
        if bed_depth is not None:
            has_water &= tops < np.nan_to_num(bed_depth)[..., np.newaxis]
        for name in archive.names:
            item = archive.variable(name)
            if item.shape == self._whole.shape and (code := land_code(item)) is not None:
                has_water &= (np.round(archive.fixed(name, None, self._part(name))) != code)[..., np.newaxis]
        return np.asarray(np.cumprod(has_water, axis=-1).sum(axis=-1))

    def _bed(self, levels: Array, tops: Array, floors: Array, stated_depth: Array | None) -> Array:
        """Flows can be balanced only over the whole depth, so a file that stops above the bed will not do."""
        reach_the_last = levels == len(floors)
        if stated_depth is None:
            if reach_the_last.any() and not self.archive.options.reaches_bed:
                cause = (
                    f"{reach_the_last.sum():,} of {len(levels):,} columns have currents at the file's last depth, so "
                    f"the sea may be deeper than its {floors[-1]:.4g} m"
                )
                remedy = "Name the product's bed as grid_file, or add reaches_bed: true if the sea is no deeper."
                raise InputError(cause, f"{_ALL_DEPTHS} {remedy}", key="reaches_bed")
            return np.asarray(floors[levels - 1])
        # The lowest level with a current stretches to the bed, which another whole level should not fit above.
        is_cut = stated_depth > np.append(floors, 2 * floors[-1] - tops[-1])[levels]
        uncovered = np.where(is_cut, stated_depth - floors[levels - 1], 0.0)
        if is_cut.any():
            worst = uncovered.argmax()
            cause = (
                f"the currents end at {floors[levels[worst] - 1]:.4g} m, where the sea is up to "
                f"{stated_depth[worst]:.4g} m deep"
            )
            if (is_cut & reach_the_last).any() or uncovered.sum() > _MOST_UNCOVERED * stated_depth.sum():
                raise InputError(cause, f"{_ALL_DEPTHS} Use the product's own bed, or crop to shallower water.")
            self._warn(f"{cause}. In {show_count(is_cut.sum(), 'such column')}, the lowest current reaches the bed.")
        return stated_depth

    def _grid_directions(self, name: str) -> tuple[Array, Array]:
        """Those of rising x and y, whichever way the file's axes run."""
        dataset, block = self.archive.dataset(name), self._block
        directions = []
        for axis, direction in zip(self._axes, (block.y_axis, block.x_axis), strict=True):
            is_falling = axis in dataset.variables and dataset[axis][0] > dataset[axis][-1]
            directions.append(-direction if is_falling else direction)
        y_axis, x_axis = directions
        is_left_handed = (x_axis.conj() * y_axis).imag.mean() < 0  # then the file has x as its rows
        return (y_axis, x_axis) if is_left_handed else (x_axis, y_axis)

    def field(self, variable: str, time: float, unit: str) -> Array:
        values = self.archive.read(variable, time, unit, self._part(variable))[self._block.is_used]
        return values.reshape(len(values), -1)[:, : self._at_rest.shape[1]]

    def water(self, time: float) -> Water:
        layout = self.layout
        level = self.field(self._level, time, "m")[:, 0] if self._level else np.zeros(len(layout.places))
        depth = self._depth(self._level or "", time, level, layout.bed_depth, layout.places)
        return Water(self._at_rest * (depth / layout.bed_depth)[:, np.newaxis], depth > 0)

    def currents(self, time: float, water: Water) -> Currents:
        block, (x_axis, y_axis) = self._block, self._directions
        u, v = (self.field(it, time, "m/s") for it in (self._u, self._v))
        velocity = u * x_axis[:, np.newaxis] + v * y_axis[:, np.newaxis]
        areas = np.abs(block.normals)[:, np.newaxis] * water.thickness[block.ends].min(axis=1)
        return Currents(block.through_faces(velocity) * areas, areas, velocity)
