"""Small DELWAQ coupling sets: a row of columns from west to east, open at both ends."""

from pathlib import Path

import numpy as np
import xarray as xr
from support import scenario

WIDTH = 50.0


def write_records(path, values, spacing):
    with path.open("wb") as file:
        for record, row in enumerate(values):
            file.write(np.array(record * spacing, "<i4").tobytes() + np.asarray(row, "<f4").tobytes())


def write_set(
    folder, depths, *, through=0.0, length=100.0, layers=1, spacing=600, discharge=None, mesh=False, **stored
):
    """`depths[record, column]` in m. `through` m³/s leave in the east, and the flows follow from continuity.

    `discharge` is a column and its m³/s; `stored` gives sal, tem, tau or vdf.
    """
    folder = Path(folder)
    records, columns = depths.shape
    volumes = (np.tile(depths, layers) * length * WIDTH / layers).astype("f4").astype(float)
    gains = np.diff(volumes[:, :columns], axis=0, append=volumes[-1:, :columns]) / spacing
    if discharge:
        gains[:, discharge[0]] -= discharge[1] / layers
    eastward = through / layers + np.cumsum(np.pad(gains, [(0, 0), (0, 1)])[:, ::-1], axis=1)[:, ::-1]
    sides = np.pad(depths, [(0, 0), (1, 1)], "edge")
    areas = WIDTH * 0.5 * (sides[:, :-1] + sides[:, 1:]) / layers
    ends = []
    for layer in range(layers):
        row = [-2 * layer - 1, *range(layer * columns + 1, (layer + 1) * columns + 1), -2 * layer - 2]
        ends += [(row[face], row[face + 1], 0, 0) for face in range(columns + 1)]
    vertical = columns * (layers - 1)
    ends += [(upper, upper + columns, 0, 0) for upper in range(1, vertical + 1)]
    np.array(ends, "<i4").tofile(folder / "set.poi")
    write_records(folder / "set.vol", volumes, spacing)
    for suffix, values in (("flo", eastward), ("are", areas)):
        write_records(folder / f"set.{suffix}", np.pad(np.tile(values, layers), [(0, 0), (0, vertical)]), spacing)
    write_records(folder / "set.len", [np.full(2 * len(ends), length / 2)], 0)
    write_records(folder / "set.srf", [np.full(columns * layers, length * WIDTH)], 0)
    for suffix, value in stored.items():
        write_records(folder / f"set.{suffix}", np.broadcast_to(value, volumes.shape), spacing)
    stop = np.datetime64("2021-04-01T00:00:00") + (records - 1) * spacing
    keys = {"volumes": "vol", "flows": "flo", "areas": "are", "pointers": "poi", "lengths": "len", "surfaces": "srf"}
    optional = {"salinity": "sal", "temperature": "tem", "shear-stresses": "tau", "vert-diffusion": "vdf"}
    lines = [
        "task full-coupling",
        "conversion-ref-time '20210401000000'",
        f"conversion-stop-time '{stop.item():%Y%m%d%H%M%S}'",
        f"number-water-quality-layers {layers}",
        *(f"{key}-file 'set.{suffix}'" for key, suffix in keys.items()),
        *(f"{key}-file " + (f"'set.{suffix}'" if suffix in stored else "none") for key, suffix in optional.items()),
        *(_write_mesh if mesh else _write_grid)(folder, columns, length, layers),
        *(["discharges", f"  2 {discharge[0] + 2} 0 'sewage works'", "end-discharges"] if discharge else []),
    ]
    (folder / "set.hyd").write_text("\n".join(lines) + "\n")
    return folder / "set.hyd"


def _write_grid(folder, columns, length, layers):
    numbers = np.zeros((columns + 2, 3), "<i4")
    numbers[:, 1] = [-1, *range(1, columns + 1), -2]
    np.array([3, columns + 2, columns, layers, 0, 0, 0, *numbers.ravel()], "<i4").tofile(folder / "set.lga")
    y, x = np.meshgrid(WIDTH * np.arange(3), length * np.arange(columns + 2))
    header = np.array([columns + 2, 3, 0, 0, 0, 0, layers, *[0] * 9], "<i4")
    (folder / "set.cco").write_bytes(header.tobytes() + np.array([x, y], "<f4").tobytes())
    return ["geometry curvilinear-grid", "grid-indices-file 'set.lga'", "grid-coordinates-file 'set.cco'"]


def _write_mesh(folder, columns, length, layers):
    x, y = np.meshgrid(length * np.arange(columns + 1), [0, WIDTH])
    first = np.arange(1, columns + 1)
    faces = np.column_stack([first, first + 1, first + columns + 2, first + columns + 1, np.full(columns, -999)])
    topology = {"cf_role": "mesh_topology", "node_coordinates": "node_x node_y", "face_node_connectivity": "faces"}
    variables = {
        "mesh2d": ((), 0, topology),
        "node_x": ("node", x.ravel()),
        "node_y": ("node", y.ravel()),
        "faces": (("face", "corner"), faces.astype("i4"), {"start_index": 1, "_FillValue": -999}),
    }
    xr.Dataset(variables).to_netcdf(folder / "set_waqgeom.nc")
    (folder / "set.bnd").write_text("2\nbnd_west\n1\n-1 0 0 0 50\nbnd_east\n1\n-2 900 0 900 50\n")
    return ["geometry unstructured", "waqgeom-file 'set_waqgeom.nc'", "boundaries-file 'set.bnd'"]


def level(columns, depth=4.0, records=3):
    return np.full((records, columns), depth)


def tidal_flat(columns=12, records=25):
    """One tide over a slope whose upper third falls dry."""
    surface = 1.5 * np.cos(np.linspace(0, 2 * np.pi, records))
    return np.maximum(surface[:, np.newaxis] + np.linspace(5, -1, columns), 0)


def on_set(path, processes=None, *, days=1, forcing=None, initial=None, domain=None, **sections):
    described = {"type": "stored_flow", "file": str(path), "extend": "repeat", **(domain or {})}
    return scenario(processes, domain=described, days=days, forcing=forcing or {}, initial=initial or {}, **sections)
