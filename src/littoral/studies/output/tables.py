"""A study's tables, made from its Dataset alone."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from littoral.core.replacing import remove, replacing
from littoral.results.spreadsheet import write_csv
from littoral.studies.output.compared import figure_table
from littoral.studies.output.station_tables import station_table, tide_table

Tables = dict[str, pd.DataFrame]  # the first is the main one; the others are named in their files


def listed(study: xr.Dataset, attribute: str) -> Any:
    return json.loads(study.attrs[attribute])


def with_unit(name: object, variable: xr.DataArray) -> str:
    unit = variable.attrs.get("units", "1")
    return str(name) if unit == "1" else f"{name} ({unit})"


def _table(study: xr.Dataset, names: Iterable[str]) -> pd.DataFrame:
    """One column for each variable, and one row for each combination of their dimensions."""
    names = list(dict.fromkeys(names))
    arrays = xr.broadcast(*(study[name] for name in names))
    return pd.DataFrame(
        {with_unit(name, study[name]): it.values.ravel() for name, it in zip(names, arrays, strict=True)}
    )


def _on(study: xr.Dataset, dimension: str) -> pd.DataFrame:
    names = [str(name) for name, it in study.variables.items() if it.dims == (dimension,)]
    return _table(study, sorted(names, key=lambda name: name != dimension))


def _joined(label: str, parts: dict[str, pd.DataFrame], units: Iterable[str]) -> pd.DataFrame:
    """Tables that differ only in the prefix and the unit of their columns, one below the other."""
    tables = []
    for (name, part), unit in zip(parts.items(), units, strict=True):
        tables.append(part.rename(columns=lambda it, name=name: it.removeprefix(f"{name}_").partition(" (")[0]))
        tables[-1].insert(0, label, name)
        tables[-1]["unit"] = unit
    return pd.concat(tables, ignore_index=True)


def _sweep(study: xr.Dataset) -> Tables:
    measures, axes = listed(study, "measures"), list(map(str, study.failure.dims))
    tables = {"members": _table(study, [*axes, *listed(study, "keys"), *measures, "failure"])}
    if "draw" in axes and measures:
        tables["percentiles"] = _table(study, [*axes[:-1], "percentile", *(f"{it}_percentiles" for it in measures)])
        tables["percentiles"].columns = [it.replace("_percentiles", "") for it in tables["percentiles"]]
    return tables


def _score(study: xr.Dataset) -> Tables:
    names, stages = listed(study, "observed_variables"), list(study.stage.values)
    units = [study[name].units for name in names]
    figures = ("count", "bias", "rmse", "observed_spread")
    skill = {name: _table(study, ["subset", "stage", *(f"{name}_{it}" for it in figures)]) for name in names}
    parts = ("site", "station", "time", "depth", "subset", "observed", "deviation", "replicates")
    points = {
        name: _table(study, [f"{name}_{part}" for part in parts if f"{name}_{part}" in study]).assign(
            **dict(zip(stages, study[f"{name}_modelled"].values, strict=True))
        )
        for name in names
    }
    tables = {"skill": _joined("variable", skill, units)}
    if by_station := {name: station_table(study, name) for name in names if f"{name}_station" in study}:
        tables["stations"] = _joined("variable", by_station, [study[name].units for name in by_station])
    if "tide_amplitude" in study:
        tables["tides"] = tide_table(study)
    return tables | {"observations": _joined("variable", points, units)}


def _sensitivity(study: xr.Dataset) -> Tables:
    measures, indices = listed(study, "measures"), listed(study, "indices")
    parts = {name: _table(study, ["parameter", "bounds", *(f"{name}_{it}" for it in indices)]) for name in measures}
    ranked = {name: part.sort_values(part.columns[2], ascending=False) for name, part in parts.items()}
    units = [study[f"{name}_{indices[0]}"].units for name in measures]
    return {"indices": _joined("measure", ranked, units), "runs": _on(study, "run")}


def _design(study: xr.Dataset) -> Tables:
    trials = _on(study, "trial")
    trials.insert(len(trials.columns) - 1, "is_answer", (trials.index == study.best_trial).astype(int))
    return {"trials": trials.sort_values(list(trials.columns[: len(listed(study, "keys"))]))}


def _forecast(study: xr.Dataset) -> Tables:
    def staged(dimension: str, names: Iterable[str], values: Iterable[str]) -> pd.DataFrame:
        """With a column for each stage of each of the `values`."""
        table = {name.removeprefix(f"{dimension}_"): study[name].values for name in names}
        for stage in study["stage"].values:
            for index, name in enumerate(values):
                table[f"{stage} {name}" if index else stage] = study[name].sel(stage=stage).values
        return pd.DataFrame(table)

    observed = [f"sample_{it}" for it in ("variable", "time", "unit", "replicates", "observed", "deviation")]
    return {
        "figures": staged("figure", ["figure_subject", "figure_name", "figure_unit"], ["value", "low", "high"]),
        "parameters": staged("parameter", ["parameter", "parameter_unit"], ["parameter_value"]),
        "samples": staged("sample", observed, ["sample_modelled"]),
    }


def _map(study: xr.Dataset) -> Tables:
    remarks = [it for it in ("unsuited", "failure", "is_wet") if it in study]
    cells = _table(study, ["latitude", "longitude", *listed(study, "measures"), *remarks])
    return {"cells": cells[cells.pop("is_wet") == 1]}


_TABLES: dict[str, Callable[[xr.Dataset], Tables]] = {
    "sweep": _sweep,
    "score": _score,
    "calibrate": lambda it: {"parameters": _on(it, "parameter"), **_score(it)},
    "forecast": _forecast,
    "compare": lambda it: {"figures": figure_table(it)},
    "sensitivity": _sensitivity,
    "design": _design,
    "map": _map,
    "length-weight": lambda it: {"fits": _on(it, "group")},
    "biomass": lambda it: {"groups": _on(it, "group"), "samples": _on(it, "sample")},
    "anova": lambda it: {"factors": _on(it, "factor"), "levels": _on(it, "level"), "pairs": _on(it, "pair")},
    "platt": lambda it: {"parameters": _on(it, "parameter"), "measurements": _on(it, "measurement")},
}
_OPTIONAL_TABLES = {"sweep": ["percentiles"], "score": ["stations", "tides"], "calibrate": ["stations", "tides"]}


def study_tables(study: xr.Dataset) -> Tables:
    return _TABLES[study.attrs["study"]](study)


def write_tables(study: xr.Dataset, folder: Path) -> None:
    for name in _OPTIONAL_TABLES.get(study.attrs["study"], ()):  # an earlier study's must not pass for this one's
        remove(folder / f"{study.attrs['study']}-{name}.csv")
    for index, (name, table) in enumerate(study_tables(study).items()):
        rows = (["" if pd.isna(cell) else cell for cell in row] for row in table.itertuples(index=False))
        with replacing(folder / f"{study.attrs['study']}{f'-{name}' if index else ''}.csv") as scratch:
            write_csv(scratch, list(table.columns), rows)
