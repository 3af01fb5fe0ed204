"""Results as an xarray Dataset, the same from memory as from a file."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from littoral.core.errors import InputError
from littoral.core.variables import Variable
from littoral.core.version import RESULT_FORMAT

if TYPE_CHECKING:
    import xarray

RESULTS = "results.nc"


def join(blocks: Iterable[Mapping[str, Variable]]) -> dict[str, Variable]:
    """Blocks of output, end to end along each variable's first dimension."""
    pieces: dict[str, list[Variable]] = {}
    for block in blocks:
        for name, variable in block.items():
            pieces.setdefault(name, []).append(variable)
    return {
        name: parts[0]._replace(values=np.concatenate([it.values for it in parts])) for name, parts in pieces.items()
    }


def to_dataset(variables: Mapping[str, Variable], attributes: Mapping[str, Any]) -> "xarray.Dataset":
    import xarray

    return xarray.decode_cf(
        xarray.Dataset({name: tuple(it) for name, it in variables.items()}, attrs=attributes), decode_timedelta=False
    )


def open_results(path: Path) -> "xarray.Dataset":
    """Lazily, so that a large file is read only where it is used."""
    import xarray

    try:
        results = xarray.open_dataset(path, engine="netcdf4", decode_timedelta=False, cache=False)
    except (OSError, ValueError) as error:
        raise InputError(
            "these results cannot be opened", "Name a folder that littoral run wrote.", file=path
        ) from error
    version = results.attrs.get("format_version")
    if version != RESULT_FORMAT or "littoral_version" not in results.attrs:
        results.close()
        if version is None:
            raise InputError("this is not a Littoral result", "Name a folder that littoral run wrote.", file=path)
        raise InputError(f"these results have format version {version}", "Update Littoral to read them.", file=path)
    return results
