"""A whole coupling set, checked. Its records stay on disk."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES
from littoral.readers.delwaq.boundaries import read_boundaries
from littoral.readers.delwaq.discharges import read_discharges
from littoral.readers.delwaq.grids import read_grid
from littoral.readers.delwaq.hyd import Hyd, in_file
from littoral.readers.delwaq.records import WRITE_AGAIN, Records, as_floats, read_words
from littoral.readers.reference_systems import judge_system

# Each quantity that a set may hold for every segment: the key of its file, and its possible values. Flow models
# undershoot a little at fresh water.
PROPERTIES = {
    "salinity": ("salinity-file", (-1.0, QUANTITIES["salinity"].limits[1])),
    "temperature": ("temperature-file", QUANTITIES["temperature"].limits),
    "bed_stress": ("shear-stresses-file", (0.0, 1e4)),
    "diffusivity": ("vert-diffusion-file", (0.0, 1e4)),
}
_MAP_HEADER = 6  # numbers before the values in a file with one for each column
_POINTERS = 4  # from, to, and the segment beyond each
_SLIGHTLY_NEGATIVE = 0.01  # m of water, which a drying cell may be overdrawn by


@dataclass(frozen=True, eq=False)
class Coupling:
    """Segments run through the top layer's columns first, and none is land. Flows hold from one record to the next."""

    files: list[Path]
    layers: int
    outlines: Array  # [column]
    is_geographic: bool
    reference_system: str  # of the outlines, if the set states it
    numbers: Array  # [segment]: the set's own, from 1, which may count land too
    surfaces: Array  # [column], m²
    bed_depth: Array  # [column], m; the mean depth of water, if the set has no depths
    ends: Array  # [exchange, (from, to)]: segments from 1, negative for an open boundary and 0 for none
    lengths: Array | None  # [exchange, (from, to)]: m from each segment's centre to the face
    start: float  # of the first record, in seconds since 1970 on the set's own clock
    spacing: float  # s
    intervals: int  # between records
    volumes: Records
    flows: Records
    areas: Records | None
    properties: dict[str, Records]
    boundaries: dict[str, list[int]]  # the numbers in `ends` of each named section, without their sign
    discharges: dict[str, set[int]]  # segments from 0
    horizontal_dispersion: float  # m²/s
    vertical_dispersion: float
    least_diffusivity: tuple[float, float, float]  # above and below a depth, and that depth

    @property
    def columns(self) -> int:
        return len(self.surfaces)


def read_coupling(path: Path, unwanted: Collection[str] = ()) -> Coupling:
    """The files of `unwanted` properties are not opened, and need not exist."""
    with in_file(path):
        return _read(Hyd(path), unwanted)


def _read(hyd: Hyd, unwanted: Collection[str]) -> Coupling:
    layers = hyd.count("number-water-quality-layers")
    if layers > 1 and hyd.has_z_layers:
        raise InputError("the set has z-layers", "Write it with sigma layers, or joined into one layer.")
    grid = read_grid(hyd)
    columns, stored_columns = len(grid.outlines), len(grid.is_water)
    volumes = Records.open(hyd.file("volumes-file"), stored_columns * layers)
    is_water = np.tile(grid.is_water, layers)  # only now that the volumes have vouched for so many layers
    volumes = Records.open(volumes.path, len(is_water), is_water)
    stored_ends = _ends(pointers := hyd.file("pointers-file"), len(is_water))
    renumbered = np.concatenate([[0], np.cumsum(is_water) * is_water])
    ends = np.where(stored_ends > 0, renumbered[np.maximum(stored_ends, 0)], stored_ends)
    _check_layers(ends, columns, layers, pointers)
    surfaces = _surfaces(hyd, grid.is_water, layers)
    stamps = _stamps(hyd, volumes)
    _check_range(volumes, stamps, (-_SLIGHTLY_NEGATIVE * np.tile(surfaces, layers), np.inf), "volume")
    depth = volumes.survey(len(stamps)).mean.reshape(layers, columns).sum(axis=0) / surfaces
    has_least = hyd.text("minimum-vert-diffusion-used") == "yes"
    upper, lower, interface = (has_least * hyd.amount(key) for key in ("upper-layer", "lower-layer", "interface-depth"))
    properties = {
        name: _records(hyd.file(key), is_water, stamps, limits, name)
        for name, (key, limits) in PROPERTIES.items()
        if hyd.has(key) and name not in unwanted and (name != "diffusivity" or layers > 1)
    }
    every_exchange = np.ones(len(ends), bool)
    flows = _records(hyd.file("flows-file"), every_exchange, stamps[:-1], (-1e10, 1e10), "flow")
    _check_land_is_closed(flows, len(stamps) - 1, (ends != stored_ends) & (ends == 0))
    discharges = read_discharges(hyd, grid, stored_ends, layers)
    # A square degree holds some 1e10 m², so the stored areas tell the unit of the outlines.
    is_geographic = bool(surfaces.sum() > 1e7 * shapely.area(grid.outlines).sum())
    system_fits = grid.reference_system and judge_system(grid.reference_system).is_geographic == is_geographic
    return Coupling(
        files=hyd.opened,
        layers=layers,
        outlines=grid.outlines,
        is_geographic=is_geographic,
        reference_system=grid.reference_system if system_fits else "",
        numbers=np.flatnonzero(is_water) + 1,
        surfaces=surfaces,
        bed_depth=_by_column(hyd.file("depths-file"), grid.is_water, layers) if hyd.has("depths-file") else depth,
        ends=ends,
        lengths=_lengths(hyd.file("lengths-file"), len(ends)) if hyd.has("lengths-file") else None,
        start=hyd.moment(_reference_key(hyd)) + float(stamps[0]),
        spacing=float(stamps[1] - stamps[0]),
        intervals=len(stamps) - 1,
        volumes=volumes,
        flows=flows,
        areas=_records(hyd.file("areas-file"), every_exchange, stamps[:-1], (0, np.inf), "area")
        if hyd.has("areas-file")
        else None,
        properties=properties,
        boundaries=read_boundaries(hyd.file("boundaries-file"), ends, columns, layers)
        if hyd.has("boundaries-file")
        else {},
        discharges={
            name: {int(renumbered[it + 1]) - 1 for it in own if is_water[it]} for name, own in discharges.items()
        },
        horizontal_dispersion=0.5 * (hyd.amount("first-direction") + hyd.amount("second-direction"))
        if grid.numbers is not None
        else hyd.amount("first-direction"),
        vertical_dispersion=hyd.amount("third-direction"),
        least_diffusivity=(upper, lower, interface),
    )


def _reference_key(hyd: Hyd) -> str:
    return "conversion-ref-time" if hyd.has("conversion-ref-time") else "reference-time"


def _stamps(hyd: Hyd, volumes: Records) -> Array:
    stamps = volumes.survey(len(volumes)).stamps
    steps = np.diff(stamps)
    if len(stamps) < 2 or steps[0] <= 0 or np.any(steps != steps[0]):
        raise InputError("the file does not hold two or more evenly spaced records", WRITE_AGAIN, file=volumes.path)
    if hyd.has("conversion-stop-time"):
        missing = (hyd.moment("conversion-stop-time") - hyd.moment(_reference_key(hyd)) - stamps[-1]) // steps[0]
        if missing >= 1:
            remedy = f"Copy it again, or move conversion-stop-time in {hyd.path.name} to use the part that is there."
            raise InputError(f"the file is cut short by {missing:.0f} records", remedy, file=volumes.path)
    return stamps


def _records(path: Path, is_used: Array, stamps: Array, limits: tuple[float, float], meaning: str) -> Records:
    records = Records.open(path, len(is_used), is_used)
    if len(records) < len(stamps):
        raise InputError(f"the file is cut short: {len(records)} of {len(stamps)} records", WRITE_AGAIN, file=path)
    if not np.array_equal(records.survey(len(stamps)).stamps, stamps):
        raise InputError("its times are not those of the volumes", WRITE_AGAIN, file=path)
    _check_range(records, stamps, limits, meaning)
    return records


def _check_range(records: Records, stamps: Array, limits: tuple[Array | float, float], meaning: str) -> None:
    survey = records.survey(len(stamps))
    for values, is_wrong in ((survey.least, survey.least < limits[0]), (survey.greatest, survey.greatest > limits[1])):
        if is_wrong.any():
            position = int(np.argmax(is_wrong))
            number, value = records.number(position), values[position]
            cause = f"number {number} of a record is {value:.6g}, which is not a possible {meaning}"
            raise InputError(cause, "Check that the flow model ended normally.", file=records.path)


def _ends(path: Path, segments: int) -> Array:
    words = read_words(path, "i4")
    if len(words) % _POINTERS:
        raise InputError("the file is cut short", WRITE_AGAIN, file=path)
    ends = words.reshape(-1, _POINTERS)[:, :2].astype(np.int64)
    if ends.max() > segments:
        raise InputError(f"an exchange leads to segment {ends.max()} of {segments}", WRITE_AGAIN, file=path)
    return ends


def _check_layers(ends: Array, columns: int, layers: int, path: Path) -> None:
    inner = ends[(ends > 0).all(axis=1)]
    uppers = inner[np.abs(inner[:, 0] - inner[:, 1]) == columns].min(axis=1)
    if len(np.unique(uppers)) != columns * (layers - 1):
        remedy = "Write the set with sigma layers, or joined into one layer."
        raise InputError(f"not every column has all {layers} layers, as with z-layers", remedy, file=path)


def _check_land_is_closed(flows: Records, count: int, is_land: Array) -> None:
    """`is_land` is for both ends of each exchange."""
    survey = flows.survey(count)
    is_leaking = is_land.any(axis=1) & ((survey.least != 0) | (survey.greatest != 0))
    if is_leaking.any():
        cause = f"exchange {np.argmax(is_leaking) + 1} carries water to a segment that is not on the grid"
        raise InputError(cause, WRITE_AGAIN, file=flows.path)


def _by_column(path: Path, is_water: Array, layers: int) -> Array:
    """Older files hold a header and the top layer; newer ones a time and all segments."""
    words, columns = read_words(path, "f4"), len(is_water)
    is_old = len(words) == _MAP_HEADER + columns and words.view("<i4")[2] == columns
    if not is_old and len(words) != 1 + columns * layers:
        raise InputError(f"the file does not hold a value for each of {columns} columns", WRITE_AGAIN, file=path)
    values = as_floats(words[_MAP_HEADER if is_old else 1 :][:columns])
    if (is_wrong := is_water & ~np.isfinite(values)).any():
        raise InputError(f"the value of segment {np.argmax(is_wrong) + 1} is not finite", WRITE_AGAIN, file=path)
    return values[is_water]


def _surfaces(hyd: Hyd, is_water: Array, layers: int) -> Array:
    path = hyd.file("horizontal-surfaces-file" if hyd.has("horizontal-surfaces-file") else "surfaces-file")
    surfaces = _by_column(path, is_water, layers)
    if surfaces.min() <= 0:
        segment = np.flatnonzero(is_water)[np.argmin(surfaces)] + 1
        raise InputError(f"segment {segment} has no surface area", WRITE_AGAIN, file=path)
    return surfaces


def _lengths(path: Path, exchanges: int) -> Array:
    lengths = as_floats(read_words(path, "f4")[1:])
    if len(lengths) != 2 * exchanges or not np.isfinite(lengths).all() or lengths.min() < 0:
        raise InputError(
            f"the file does not hold two lengths for each of {exchanges} exchanges", WRITE_AGAIN, file=path
        )
    return lengths.reshape(-1, 2)
