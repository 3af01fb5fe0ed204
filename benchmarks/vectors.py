"""Checks in the generated machine code that the loops over lanes use vector instructions. For x86-64."""

import inspect
import re

import numba

from littoral.physics import lanes, mean_flow, turbulence

_LOOPS = (
    mean_flow._eliminate_momentum,
    mean_flow._eliminate_heat_and_salt,
    mean_flow._substitute,
    mean_flow._gradients,
    turbulence._stability,
    turbulence._eliminate_both,
    turbulence._substitute_energy,
    turbulence._carry_dissipation_down,
    turbulence._substitute_and_mix,
)


def vector_instructions() -> dict[str, float]:
    """The number of packed arithmetic instructions in each loop of the physics, at full width."""
    level, columns = (
        numba.typeof(it[0]) for it in (lanes.make_levels(2, lanes.WIDE), lanes.make_columns("canuto_a", lanes.WIDE))
    )
    kinds = {"level": level, "above": level, "below": level, "columns": columns, "closure": numba.intp}
    counts = {}
    for loop in _LOOPS:
        signature = tuple(kinds.get(name, numba.float64) for name in inspect.signature(loop).parameters)
        code = numba.njit(signature, error_model="numpy", _nrt=False)(loop).inspect_asm(signature)
        counts[loop.__name__.lstrip("_")] = float(len(re.findall(r"\bv?(?:add|sub|mul|div|sqrt)pd\b", code)))
    return counts
