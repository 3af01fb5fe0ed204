"""The maps in the results of Littoral's own basin."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.core.units import to_number
from littoral.readers.bathymetry.grid import EARTH_RADIUS, edges_around
from littoral.readers.netcdf.attributes import stated
from littoral.readers.ocean_models.archive import Archive
from littoral.readers.ocean_models.geometry import Frame
from littoral.readers.ocean_models.model import Currents, Model, Water, mean_across
from littoral.readers.ocean_models.structured import Block, Cut
from littoral.readers.reference_systems import judge_system

_NEEDED = ("velocity_east", "velocity_north", "water_level")
_SIDES = {"west": (1, False), "east": (1, True), "south": (0, False), "north": (0, True)}  # the axis, and its far end


class BasinMaps(Model):
    name = "a basin of Littoral"

    @classmethod
    def recognises(cls, archive: Archive) -> bool:
        return "littoral_version" in archive.dataset(archive.names[0]).attrs

    def __init__(self, archive: Archive) -> None:
        super().__init__(archive)
        dataset = archive.dataset(archive.names[0])
        if stated(dataset, "domain_type") != "basin":
            raise InputError("these are not the results of a basin", "Name the results.nc of a run of one.")
        if not all(name in archive for name in _NEEDED):
            cause = "the results hold no maps of the flow"
            raise InputError(cause, f"Run the basin with {', '.join(_NEEDED)} among its output.variables.")
        for name in _NEEDED:
            archive.use(name)
        archive.check_same("x", "y", "bed_depth")
        domain = json.loads(dataset.attrs["scenario"])["domain"]
        with under("reference_system"):
            system = archive.options.reference_system or domain["bathymetry"].get("reference_system")
            frame = Frame(stated(dataset["x"], "units").startswith("deg"), judge_system(system or "local").wkt)
        places, corners = self._positions(frame)
        self._levels, self._dry_depth = dataset.sizes["layer"], to_number(domain["dry_depth"], "m")
        self.horizontal_diffusivity = to_number(domain["horizontal_diffusivity"], "m2/s")
        has_farms = any(name.endswith("_covered_share") for name in archive.names)
        self.was_slowed_by_farms = has_farms and bool(domain.get("farm_drag"))
        self._cut = cut = Cut(places, frame, archive.options.crop, self._levels)
        bed_depth, areas = archive.fixed("bed_depth"), cut.of(archive.fixed("cell_area"))
        corners = corners[cut.rows.start : cut.rows.stop + 1, cut.columns.start : cut.columns.stop + 1]
        self._block = block = Block(cut, np.isfinite(cut.of(bed_depth)), frame.together(corners, cut.places[0, 0]))
        layout = block.layout(cut.of(bed_depth)[block.is_used], self._levels, areas[block.is_used], is_edge_open=False)
        is_open, is_unsure = (cut.of(it)[block.is_used] for it in _open_cells(np.isfinite(bed_depth), domain))
        self.layout = replace(layout, is_rim=layout.is_rim | is_open, is_unsure=is_unsure)
        self._offer(**{name: (name,) for name in ("temperature", "salinity", "bed_stress", "diffusivity")})
        if sources := [
            name for kind in ("rivers", "outfalls") for name, it in domain.get(kind, {}).items() if "flow" in it
        ]:
            self.facts["rivers"] = f"the basin had {', '.join(sources)}; give those in the window under discharges"

    def _positions(self, frame: Frame) -> tuple[Array, Array]:
        """The centres and the corners. A grid that is one cell wide shows that width only in its areas."""
        archive = self.archive
        x, y, area = archive.fixed("x"), archive.fixed("y"), np.nanmean(archive.fixed("cell_area"))
        area /= (EARTH_RADIUS * np.pi / 180) ** 2 * np.cos(np.radians(y.mean())) if frame.is_geographic else 1.0
        x_edges, y_edges = (
            edges_around(own) if len(own) > 1 else own + np.array([-0.5, 0.5]) * area / np.diff(other).mean()
            for own, other in ((x, y), (y, x))
        )
        places, corners = x + 1j * y[:, np.newaxis], x_edges + 1j * y_edges[:, np.newaxis]
        if "map_x" not in archive:
            return places, corners
        turned = archive.fixed("map_x") + 1j * archive.fixed("map_y")
        turn = (turned[-1, -1] - turned[0, 0]) / (places[-1, -1] - places[0, 0])
        return turned, turned[0, 0] + turn * (corners - places[0, 0])

    def field(self, variable: str, time: float, unit: str) -> Array:
        values = self.archive.read(variable, time, unit, self._cut.part(self.archive.variable(variable).dims))
        return values[self._block.is_used].reshape(len(self.layout.places), -1)

    def diffusivity(self, time: float) -> Array:
        return np.pad(super().diffusivity(time), [(0, 0), (1, 0)], "edge")

    def water(self, time: float) -> Water:
        level = self.field("water_level", time, "m")[:, 0]
        depth = self._depth("water_level", time, level, self.layout.bed_depth, self.layout.places)
        return Water(np.outer(depth, np.full(self._levels, 1 / self._levels)), depth > self._dry_depth)

    def currents(self, time: float, water: Water) -> Currents:
        block = self._block
        velocity = self.field("velocity_east", time, "m/s") + 1j * self.field("velocity_north", time, "m/s")
        areas = np.abs(block.normals)[:, np.newaxis] * mean_across(block.ends, water.thickness)
        return Currents(block.through_faces(velocity) * areas, areas, velocity)


def _open_cells(is_water: Array, domain: dict[str, Any]) -> tuple[Array, Array]:
    """Those that the basin's scenario opens, and those of which it opens a part: its regions are not at hand."""
    is_open, is_unsure = np.zeros_like(is_water), np.zeros_like(is_water)
    for boundary in domain.get("open_boundaries", {}).values():
        for axis, is_far in (_SIDES[side] for side in boundary["side"]):
            inwards = np.flip(is_water, axis) if is_far else is_water
            passed = np.cumsum(inwards if boundary.get("follows_outline") else np.ones_like(inwards), axis)
            outermost = inwards & (passed == 1)
            marked = is_unsure if "region" in boundary else is_open
            marked |= np.flip(outermost, axis) if is_far else outermost
    return is_open, is_unsure & ~is_open
