"""Columns of numbers that are not times: quantities, weights and percentages."""

import re
from collections.abc import Callable

from distsched.formats.files.sheet import Cell, Measure, as_text
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import Number, is_clock, narrowed, number
from distsched.formats.tables.table import Table

MOST = {"spread": 1_000, "efficiency": 100_000}
MOST_OTHERWISE = 10**9
DIVISORS = ("per", "batch", "efficiency")
"""The columns in which zero makes no sense."""
LABEL = re.compile(r"\s*%$|\s+[^\W\d_]+\.?$")
"""What may follow a number, as in 20% or 100 pcs."""


def read_amounts(
    table: Table, column: str, mark: str, owner: Callable[[int], str] = lambda index: "it"
) -> list[Number | None]:
    """Each row's number, or None for a blank or a fault. 20% is 20, also in a workbook."""
    most = MOST.get(column, MOST_OTHERWISE)
    least = "above 0 and up" if column in DIVISORS else "from 0"

    def read(cell: Cell) -> Number | None:
        amount = _amount(cell, mark, most)
        return amount if amount or column not in DIVISORS else None

    return table.values(
        column,
        read,
        lambda index, cell: (
            f"{owner(index)} has {column} {quoted(as_text(cell))}. "
            f"Write a number {least} to {most:,}, such as 2{mark}5."
        ),
    )


def _amount(cell: Cell, mark: str, most: int) -> Number | None:
    if is_clock(cell):
        return None
    value = number(LABEL.sub("", narrowed(cell[:100])) if isinstance(cell, str) else cell, mark)
    if value and isinstance(cell, Measure) and cell.label == "%":
        value *= 100
    return value if value is not None and 0 <= value <= most else None
