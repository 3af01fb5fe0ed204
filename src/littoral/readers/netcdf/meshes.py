"""The unstructured meshes of NetCDF files: UGRID's and FVCOM's."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.netcdf.attributes import as_floats, linked, stated
from littoral.readers.reference_systems import Description, System, judge_system
from littoral.readers.statements import stated_length

NONE = -1  # in place of a node or a face
_WRITE_AGAIN = "Write the file again, with its whole mesh."


class Sides(NamedTuple):
    """Each side of the faces once. Its first face lies to the left on the way from its first node to its second."""

    nodes: Array  # [side, 2]
    faces: Array  # [side, 2]; the second is NONE on the mesh's outline


@dataclass(frozen=True, eq=False)
class Mesh:
    """Positions are in metres or degrees. Nodes and faces count from 0."""

    x: Array  # [node]
    y: Array
    faces: Array  # [face, corner]: anticlockwise, and NONE after a face's last
    is_geographic: bool | None  # None if the file does not say
    reference_system: str  # as WKT, if the file states one that is understood
    node_dimension: str
    face_dimension: str
    variables: tuple[str, str, str]  # those that hold x, y and the faces

    @cached_property
    def corners(self) -> Array:
        """As `faces`, but a face with fewer corners than the others repeats its first."""
        return np.where(self.faces == NONE, self.faces[:, :1], self.faces)

    @cached_property
    def sides(self) -> Sides:
        starts, ends = self.corners, np.roll(self.corners, -1, axis=1)
        face, corner = np.nonzero(starts != ends)
        nodes = np.column_stack([starts[face, corner], ends[face, corner]])
        _, first, side, counts = np.unique(self._keys(nodes), True, True, True)
        if counts.max() > 2:
            node = nodes[first[counts.argmax()], 0]
            cause = f"{counts.max()} cells share one side at x = {self.x[node]:.8g}, y = {self.y[node]:.8g}"
            raise InputError(cause, "Remove the cells that overlap, such as those that two partitions both hold.")
        faces = np.column_stack([face[first], np.full(len(first), NONE)])
        is_second = first[side] != np.arange(len(side))
        faces[side[is_second], 1] = face[is_second]
        return Sides(nodes[first], faces)

    def side_between(self, nodes: Array) -> Array:
        """For each pair of nodes, in either order, its position among the `sides`, or NONE."""
        known, wanted = self._keys(self.sides.nodes), self._keys(nodes)
        position = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        return np.where(known[position] == wanted, position, NONE)

    def _keys(self, nodes: Array) -> Array:
        return nodes.min(axis=1).astype(np.int64) * len(self.x) + nodes.max(axis=1)


def topologies(dataset: xr.Dataset) -> list[Any]:
    """The variables that describe a two-dimensional UGRID mesh, the one with most faces first."""
    found = [dataset[name] for name, it in dataset.variables.items() if "face_node_connectivity" in it.attrs]
    found = [it for it in found if stated(it, "face_node_connectivity") in dataset.variables]
    return sorted(found, key=lambda it: -max(dataset[stated(it, "face_node_connectivity")].shape))


def read_ugrid(dataset: xr.Dataset, topology: Any) -> Mesh:
    """`topology` is one of the `topologies`."""
    names = [name for name in linked(topology, "node_coordinates") if name in dataset.variables][:2]
    if len(names) < 2:
        raise InputError(f"the file lacks the positions of the nodes of '{topology.name}'", _WRITE_AGAIN)
    if re.search(r"latitude|projection_y|degrees?_n", _labels(dataset[names[0]])):
        names.reverse()
    faces = dataset[stated(topology, "face_node_connectivity")]
    if stated(topology, "face_dimension") == faces.dims[-1]:
        faces = faces.T
    return read_mesh(dataset, names[0], names[1], faces)


def is_fvcom(dataset: xr.Dataset) -> bool:
    return "nv" in dataset.variables and dataset["nv"].ndim == 2 and 3 in dataset["nv"].shape


def read_fvcom(dataset: xr.Dataset) -> Mesh:
    """In the positions that the model computed on, along whose axes its velocities point. The others may be 0."""
    pairs = [("x", "y"), ("lon", "lat")]
    if stated(dataset, "CoordinateSystem").lower() != "cartesian":
        pairs.reverse()
    for x, y in pairs:
        is_there = {x, y} <= set(dataset.variables) and dataset[x].size >= dataset["nv"].max()
        if is_there and np.ptp(as_floats(dataset[x])) > 0:
            return read_mesh(dataset, x, y, dataset["nv"].T if dataset["nv"].shape[0] == 3 else dataset["nv"])
    raise InputError("the file holds no positions of its nodes, as lon and lat or as x and y", _WRITE_AGAIN)


def read_mesh(dataset: xr.Dataset, x_name: str, y_name: str, faces: Any) -> Mesh:
    """`faces` is the variable of their nodes, as `[face, corner]`."""
    x, y = (as_floats(dataset[name]) for name in (x_name, y_name))
    if x.ndim != 1 or x.shape != y.shape or not np.isfinite(x + y).all():
        raise InputError(f"'{x_name}' and '{y_name}' do not hold a position for every node", _WRITE_AGAIN)
    is_geographic, metres, reference_system = stated_frame(dataset, x_name)
    nodes = read_indices(faces, len(x))
    if nodes.ndim != 2 or nodes.shape[1] < 3 or (nodes[:, :3] == NONE).any():
        raise InputError(f"'{faces.name}' does not give every cell three or more corners", _WRITE_AGAIN)
    return Mesh(
        metres * x,
        metres * y,
        _anticlockwise(nodes, x, y, bool(is_geographic)),
        is_geographic,
        reference_system,
        str(dataset[x_name].dims[0]),
        str(faces.dims[0]),
        (x_name, y_name, str(faces.name)),
    )


def stated_frame(dataset: xr.Dataset, x_name: str) -> tuple[bool | None, float, str]:
    """Whether positions are degrees, the metres in their unit, and the WKT of a system that fits them."""
    is_geographic, metres = _unit_of(dataset[x_name])
    system = next((it for it in _systems(dataset) if is_geographic in (None, it.is_geographic)), None)
    if is_geographic is None and system:
        is_geographic, metres = system.is_geographic, system.metres
    return is_geographic, metres, system.wkt if system else ""


def read_indices(item: Any, count: int) -> Array:
    """Numbers that point to `count` nodes or faces, from 0. Without `start_index`, one as high as `count` shows it."""
    numbers = np.nan_to_num(as_floats(item), nan=NONE)
    first = int(item.attrs.get("start_index", numbers.max(initial=0) == count))
    if numbers.max(initial=0) - first >= count:
        raise InputError(f"'{item.name}' points to number {numbers.max():.0f} of {count}", _WRITE_AGAIN)
    return np.maximum(numbers - first, NONE).astype(np.intp)


def _labels(item: Any) -> str:
    return f"{stated(item, 'standard_name')} {stated(item, 'units')}".lower()


def _unit_of(x: Any) -> tuple[bool | None, float]:
    """Whether positions are degrees, and if not, the metres in their unit."""
    unit = stated(x, "units")
    if unit.lower().startswith("deg") or (not unit and re.search(r"\blon(gitude)?\b", f"{x.name} {_labels(x)}")):
        return True, 1.0
    return (False, stated_length(unit, "position_unit") or 1.0) if unit else (None, 1.0)


def _systems(dataset: xr.Dataset) -> Iterator[System]:
    """Models write a grid mapping even where they know of none, so one that is not understood counts as none."""
    descriptions: list[Description] = []
    for attributes in (it.attrs for it in dataset.variables.values() if it.size == 1):
        if str(attributes.get("epsg")).isdigit():
            descriptions.append(f"EPSG:{attributes['epsg']}")
        elif {"grid_mapping_name", "crs_wkt", "spatial_ref"} & set(attributes):
            descriptions.append(attributes)
    if projection := stated(dataset, "CoordinateProjection"):  # FVCOM's, which may lack PROJ's plus signs
        descriptions.append(re.sub(r"(?<!\S)(?=[a-z_0-9]+=)", "+", projection))
    for description in descriptions:
        with suppress(InputError):
            yield judge_system(description)


def _anticlockwise(faces: Array, x: Array, y: Array, is_geographic: bool) -> Array:
    corners = np.where(faces == NONE, faces[:, :1], faces)
    east, north = x[corners] - x[corners[:, :1]], y[corners] - y[corners[:, :1]]
    east = (east + 180) % 360 - 180 if is_geographic else east
    is_clockwise = (east * np.roll(north, -1, axis=1) - np.roll(east, -1, axis=1) * north).sum(axis=1) < 0
    counts, position = (faces != NONE).sum(axis=1, keepdims=True), np.arange(faces.shape[1])
    turned = np.where(is_clockwise[:, np.newaxis] & (position < counts), counts - 1 - position, position)
    return np.take_along_axis(faces, turned, axis=1)
