"""Runs a GOTM 6 executable on the shallow year, with the grid, step and physics of `validation.column`."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from benchmarks.timing import Cost, process_cost

_TURBULENCE: dict[str, dict[str, Any]] = {
    "canuto_a": {"scnd": {"method": "weak_eq_kb_eq", "scnd_coeff": "canuto-a"}, "turb_param": {}},
    "galperin": {
        "scnd": {"method": "quasi_eq", "scnd_coeff": "mellor_yamada"},
        "turb_param": {"compute_c3": False, "galp": 0.5735},
        "keps": {"ce3minus": -0.4},
    },
}
_PLANKTON = {
    "instances": {"npzd": {"model": "gotm/npzd", "initialization": {"nut": 11, "phy": 1, "zoo": 0.4, "det": 0}}}
}


def _settings(weather: Path, layers: int, closure: str, plankton: bool) -> dict[str, Any]:
    names = ("u10", "v10", "airp", "airt", "hum", "cloud")
    surface: dict[str, Any] = {
        name: {"method": "file", "file": str(weather), "column": column} for column, name in enumerate(names, start=1)
    }
    surface["airp"]["scale_factor"] = 100.0
    surface["hum"]["type"] = "dew_point"
    surface |= {"fluxes": {"method": "kondo"}, "ssuv_method": "absolute", "swr": {"method": "calculate"}}
    turbulence = _TURBULENCE[closure]
    return {
        "version": 6,
        "location": {"latitude": 58.22, "longitude": 11.9, "depth": 11.5},
        "time": {"start": "1999-11-30 00:00:00", "stop": "2000-11-29 00:00:00", "dt": 20.0},
        "grid": {"nlev": layers},
        "temperature": {"method": "two_layer", "two_layer": {"z_s": 3.0, "t_s": 2.3, "z_b": 6.0, "t_b": 4.3}},
        "salinity": {"method": "constant", "constant_value": 20.0},
        "surface": surface,
        "light_extinction": {"method": "jerlov-iii"},
        "turbulence": {**turbulence, "turb_param": {"k_min": 3e-6, "galp": 0.53, **turbulence["turb_param"]}},
        "eq_state": {"method": "unesco", "form": "full-pot"},
        "fabm": {"use": plankton},
        "output": {"result": {"time_unit": "hour", "time_step": 12, "variables": [{"source": "temp"}]}},
    }


def run_gotm(
    executable: Path, weather: Path, layers: int, closure: str, plankton: bool, repeats: int
) -> tuple[Cost, np.ndarray]:
    """The cost, and the temperature every 12 hours from the surface down."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, settings in (("gotm.yaml", _settings(weather, layers, closure, plankton)), ("fabm.yaml", _PLANKTON)):
            (folder / file).write_text("\n".join(_lines(settings)) + "\n")
        cost = process_cost([executable], folder, repeats)
        with xr.open_dataset(folder / "result.nc", decode_times=False) as result:
            return cost, result["temp"].squeeze().values[:, ::-1]


def _lines(settings: dict[str, Any]) -> list[str]:
    """GOTM reads only a part of YAML: no quotes and no braces."""
    lines = []
    for key, value in settings.items():
        if isinstance(value, dict):
            lines += [f"{key}:", *(f"  {line}" for line in _lines(value))]
        elif isinstance(value, list):
            lines += [f"{key}:", *(f"- {_lines(item)[0]}" for item in value)]
        else:
            lines.append(f"{key}: {str(value).lower() if isinstance(value, bool) else value}")
    return lines
