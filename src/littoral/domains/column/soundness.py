"""Stops a value that is not finite from being passed on as a result."""

import numpy as np

from littoral.core.errors import RunError
from littoral.core.variables import Variable
from littoral.domains.breakdown import not_finite


def sound_part(variables: dict[str, Variable]) -> tuple[dict[str, Variable], RunError | None]:
    """The output up to the first time at which anything is not finite, and the error to raise if there is one."""
    faults = [
        (int(np.argwhere(~np.isfinite(variable.values))[0, 0]), order, name)
        for order, (name, variable) in enumerate(variables.items())
        if not np.isfinite(variable.values).all()
    ]
    if not faults:
        return variables, None
    record, _, name = min(faults)
    error = not_finite(name, variables["time"].values[record])
    return {name: variable._replace(values=variable.values[:record]) for name, variable in variables.items()}, error
