"""Spares Littoral's own processes what their imports would waste. A program that imports Littoral is left alone."""

import gc
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def start_lean(needs_dask: bool = False) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Pint and xarray import all of Dask's arrays if they find them, which takes longer than a short run.
    if not needs_dask:
        sys.modules.setdefault("dask", None)  # type: ignore[arg-type]
