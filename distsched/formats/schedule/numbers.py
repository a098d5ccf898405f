"""The numbers in a schedule that a spreadsheet has saved. The instance settles what it blurs."""

from collections.abc import Sequence

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import MARKS, Number, both_readings, decimal_mark, number
from distsched.formats.tables.table import Table
from distsched.model.checker import PRECISION
from distsched.model.input.instance import Instance, Time
from distsched.model.input.limits import MAX_TICKS

CSV_PRECISION = 1e-9
"""Seconds make thirds of a minute, of which a spreadsheet saves only ten digits in CSV."""


def read_numbers(
    table: Table, column: str, mark: str, scale: int, most_ticks: int | None = None
) -> list[Time | None]:
    """A column's numbers. A blank is None, and so is a fault, which goes to `table.problems`."""
    most = most_ticks // scale if most_ticks else MAX_TICKS

    def read(cell: Cell) -> Time | None:
        value = cell if isinstance(cell, float) else number(cell, mark)
        return None if value is None or abs(int(value)) > most else _nearest(value, scale)

    remedy = f"Write a number such as 12{mark}5."
    return table.values(
        column, read, lambda _, c: f"the {column} is {quoted(as_text(c))}. {remedy}"
    )


def _nearest(value: Number | float, scale: int) -> Time:
    """The value, without the noise that a spreadsheet leaves in the last digits."""
    if isinstance(value, int):
        return value
    rough = float(value)
    ticks = round(rough * scale)
    noise = abs(rough) * (CSV_PRECISION if 10**18 % scale else PRECISION)
    if abs(ticks / scale - rough) <= noise < 0.5 / scale:
        rough = ticks / scale
    return int(rough) if rough.is_integer() else rough


def time_mark(table: Table, instance: Instance) -> str:
    """The decimal mark of the times. Where they leave it open, the instance's durations tell."""
    starts, ends = table.cells("start"), table.cells("end")
    mark, doubtful = decimal_mark(starts + ends, decimal_point=False)
    if not doubtful:
        return mark
    durations = set(instance.modes.duration.tolist())

    def fits(mark: str) -> tuple[int, int]:
        value = {cell: (number(cell, mark) or 0) * instance.scale for cell in {*starts, *ends}}
        lengths = (value[end] - value[start] for start, end in zip(starts, ends, strict=True))
        return (
            sum(length in durations for length in lengths),
            table.decimal_point and mark == "." and "." in doubtful,
        )

    point, comma = map(fits, MARKS)
    if point == comma:
        row = table.rows[(starts if doubtful in starts else ends).index(doubtful)]
        table.problems.fail(row, f"{both_readings(doubtful)}. Write it without a separator.")
    return "." if point > comma else ","


def own_mark(table: Table, columns: Sequence[str]) -> str:
    """The decimal mark of these columns. We write no thousands separators, so 0,125 has one."""
    cells = [cell for column in columns for cell in table.cells(column)]
    mark, doubtful = decimal_mark(cells, decimal_point=table.decimal_point)
    return ("," if "," in doubtful else ".") if doubtful else mark


def step_mark(table: Table, instance: Instance) -> str:
    """The decimal mark of the steps. For one such as 1,000, the instance's steps tell."""
    cells: set[Cell] = set(table.columns["step"])
    mark, doubtful = decimal_mark(cells, decimal_point=False)
    if not doubtful:
        return mark
    steps = set(instance.steps.tolist())
    return max(MARKS, key=lambda mark: sum(float(number(c, mark) or 0) in steps for c in cells))
