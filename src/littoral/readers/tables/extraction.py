"""One variable of a table as records."""

import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY, converts
from littoral.readers.options import ReadOptions
from littoral.readers.series.records import LeftOut, Records, show_count
from littoral.readers.series.stated_units import is_energy
from littoral.readers.tables import labels, lookup
from littoral.readers.tables.column_units import in_one_unit
from littoral.readers.tables.depth_columns import choose_depth, read_depths
from littoral.readers.tables.numbers import parse_measurements
from littoral.readers.tables.placing import with_depths
from littoral.readers.tables.sheet import Column, Sheet
from littoral.readers.tables.time_choice import choose_time
from littoral.readers.tables.time_columns import said_of
from littoral.readers.tables.time_parts import Roles
from littoral.readers.tables.times import Times, read_times
from littoral.readers.tables.undated import account_for_undated
from littoral.readers.tables.unit_choice import Given


class Extraction:
    """A sheet with the roles of its columns worked out. A role that is in doubt is refused only once it is needed."""

    def __init__(self, sheet: Sheet, options: ReadOptions, default_zone: str | None = None) -> None:
        self.sheet, self.options, self.default_zone = sheet, options, default_zone
        self._doubts: dict[str, InputError] = {}
        self._roles = [self._find_roles(part) for part in sheet.parts or [sheet]]
        taken = {column for roles in self._roles for column in roles.values()}
        self.time_columns = [it for it in sheet.columns if taken & {it, *it.sources.values()}]
        self.has_time = bool(taken or self._doubts or options.time) or sheet.times is not None
        try:
            self._depth_columns = choose_depth(sheet, options)
        except InputError as error:
            if options.depth_column:
                raise
            self._doubts["depth"], self._depth_columns = error, []
        self.depth = next(iter(self._depth_columns), None)
        self.values = lookup.value_columns(sheet, [*self.time_columns, self.depth])
        self.long_form = lookup.long_form(sheet)

    def _find_roles(self, part: Sheet) -> Roles:
        options = self.options
        if options.time and (options.time_column or options.date_format or options.time_origin):
            raise part.error(None, "time is for all rows, so no column gives it", "Remove one or the other.", "time")
        if options.time or (part.times is not None and not options.time_column):
            return {}
        try:
            return choose_time(part, options)
        except InputError as error:
            if options.time_column:
                raise
            self._doubts["time"] = error
            return {}

    @cached_property
    def times(self) -> Times:
        if "time" in self._doubts:
            raise self._doubts["time"]
        is_casts = self.depth is not None or "depth" in self._doubts
        return read_times(self.sheet, self._roles, self.options, self.default_zone, is_casts)

    @cached_property
    def passing(self) -> Array:
        """Which rows pass the filter."""
        return lookup.filter_rows(self.sheet, self.options.where, self.times.continued if self.has_time else None)

    def undated(self, columns: list[Column], keep: Array) -> tuple[list[LeftOut], list[str]]:
        """Counts and warnings for the rows without a time, or an error if they hold values that must not be lost."""
        return account_for_undated(self.sheet, self._roles, self.times, columns, keep, self.options)

    def depths(self, rows: Array) -> Array | None:
        if "depth" in self._doubts:
            raise self._doubts["depth"]
        return read_depths(self.sheet, self._depth_columns, rows, self.options) if self.depth else None

    def records(self, wanted: str | int | None) -> Records:
        sheet, times = self.sheet, self.times
        column, name, keep = self._choose(wanted)
        undated, notes = self.undated([column], keep)
        is_dated = ~np.isnan(times.seconds)
        rows = np.flatnonzero(keep & is_dated)
        records = self.measurements(column, name, rows, self.options.unit)
        has_value = ~np.isnan(records.values)
        if not has_value.any():
            cause = " ".join([f"'{name}' has no values in rows with a time.", *records.notes])
            raise sheet.error(None, cause, "Choose another column or filter.", "column")
        others = [
            (~self.passing & is_dated, "not chosen by where"),
            (self.passing & ~keep & is_dated, "of other variables"),
        ]
        filtered = [LeftOut(int(it.sum()), why, int(sheet.lines[np.argmax(it)])) for it, why in others if it.any()]
        notes += self._absence_notes(column, rows) + self._station_notes(rows[has_value])
        records = replace(
            records,
            times=times.seconds[rows],
            notes=(*sheet.notes, *times.notes, *records.notes, *notes),
            time_column=times.source,
            time_zone=times.zone,
            left_out=(*sheet.left_out, *undated, *filtered),
        )
        if times.lengths is not None:
            records = _over_intervals(records, times.lengths[rows])
        records, rows = records.without(~has_value, "without a value"), rows[has_value]
        if column is self.depth:
            return records
        return with_depths(records, self.depths(rows), self.depth, sheet, column, rows, self.options)

    def measurements(self, column: Column, name: str, rows: Array, given: str | None = None) -> Records:
        """The numbers of a column in one unit, with what the sheet says of them, but as yet without times.

        `given` is the user's unit, which counts only where the table's is lacking or in doubt.
        """
        values, notes = parse_measurements(self.sheet, column, rows, self.options)
        unit = in_one_unit(self.sheet, column, rows, values, Given("unit", given, self.options.override_unit))
        if self.long_form and column is self.long_form[1]:  # the variable's name stands for a header
            unit = labels.with_substance(unit, name) if unit else labels.split_header(name)[1]
        if not unit and column.name:
            unit = labels.known_unit(self.sheet.stated(rf"{re.escape(column.name)}[ _]units?"))
        if not unit and lookup.measured(self.values) == [column]:
            unit = labels.known_unit(self.sheet.stated("units?|enhe[td]"))
        if scaling := labels.stated_scaling(column.header):
            if given is None:
                cause = f"'{scaling}' in '{column.label}' does not say which way the numbers are scaled"
                raise self.sheet.error(
                    None, cause, f"Add their unit with its factor, as in unit: 0.1 {unit or 'm'}.", "unit"
                )
            unit = ""
        if given and labels.is_mere_letter(column.header, unit) and not converts(unit, given):
            name, unit = column.header, ""
        is_sum = is_energy(unit) or is_energy(given or "")
        return Records(
            self.sheet.file,
            name,
            unit,
            np.zeros(len(rows)),
            values,
            lines=self.sheet.lines[rows],
            notes=tuple(notes),
            description=column.description,
            accumulated_over=_period(f"{name} {said_of(column)}") if is_sum else None,
            is_instrument_log=self.sheet.is_instrument_log,
            column=column.label,
        )

    def _choose(self, wanted: str | int | None) -> tuple[Column, str, Array]:
        """The column, the name of the variable, and the rows that hold it."""
        sheet, keep = self.sheet, self.passing
        if self.long_form and isinstance(wanted, str) and not lookup.matches(sheet, wanted) and not wanted.isdigit():
            names, column = self.long_form
            try:
                return column, wanted, keep & lookup.filter_rows(sheet, {str(names.header): wanted})
            except InputError as error:
                error.cause, error.key = f"there is no column or variable '{wanted}'", "column"
                raise
        if wanted is None:
            column = self.long_form[1] if self.long_form else self._only_column()
        else:
            column = lookup.find_column(sheet, wanted, "column", self.values)
        if self.long_form is None or column is not self.long_form[1]:
            return (
                column,
                column.name or f"column {self.values.index(column) + 1 if column in self.values else wanted}",
                keep,
            )
        variables = lookup.contents(self.long_form[0], np.flatnonzero(keep & ~np.isnan(self.times.seconds)))
        if len({labels.plain(variable) for variable in variables}) > 1:
            cause = f"'{column.header}' holds several variables: {', '.join(variables[:20])}"
            raise sheet.error(None, cause, f"Choose one, as in column: {variables[0]}.", "column")
        return column, variables[0] if variables else column.name, keep

    def _only_column(self) -> Column:
        candidates = self.values if len(self.values) == 1 else lookup.measured(self.values)
        if len(candidates) == 1:
            return candidates[0]
        if not candidates:
            raise self.sheet.error(None, "the table has no column of numbers", "Check that it is the right file.")
        names = ", ".join(column.name or str(self.values.index(column) + 1) for column in candidates[:40])
        raise self.sheet.error(
            None, "the table has several columns of values", f"Add column with one of: {names}.", "column"
        )

    def _absence_notes(self, column: Column, rows: Array) -> list[str]:
        owners = self.sheet.part_of_rows()[rows] if self.sheet.parts else np.zeros(0, int)
        lacking = owners[~np.isin(owners, list(column.sources))]
        if not len(lacking):
            return []
        for other in lookup.measured(self.values):
            if (own := set(other.sources) & set(lacking.tolist())) and not other.sources.keys() & column.sources.keys():
                cause = f"this header has no '{column.name}', but '{other.label}', which may be the same"
                remedy = "Give both the same name and a known unit, or choose one table with header_line."
                line = self.sheet.parts[min(own)].top
                raise InputError(cause, remedy, file=self.sheet.file, line=line, key="header_line")
        line = self.sheet.parts[lacking[0]].top
        return [f"the header on line {line} has no '{column.name}'; {show_count(len(lacking), 'row')} left out."]

    def _station_notes(self, rows: Array) -> list[str]:
        column = lookup.station_column(self.sheet)
        stations = lookup.contents(column, rows) if column else []
        chosen = [it for name, it in self.options.where.items() if column in lookup.matches(self.sheet, name)]
        if column is None or len(stations) <= max((np.size(it) for it in chosen), default=1):
            return []
        return [
            f"the rows come from {len(stations)} places ({', '.join(stations[:8])}), which are read as one."
            f" Choose with where: {{{column.header}: {stations[0]}}}."
        ]


def _over_intervals(records: Records, lengths: Array) -> Records:
    """Daily sums over a month may be their mean or their total, so the user must then give the period."""
    records = replace(records, bounds=np.column_stack([records.times, records.times + lengths]))
    if records.accumulated_over and not np.allclose(lengths, records.accumulated_over, rtol=0.05):
        return replace(records, accumulated_over=None, is_mean=True)
    return records


def _period(description: str) -> float | None:
    """The period of a sum, if the file names it."""
    periods = {3600.0: r"hourly|per hour|uurvak|stundensumme", SECONDS_PER_DAY: r"daily|per day|etmaal|tagessumme"}
    named = [seconds for seconds, words in periods.items() if re.search(words, description.lower())]
    return named[0] if len(named) == 1 else None
