"""What the scenarios differ in, and where that makes a comparison less than fair."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from littoral.core.dates import show_time, to_seconds
from littoral.results.appraisal import appraisals
from littoral.results.wording import listing
from littoral.scenario.loading import sections_of
from littoral.studies.compare.pictures import has_same_grid
from littoral.studies.compare.runs import Run
from littoral.studies.compare.variants import Variant

_PERIODS, _WATERS, _CURRENCIES = "the periods differ", "the water bodies differ", "the currencies differ"
_ABSENT = "—"


def common_period(variants: Sequence[Variant]) -> tuple[float, float] | None:
    times = [sections_of(it.scenario).time for it in variants]
    start, stop = max(it.start for it in times), min(it.stop for it in times)
    return (to_seconds(start), to_seconds(stop)) if start < stop else None


def doubts(runs: Sequence[Run], period: tuple[float, float] | None) -> Iterator[tuple[str, str]]:
    """Each warning with its caveat."""
    times = [it.water.times for it in runs]
    if len({(it[0], it[-1]) for it in times}) > 1:
        shared = period and f"from {show_time(period[0])} to {show_time(period[1])}, which all share"
        water = f"the water is compared {shared}" if shared else "so are the means of its water, as they share no day"
        yield f"{_PERIODS}. A scenario's yields are those of its own period, and {water}.", _PERIODS
    if period and len({tuple(it[(period[0] < it) & (it < period[1])]) for it in times}) > 1:
        yield "the outputs fall at other times, so a daily or tidal cycle can pass for a difference in the water.", ""
    if others := [it.name for it in runs if not _is_same_water(runs[0], it)]:
        has_maps = any(it.water.map_dimensions for it in runs)
        maps = " There are maps only on the same grid." * has_maps
        names = _quoted([runs[0].name, *others])
        yield f"{_WATERS} between {names}, so their means are of other water.{maps}", _WATERS
    currencies = list(dict.fromkeys(it.economics.currency for run in runs for it in appraisals(run.results)))
    if len(currencies) > 1:
        yield f"{_CURRENCIES} ({', '.join(currencies)}), and money is compared only within each.", _CURRENCIES


def _quoted(names: Sequence[str]) -> str:
    return listing([f"'{it}'" for it in names])


def _is_same_water(one: Run, other: Run) -> bool:
    def extent(run: Run) -> Any:
        about = run.results.attrs
        depth = json.loads(about["scenario"])["domain"].get("depth")
        return about["site_latitude"], about["site_longitude"], depth

    return has_same_grid(one, other) and extent(one) == extent(other)


def differing_keys(runs: Sequence[Run]) -> dict[str, list[str]]:
    """With the value in each scenario, defaults included. A group that one lacks is told once, not key by key."""
    stored = [json.loads(it.results.attrs["scenario"]) | {"output": None} for it in runs]
    files = [json.loads(it.results.attrs["input_checksums"]) for it in runs]
    shared = (name for name in files[0] if len({it[name] for it in files if name in it}) > 1)
    changed = {f"contents of {name}": [it.get(name, _ABSENT)[:8] for it in files] for name in shared}
    return dict(_differences(stored, "")) | changed


def _differences(values: Sequence[Any], key: str) -> Iterator[tuple[str, list[str]]]:
    groups = [it for it in values if isinstance(it, Mapping)]
    is_one_kind = len({str(it.get("type")).lower() for it in groups}) == 1
    if all(it == values[0] for it in values):
        return
    if len(groups) < len(values) or not is_one_kind:
        yield key, list(map(_shown, values))
    if is_one_kind and any(it != groups[0] for it in groups):
        for name in dict.fromkeys(name for it in groups for name in it):
            within = dict(_differences([it.get(name) for it in groups], f"{key}.{name}".lstrip(".")))
            for inner, texts in within.items():
                remaining = iter(texts)
                yield inner, [next(remaining) if isinstance(it, Mapping) else _ABSENT for it in values]


def _shown(value: Any) -> str:
    if isinstance(value, Mapping) and "type" in value:
        return str(value["type"])
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return _ABSENT if value is None else text
