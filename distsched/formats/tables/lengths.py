"""Lengths of time as people write them: 90, 1:30, 1,5 h or 1h 30m."""

import re
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, Measure, Unusable, as_text
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.headers import GAP, unit
from distsched.formats.tables.numerals import (
    LONGEST,
    MARKS,
    Number,
    both_readings,
    decimal_mark,
    is_clock,
    narrowed,
    number,
)
from distsched.formats.tables.table import Sample, Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.limits import MAX_TICKS

SECONDS: dict[str, Number] = {
    "milliseconds": Fraction(1, 1000),
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": 86_400,
    "weeks": 604_800,
}
NO_STEP_TIMES = ("release", "earliest", "due", "shipping")
"""Columns that say nothing of how long a step takes, so the unit of its row is not theirs."""
PART = re.compile(r"(\d[\d.,]*)\s*([^\W\d_]+)\.?\s*")


class Length(NamedTuple):
    """A length of time. A plain number has no unit of its own, and zero needs none."""

    value: Number
    unit: str | None = None

    def to(self, unit: str | None) -> Number:
        """The value in another unit. A plain number is taken to be in that unit already."""
        if unit is None or self.unit in (None, unit):
            return self.value
        return self.value * Fraction(SECONDS[str(self.unit)], SECONDS[unit])


def length(cell: Cell, mark: str) -> Length | None:
    """A cell's length of time, or None. 1:30 and any other mixture of units come in minutes."""
    if (value := number(cell, mark)) is not None:
        label = cell.label if isinstance(cell, Measure) else "min" * is_clock(cell)
        return Length(value, meaning("units", label) if label else None)
    parts = []
    for numeral, word in _parts(cell):
        value, named = number(numeral, mark), meaning("units", word)
        if value is None or named is None:
            return None
        parts.append(Length(value, named))
    if len(parts) > 1:
        return Length(sum(part.to("minutes") for part in parts), "minutes")
    return parts[0] if parts else None


def read_lengths(
    table: Table, column: str, mark: str, owner: Callable[[int], str] = lambda index: "it"
) -> list[Length | None]:
    """Each row's length, in the column's unit unless it has its own. A blank or a fault is None.

    Faults go to the table's problems. `owner` says whose the row at an index is: `job "A"`.
    """

    def read(cell: Cell) -> Length | None:
        found = length(cell, mark)
        return found if found and 0 <= found.value <= MAX_TICKS else None

    @cache
    def with_unit(found: Length | None, stated: Cell) -> Length | None:
        if not found:
            return None
        named = found.unit or unit(as_text(stated)) or table.units.get(column)
        return Length(found.value, named if found.value else None)

    if _names_working_days(header := table.headers.get(column, "")):
        remedy = _working_days_remedy(column)
        warn(f"{table.name}: column {quoted(header)} is not read as working days. {remedy}")
    bare = table.values(column, read, lambda at, c: f"{owner(at)} has {_fault(column, c, mark)}")
    lengths = list(map(with_unit, bare, table.cells(unit_column(table, column))))
    samples = table.times[column] = {}
    for found in dict.fromkeys(lengths):
        if found and found.value and found.unit not in samples:
            index = lengths.index(found)
            samples[found.unit] = Sample(table.rows[index], table.columns[column][index])
    return lengths


def unit_column(table: Table, column: str) -> str:
    """The column that gives each row's unit for this one. It need not be there."""
    own = f"{column} unit"
    return own if own in table.columns or column in (*table.units, *NO_STEP_TIMES) else "unit"


def settle_mark(table: Table, columns: Iterable[str]) -> str:
    """The decimal mark of these columns. A file that leaves it open is refused."""
    lists = [table.columns.get(column, []) for column in columns]
    numerals = chain.from_iterable(map(_numerals, dict.fromkeys(chain(*lists))))
    mark, doubtful = decimal_mark(numerals, decimal_point=table.decimal_point)
    if doubtful:
        rows = zip(table.rows, *filter(None, lists), strict=True)
        table.problems.fail(
            next(row for row, *cells in rows if any(doubtful in _numerals(c) for c in cells)),
            f"{both_readings(doubtful)}, and no other number tells which. "
            "Give the decimal mark with --decimal point or --decimal comma.",
        )
    return mark


def _numerals(cell: Cell) -> list[Cell]:
    return [numeral for numeral, _ in _parts(cell)] or [cell]


def _parts(cell: Cell) -> Iterator[tuple[str, str]]:
    """The numbers and words of 1h 30m."""
    if isinstance(cell, str) and len(cell) <= LONGEST and not PART.sub("", text := narrowed(cell)):
        yield from PART.findall(text)


def _names_working_days(text: str) -> bool:
    words = GAP.split(re.sub(r"\d", " ", text[:LONGEST]).strip(" .)]"))
    return any(meaning("labels", " ".join(words[-n:])) == "working days" for n in (1, 2))


def _working_days_remedy(column: str) -> str:
    if column in ("wait", "move", "shipping"):
        return (
            "That time passes by the clock, weekends too. For working days, add a step of so many "
            'hours on a machine whose count is "unlimited", and give it shifts of its own.'
        )
    return "Working days differ in length. Give hours, or for a release or due date, the date."


def _fault(column: str, cell: Cell, mark: str) -> str:
    if isinstance(cell, Unusable):
        return f"{cell} for its {column}. {cell.remedy}"
    found = f"{column} {quoted(as_text(cell))}"
    if value := length(cell, mark):
        rule = "must be zero or more" if value.value < 0 else "must have at most 18 digits"
        return f"{found}. {'Durations' if column == 'duration' else 'Times'} {rule}."
    if any(length(cell, other) for other in MARKS):
        return (
            f"{found}, but this file is read with a decimal {MARKS[mark]}. "
            "Write all numbers in one way, or set --decimal."
        )
    if _names_working_days(as_text(cell)):
        return f"{found}. {_working_days_remedy(column)}"
    return f"{found}. Write a number such as 1{mark}5, or a time such as 1:30 or 90 min."
