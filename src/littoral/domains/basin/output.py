"""The result variables of a basin's grid and flow."""

import numpy as np

from littoral.core.arrays import Array
from littoral.core.variables import Variable, describe
from littoral.domains.basin.records import CELL_ROWS, EAST, NORTH, SOUTH, VELOCITY, WEST, Flow
from littoral.readers.bathymetry.grid import Bed

_AT_FLOOR = {"viscosity": "viscosity", "diffusivity": "diffusivity", "turbulent_energy": "energy"}  # and their fields


def grid_variables(bed: Bed) -> dict[str, Variable]:
    """The x and y of a rotated grid run along its own axes; `map_x` and `map_y` place it."""
    variables = {}
    for axis, centres, name, towards in (("x", bed.x, "longitude", "east"), ("y", bed.y, "latitude", "north")):
        attributes = describe("m", f"{axis} of the cell's centre", standard_name=f"projection_{axis}_coordinate")
        if bed.is_geographic:
            attributes = {"long_name": name, "standard_name": name, "units": f"degrees_{towards}"}
        variables[axis] = Variable((axis,), centres, attributes | {"axis": axis.upper()})
    maps = {
        "bed_depth": (bed.depth, describe("m", "depth of the bed below the datum")),
        "cell_area": (np.where(bed.is_water, bed.areas, np.nan), describe("m2", "area of the cell")),
    }
    for axis, values in zip("xy", bed.to_map(*np.meshgrid(bed.x, bed.y)), strict=True) if bed.angle else ():
        maps[f"map_{axis}"] = (values, describe("m", f"{axis} of the cell's centre on the map"))
    return variables | {name: Variable(("y", "x"), values, about) for name, (values, about) in maps.items()}


def flow_names(is_turbulent: bool) -> list[str]:
    return [
        "water_level",
        "water_depth",
        "bed_stress",
        "velocity_east",
        "velocity_north",
        *(_AT_FLOOR if is_turbulent else ()),
    ]


def flow_values(flow: Flow, count: int) -> dict[str, Array]:
    """By water cell. A current is the mean of those through the cell's opposite faces."""
    cells, settings, velocity = flow.cells[:count], flow.settings[0], flow.face_layers[:, VELOCITY]
    along_x = 0.5 * (velocity[cells["faces"][:, WEST]] + velocity[cells["faces"][:, EAST]])
    along_y = 0.5 * (velocity[cells["faces"][:, SOUTH]] + velocity[cells["faces"][:, NORTH]])
    return {
        "water_level": cells["level"],
        "water_depth": cells["depth"],
        "bed_stress": settings["reference_density"] * cells["bed_stress"],
        "velocity_east": settings["grid_cosine"] * along_x - settings["grid_sine"] * along_y,
        "velocity_north": settings["grid_cosine"] * along_y + settings["grid_sine"] * along_x,
        **{name: flow.layers[:count, CELL_ROWS.index(field)] for name, field in _AT_FLOOR.items()},
    }
