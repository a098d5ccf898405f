"""The columns that say whether, and between which dates, a row of shifts holds."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import TypeVar

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.rules.calendar.grid import mark
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import NEVER, read_dates
from distsched.formats.tables.numerals import Number, number
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.formats.tables.weekdays import is_weekday
from distsched.model.clock import SECOND

Value = TypeVar("Value")


def if_readable(table: Table, read: Callable[[Table], list[Value]], *columns: str) -> list[Value]:
    """What `read` makes of optional columns. If they have faults, it reads the table without them.

    An export may hold anything under such a header, so only one that --column named is an error.
    """
    present = [column for column in columns if column in table.columns]
    if present and not table.spec.chosen.keys() & present:
        found: list[Value] = table.attempt(present[0], partial(read, table), [])
        if found:
            return found
        for column in present:
            table.drop_column(column, "it cannot be read")
    return read(table)


def switched_off(table: Table) -> set[int]:
    """The indices of the rows that a column such as "Enabled" or "Archived" switches off."""
    enabled, disabled = (
        if_readable(table, partial(_marks, column=column), column)
        for column in ("enabled", "disabled")
    )
    off = None if set(enabled) == {"yes", None} else "no"  # Among ticks, a blank is a no.
    pairs = enumerate(zip(enabled, disabled, strict=True))
    return {index for index, (one, other) in pairs if one == off or other == "yes"}


def validities(table: Table, order: str | None) -> list[tuple[date, date]]:
    """The first and the last day on which each row holds."""

    def firsts(table: Table) -> list[date]:
        begins = read_dates(table, "valid from", order=order, optional=True)
        return [begin.date() if begin else date.min for begin in begins]

    def with_lasts(table: Table, firsts: list[date]) -> list[tuple[date, date]]:
        ends = read_dates(table, "valid to", order=order, end_of_day=True, optional=True)
        lasts = [
            (end - SECOND).date() if end and end.year < NEVER.year else date.max for end in ends
        ]
        found = list(zip(firsts, lasts, strict=True))
        for index, (first, last) in enumerate(found):
            if last < first:
                table.fault(index, f"it is valid from {first}, but only to {last}. Mend one.")
        return found

    read = partial(with_lasts, firsts=if_readable(table, firsts, "valid from"))
    return if_readable(table, read, "valid to")


def break_rows(table: Table) -> set[int]:
    """The indices of the rows that are breaks: by their kind in Odoo, or a value 0 in frePPLe."""
    kinds = [as_text(cell) for cell in table.cells("kind")]
    meant = {kind: _kind(kind) for kind in set(kinds)}
    if "off" in meant.values():  # A row called "Holiday" may as well be work on a holiday.
        index = next(index for index, kind in enumerate(kinds) if meant[kind] == "off")
        warn(
            f"{table.name}, row {table.rows[index]}: the hours of {quoted(kinds[index])} are read "
            'as working time. For time off, write "break" there, or use a closure.'
        )
    if "break" not in meant.values():
        table.drop_column("kind")
    values = numbers(table, "value")
    if set(values) - {None, 0, 1}:
        table.drop_column("value", "only 0 counts, as no working time")
    pairs = enumerate(zip(kinds, values, strict=True))
    return {index for index, (kind, value) in pairs if meant[kind] == "break" or value == 0}


def numbers(table: Table, column: str) -> list[Number | None]:
    """A column's numbers. A blank is None."""

    def read(table: Table) -> list[Number | None]:
        return table.values(
            column,
            lambda cell: number(as_text(cell).replace(",", "."), "."),
            lambda _, cell: f"{column} {quoted(as_text(cell))} is not a number. Write 1 or 0.",
        )

    return if_readable(table, read, column)


def _marks(table: Table, column: str) -> list[str | None]:
    return table.values(
        column,
        lambda cell: mark(as_text(cell)),
        lambda _, cell: f"{column} {quoted(as_text(cell))} is not clear. Write yes or no.",
    )


def _kind(text: str) -> str | None:
    """What a name such as "Break 2" or "Monday Lunch" stands for in words/shifts.toml."""
    rest = " ".join(word for word in text.split() if not (is_weekday(word) or word.isdigit()))
    return meaning("marks", text, "shifts") or meaning("marks", rest, "shifts")
