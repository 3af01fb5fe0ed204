"""A scenario's source (a constant, a profile, monthly means or a file) as a series in the engine's unit."""

import warnings
from collections import OrderedDict
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator

from littoral.core.errors import InputError, InputWarning, current_key, under
from littoral.core.parameters import REQUIRED, as_list, option, parameter
from littoral.core.quantities import Quantity
from littoral.core.units import split_value, to_number
from littoral.readers.files import expand, load_records, may_hold_a_grid
from littoral.readers.options import Adjustment, Defaults, FileSource, Text
from littoral.readers.series.adjusting import adjusted, show_adjustment
from littoral.readers.series.meanings import refuse_photons
from littoral.readers.series.plausibility import check_constant
from littoral.readers.series.receipt import Receipt
from littoral.readers.series.records import Records, show_count
from littoral.readers.series.series import Series
from littoral.readers.series.shaping import Shaped, shape
from littoral.readers.series.stated_units import conversion_to
from littoral.readers.text import Signature, checksum, signature

MONTHLY_MEANS = "the monthly means"  # in messages, in place of a file
_CACHE_ENTRIES = 128
_CACHE_BYTES = 400_000_000
_MID_MONTHS = (np.arange("2001-01", "2002-01", dtype="M8[M]") + np.timedelta64(14, "D")).astype("M8[s]").astype(float)
_AS_MONTHS = FileSource.parse({"file": "months", "mean_over": "month", "extend": "repeat"})

Contents = Mapping[str, float] | None


@dataclass
class SourceContext:
    """What a source needs to know of its scenario."""

    folder: Path
    start: float  # seconds since 1970, UTC
    stop: float
    latitude: float
    longitude: float
    time_zone: str | None = None  # for files that state none
    checksums: dict[str, str] = field(default_factory=dict)  # filled in: the path as written, and its SHA-256
    receipts: dict[str, Receipt] = field(default_factory=dict)  # filled in: by the scenario key of each source
    accounts: dict[str, dict[str, Any]] = field(default_factory=dict)  # filled in: as a receipt's summary, of no source

    def summaries(self, deepest: float) -> dict[str, dict[str, Any]]:
        """What was understood of all input, by its scenario key."""
        return self.accounts | {key: receipt.summary(deepest) for key, receipt in self.receipts.items()}

    def path(self, name: str) -> Path:
        """An input file, relative to the scenario. It is noted, so that results name it and a cluster is sent it."""
        path = self.folder / name.replace("\\", "/")
        self.checksums[name] = checksum(path, signature(path))
        return path


class ConstantSource(Adjustment):
    """One value, written so that it can be adjusted."""

    value: Any = option(REQUIRED, "the value, with its unit")


class ProfileSource(Adjustment):
    """Values at a few depths, constant in time."""

    depth: Annotated[list[float], BeforeValidator(as_list)] = parameter(
        REQUIRED, "m", "depths below the surface", (0, 12000)
    )
    values: Annotated[list[Any], BeforeValidator(as_list)] = option(REQUIRED, "one value for each depth")
    unit: Text | None = option(None, "unit of the values")


class MonthlySource(Adjustment):
    """The means of the months of a typical year, which repeats."""

    months: Annotated[list[Any], BeforeValidator(as_list)] = option(REQUIRED, "twelve values, from January on")
    unit: Text | None = option(None, "unit of the values")


class _Loaded(NamedTuple):
    shaped: Shaped
    signatures: dict[str, Signature]
    checksums: dict[str, str]


_loaded: OrderedDict[object, tuple[FileSource, _Loaded]] = OrderedDict()


def load_series(source: object, quantity: Quantity, context: SourceContext, *, contents: Contents = None) -> Series:
    """The values of a source in `quantity.unit`, checked, and covering the run.

    `contents` lets plankton be given in another substance; see `units.conversion`.
    """
    series, facts, stated_unit = _load(source, quantity, context, contents)
    receipt = Receipt(quantity, series, context.start, context.stop, facts, stated_unit, contents)
    context.receipts[current_key() or quantity.name] = receipt
    return series


def _load(
    source: object, quantity: Quantity, context: SourceContext, contents: Contents
) -> tuple[Series, dict[str, str], str]:
    """With the facts for its receipt, and the unit that it came in."""
    if isinstance(source, list | tuple) or source is None:
        raise InputError(
            "this is not a source",
            "Give a value with its unit, {depth: [...], values: [...], unit: ...} or {file: ..., column: ...}.",
        )
    if not isinstance(source, Mapping):
        value = _constant(source, Adjustment(), quantity, contents)
        return Series.constant(value), {"given": str(source)}, split_value(source)[1]
    keys = {str(key).lower() for key in source}
    if keys and keys <= Adjustment.model_fields.keys():
        remedy = f"Give {quantity.name} a source here first, such as a value or a file, or check the key."
        raise InputError("there is no source to adjust", remedy)
    if "value" in keys and not keys & {"file", "values", "depth"}:
        constant = ConstantSource.parse(source)
        value = _constant(constant.value, constant, quantity, contents)
        return Series.constant(value), _given(str(constant.value), constant), split_value(constant.value)[1]
    if "file" not in keys and keys & {"values", "depth"}:
        profile = ProfileSource.parse(source)
        given = f"values at {show_count(len(profile.depth), 'depth')}" + (
            f", in {profile.unit}" if profile.unit else ""
        )
        series = _profile(profile, quantity, contents)
        return series, _given(given, profile), split_value(profile.values[0])[1] or profile.unit or ""
    if "file" not in keys and "months" in keys:
        shaped = _monthly(MonthlySource.parse(source), quantity, context, contents)
    else:
        shaped, _, checksums = _load_cached(source, quantity, context, contents)
        context.checksums.update(checksums)
    for note in shaped.notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    return shaped.series, shaped.facts, shaped.stated_unit


def _given(text: str, source: Adjustment) -> dict[str, str]:
    return {"given": ", ".join(filter(None, [text, show_adjustment(source)]))}


def _constant(written: object, source: Adjustment, quantity: Quantity, contents: Contents) -> float:
    number, unit = split_value(written)
    refuse_photons(unit, quantity)
    value = float(conversion_to(quantity, unit, contents)(number)) if unit else to_number(written, quantity.unit)
    if show_adjustment(source):
        return float(adjusted(value, source, quantity, unit, contents))
    check_constant(value, written, quantity)
    return value


def _profile(source: ProfileSource, quantity: Quantity, contents: Contents) -> Series:
    if quantity.kind == "surface":
        raise InputError(
            f"{quantity.name} has one value for the whole column", "Give a value or a series.", key="depth"
        )
    if len(source.values) != len(source.depth) or not source.depth:
        cause = f"there are {len(source.depth)} depths and {len(source.values)} values"
        raise InputError(cause, "Give one value for each depth.", key="values")
    if len(set(source.depth)) < len(source.depth):
        raise InputError("a depth is given twice", "Give each depth once.", key="depth")
    if source.unit:
        with under("unit"):
            conversion_to(quantity, source.unit, contents)
    values = []
    with nullcontext() if show_adjustment(source) else under("values"):
        for given in source.values:
            written = given if split_value(given)[1] or not source.unit else f"{given} {source.unit}"
            values.append(_constant(written, source, quantity, contents))
    order = np.argsort(source.depth)
    return Series(np.zeros(1), np.array(source.depth)[order], np.array([values])[:, order])


def _monthly(source: MonthlySource, quantity: Quantity, context: SourceContext, contents: Contents) -> Shaped:
    """Just as a table of them would be read."""
    if len(source.months) != len(_MID_MONTHS):
        cause = f"there are {show_count(len(source.months), 'value')}"
        raise InputError(cause, "Give twelve, from January to December.", key="months")
    with under("months"):
        numbers, units = zip(*map(split_value, source.months), strict=True)
    if any(units):
        raise InputError("a value has a unit of its own", "Give plain numbers, and one unit under unit.", key="months")
    unit = source.unit or quantity.unit
    records = Records(Path(MONTHLY_MEANS), quantity.name, unit, _MID_MONTHS, np.array(numbers, float))
    options = _AS_MONTHS.model_copy(update={name: getattr(source, name) for name in Adjustment.model_fields})
    shaped = shape(records, options, quantity, (context.start, context.stop), contents, [records.file.name])
    given = "means of twelve months" + f", in {source.unit}" * bool(source.unit)
    place = f"{MONTHLY_MEANS} of {current_key() or quantity.name}"  # since no file tells such sources apart
    notes = [note.replace(f"{MONTHLY_MEANS}, {quantity.name}", place, 1) for note in shaped.notes]
    return shaped._replace(facts=_given(given, source), notes=tuple(notes))


def _load_cached(written: Mapping[Any, Any], quantity: Quantity, context: SourceContext, contents: Contents) -> _Loaded:
    period = context.start, context.stop, context.time_zone
    anywhere: tuple[object, ...] = repr(written), repr(quantity), repr(contents), context.folder, period
    here = *anywhere, context.latitude, context.longitude
    key = anywhere if anywhere in _loaded else here
    source, loaded = _loaded.pop(key, None) or (FileSource.parse(written), None)
    paths = expand(source.file, context.folder)
    signatures: dict[str, Signature] = {name: signature(path) for name, path in paths.items()}
    if loaded is None or loaded.signatures != signatures:
        key = here if any(map(may_hold_a_grid, paths.values())) else anywhere
        defaults = Defaults(context.time_zone, context.latitude, context.longitude, quantity.name)
        records = load_records(list(paths.values()), source, defaults)
        try:
            shaped = shape(records, source, quantity, (context.start, context.stop), contents, list(paths))
        except InputError as error:
            error.file = error.file or records.file
            raise
        for array in (shaped.series.times, shaped.series.depths, shaped.series.values):
            array.flags.writeable = False  # every later caller gets the same arrays
        loaded = _Loaded(shaped, signatures, {name: checksum(path, signatures[name]) for name, path in paths.items()})
        while (
            len(_loaded) >= _CACHE_ENTRIES
            or sum(old.shaped.series.values.nbytes for _, old in _loaded.values()) > _CACHE_BYTES
        ):
            _loaded.popitem(last=False)
    _loaded[key] = source, loaded
    return loaded
