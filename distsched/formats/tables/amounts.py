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
COUNTS = ("quantity", "per", "batch", "send ahead", "pieces done")
"""The columns that count pieces, in which a share makes no sense."""
LABEL = re.compile(r"\s*%$|\s+[^\W\d_]+\.?$")
"""What may follow a number, as in 20% or 100 pcs."""


def read_amounts(
    table: Table, column: str, mark: str, owner: Callable[[int], str] = lambda index: "it"
) -> list[Number | None]:
    """Each row's number, or None for a blank or a fault. 20% is 20, also in a workbook."""
    most = MOST.get(column, MOST_OTHERWISE)
    least = "above 0 and up" if column in DIVISORS else "from 0"

    def read(cell: Cell) -> Number | None:
        amount = None if column in COUNTS and is_share(cell) else _amount(cell, mark, most)
        return amount if amount or column not in DIVISORS else None

    def fault(index: int, cell: Cell) -> str:
        if column in COUNTS and is_share(cell):
            return f"{owner(index)} has {column} in per cent. Write a number of pieces."
        return (
            f"{owner(index)} has {column} {quoted(as_text(cell))}. "
            f"Write a number {least} to {most:,}, such as 2{mark}5."
        )

    return table.values(column, read, fault)


def is_share(cell: Cell) -> bool:
    """Whether a cell is written, or in a workbook shown, in per cent."""
    label = cell.label if isinstance(cell, Measure) else cell
    return isinstance(label, str) and label.endswith("%")


def _amount(cell: Cell, mark: str, most: int) -> Number | None:
    if is_clock(cell):
        return None
    value = number(LABEL.sub("", narrowed(cell[:100])) if isinstance(cell, str) else cell, mark)
    if value and isinstance(cell, Measure) and cell.label == "%":
        value *= 100
    return value if value is not None and 0 <= value <= most else None
