"""Reading the columns of operations and orders, some of which the user may never have meant."""

import re
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import TypeVar

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.rules.settings import PlanSettings
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.amounts import read_amounts
from distsched.formats.tables.dates import is_date, is_near, read_dates, serial_dates
from distsched.formats.tables.headers import unit
from distsched.formats.tables.lengths import Length, length, read_lengths, settle_mark, unit_column
from distsched.formats.tables.numerals import MARKS, Number, is_clock, number
from distsched.formats.tables.table import Table
from distsched.model.clock import MAX_YEARS
from distsched.model.errors import InputError

Moment = Length | datetime
"""A point in time: a length from the plan's start, or a date."""
Value = TypeVar("Value")
Grouped = TypeVar("Grouped", bound=Hashable)

PLAIN_TIMES = ("duration", "release", "shipping")
"""The time columns of the plain job shop. No other column may change how they are read."""
WORK = ("setup", "duration", "piece time")
WAITS = ("wait", "move")
"""The columns whose times add up to the wait after a step."""
STARTS = ("release", "earliest")
ONE_STEP = 'To hold back one step only, put the time in a column "earliest".'
COMPACT_DATE = re.compile(r"20\d\d(0[1-9]|1[0-2])[0-3]\d")
SERIALS = 43_000, 55_000
"""A spreadsheet's numbers for the days from 2017 to 2050."""


@dataclass
class Columns:
    """A table of operations or orders, with all that is needed to read its values."""

    table: Table
    settings: PlanSettings
    decimal: str | None
    asked: Collection[str]
    """The columns that the user has asked for, in one way or another."""
    owner: Callable[[int], str] = lambda index: "it"
    """Says whose the row at an index is, for a message."""

    def attempt(self, column: str, read: Callable[[], Value], otherwise: Value) -> Value:
        """What `read` makes of a column, or `otherwise` if it is missing or has to be left out."""
        if column not in self.table.columns:
            return otherwise
        return self.table.attempt(column, read, otherwise) if self.is_tentative(column) else read()

    def is_tentative(self, column: str) -> bool:
        """Whether a fault only leaves the column out: an export may hold anything under "Due"."""
        table, column = self.table, "unit" if column.endswith(" unit") else column
        spec = table.spec
        if column in self.asked or column in spec.chosen or column in spec.required:
            return table.is_spare(column)
        return column in (*spec.lenient, *spec.spare) or column in table.loose

    def each(self, column: str, read: Callable[[str], list[Value | None]]) -> list[Value | None]:
        """A column's value in each row, or all None if it is missing or left out."""
        return self.attempt(column, lambda: read(column), [None] * len(self.table.rows))

    def once(
        self, column: str, read: Callable[[str], list[Value | None]], keys: Sequence[Grouped]
    ) -> dict[Grouped, Value]:
        """A column's value for each key, such as a job. Any of its rows may give it."""
        return self.attempt(column, lambda: self._agreed(column, read(column), keys), {})

    def names(self, column: str) -> list[str | None]:
        return [name or None for name in self.table.names(column, required=False)]

    def amounts(self, column: str) -> list[Number | None]:
        return read_amounts(self.table, column, self.mark(column), self.owner)

    def lengths(self, column: str, table: Table | None = None) -> list[Length | None]:
        units = unit_column(self.table, column)
        self.attempt(units, lambda: self._check_units(units, column), None)
        return read_lengths(table or self.table, column, self.mark(column), self.owner)

    def moments(self, column: str) -> list[Moment | None]:
        """A column of dates, of times from the plan's start, or of both."""
        table, cells = self.table, self.table.cells(column)
        distinct = set(cells) - {""}
        is_compact = all(COMPACT_DATE.fullmatch(as_text(cell)) for cell in distinct)
        may_be_dated = self.settings.start or self.is_tentative(column)
        dates = distinct if is_compact and may_be_dated else set(filter(is_date, distinct))
        if self.settings.start:  # What is neither, such as ASAP, is better mended as a date.
            dates |= {cell for cell in distinct if not any(length(cell, m) for m in MARKS)}
            dates |= set() if column in table.units else serial_dates(distinct, self.settings.start)
        if not dates:
            self._warn_of_hidden_dates(column, distinct)
            return list(self.lengths(column))
        if self.settings.start is None:
            index = next(index for index, cell in enumerate(cells) if cell in dates)
            table.problems.fail(
                table.rows[index],
                f"{self.owner(index)} has the date {quoted(cells[index])} for its {column}, but "
                'the plan has no start. Give one, as in --start "2027-01-04 06:00".',
            )
        dated = read_dates(
            table.part(column, dates.__contains__),
            column,
            end_of_day=column == "due",
            order=self.settings.dates,
            optional=True,
        )
        for index, moment in enumerate(dated if column in STARTS else ()):
            if moment and moment.year - self.settings.start.year >= MAX_YEARS:
                table.fault(
                    index,
                    f"{self.owner(index)} has {column} {quoted(as_text(cells[index]))}, so it "
                    "never begins. Give a real date, a blank if it can begin now, or leave it out.",
                )
        counted = self.lengths(column, table.part(column, lambda cell: cell not in dates))
        for row, cell in table.times[column].values():
            warn(
                f"{table.name}, row {row}: {column} {quoted(as_text(cell))} stands among dates, "
                "but is read as a time from the plan's start."
            )
        return [one or other for one, other in zip(dated, counted, strict=True)]

    def mark(self, column: str) -> str:
        """The decimal mark. Other columns are asked only where the plain times leave it open."""
        if self.decimal:
            return self.decimal
        table = self.table
        own = {*(c for c in PLAIN_TIMES if c not in table.loose), "duration", column}
        try:
            return settle_mark(table.apart(), sorted(own))
        except InputError:
            return settle_mark(table, sorted({*own, *table.spec.timed, "quantity", "weight"}))

    def _warn_of_hidden_dates(self, column: str, cells: set[Cell]) -> None:
        """Warn of times that may be dates which lost their format, or times of day."""
        start, (low, high) = self.settings.start, SERIALS
        if not cells or not (start or self.is_tentative(column)):
            return
        values = [number(cell, ".") or number(cell, ",") or 0 for cell in cells]
        if all(map(is_clock, cells)):
            is_doubtful = start and start.time() != time.min and max(values) <= 24 * 60
            doubt = "a time of day, put its date before it" if is_doubtful else ""
        else:
            is_doubtful = low < min(values) and max(values) < high
            if start:  # As in "46,510", or beside a stray 5.
                days = (max(number(cell, mark) or 0 for mark in MARKS) for cell in cells)
                near = sum(is_near(day, start) for day in days)
                is_doubtful = column not in self.table.units and 2 * near >= len(cells)
            doubt = "a spreadsheet's date, format the column as dates" if is_doubtful else ""
        if doubt:
            warn(
                f"{self.table.name}: column {quoted(self.table.headers[column])} is read as times "
                f"from the plan's start. If {quoted(min(map(as_text, cells)))} is {doubt}."
            )

    def _agreed(
        self, column: str, values: list[Value | None], keys: Sequence[Grouped]
    ) -> dict[Grouped, Value]:
        table, cells = self.table, self.table.columns[column]
        firsts: dict[Grouped, tuple[int, Value]] = {}
        for index, (key, value) in enumerate(zip(keys, values, strict=True)):
            if value is not None and firsts.setdefault(key, (index, value))[1] != value:
                first = firsts[key][0]
                table.fault(
                    index,
                    f"{self.owner(index)} has {column} {quoted(as_text(cells[index]))}, but "
                    f"{quoted(as_text(cells[first]))} in row {table.rows[first]}. "
                    "Give it once, or the same on every row."
                    + f" {ONE_STEP}"
                    * (column == "release"),
                )
        return {key: value for key, (_, value) in firsts.items()}

    def _check_units(self, units: str, column: str) -> None:
        table = self.table
        unknown = {c for c in set(table.cells(units)) if c != "" and not unit(as_text(c))}
        if units == "unit" and table.has("quantity") and self.is_tentative(units):
            unknown |= {"m", "M"} & set(table.cells(units))  # The quantity may be in metres.
        for index, cell in enumerate(table.cells(units) if unknown else ()):
            if cell in unknown and table.columns[column][index] != "":
                table.fault(
                    index, f"{quoted(cell)} is no clear unit of time. Write one such as min or h."
                )
