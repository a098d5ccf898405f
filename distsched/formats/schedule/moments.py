"""The starts and ends of operations in a table: numbers, or dates in each factory's zone.

`read_spans` takes them as they are written. Once the rows' names are known, `timed` puts them in.
"""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from typing import NamedTuple, TypeVar

import pyarrow as pa

from distsched.formats.files.columns import values_of
from distsched.formats.files.sheet import Cell
from distsched.formats.problems import quoted, warn
from distsched.formats.schedule.numbers import own_mark, read_numbers, time_mark
from distsched.formats.schedule.repeated_hours import fitting
from distsched.formats.tables.dates import (
    ORDERS,
    CellError,
    is_date,
    read_date,
    read_dates,
    serial_dates,
    shown_order,
)
from distsched.formats.tables.numerals import is_number
from distsched.formats.tables.table import Table
from distsched.model.clock import DAY, Clock
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.schedule import Row
from distsched.model.time.calendars import MAX_DAYS

TIMES = ("start", "end")
HALF_SECOND = timedelta(seconds=0.5)
Shown = TypeVar("Shown")
WrittenTime = Time | datetime | None
"""A date, a number in the plan's unit from its start, or a blank."""


class Span(NamedTuple):
    """A row's times as written."""

    start: WrittenTime
    end: WrittenTime


def sheet_date(moment: datetime) -> datetime | str:
    """A moment as a workbook's cell. That holds no zone, so a time that comes twice when the
    clocks go back is written as text, with its offset."""
    if moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
        return moment.isoformat(" ")
    return moment.replace(tzinfo=None)


def local_dates(
    table: pa.Table, column: str, clock: Clock, shown: Callable[[datetime], Shown]
) -> list[Shown | None]:
    """A dated schedule's column of times, each in its factory's zone."""

    @cache
    def show(seconds: int | None, factory: str) -> Shown | None:
        return None if seconds is None else shown(clock.moment(seconds - clock.origin, factory))

    seconds = table[column].cast(pa.timestamp("s", table[column].type.tz)).cast(pa.int64())
    return list(map(show, values_of(seconds), values_of(table["factory"])))


def dated_columns(table: pa.Table) -> list[str]:
    return [field.name for field in table.schema if pa.types.is_timestamp(field.type)]


def read_spans(table: Table, instance: Instance, needed: Sequence[str] = TIMES) -> list[Span]:
    """Each row's times. Faults, and blanks in the `needed` columns, go to the table's problems."""
    return list(map(Span, *read_times(table, instance, TIMES, needed)))


def read_times(
    table: Table, instance: Instance, columns: Sequence[str], needed: Sequence[str] = ()
) -> list[Sequence[WrittenTime]]:
    """The times in these columns, which are either all dates or all numbers."""
    cells = {cell for column in columns for cell in table.cells(column)} - {""}
    for column in needed:
        table.require(column)
    if not cells:
        return [[None] * len(table.rows) for _ in columns]
    if instance.clock and (
        not all(map(is_number, cells)) or serial_dates(cells, instance.clock.start)
    ):
        order = shown_order(cells) or _nearest_order(table.name, cells, instance.clock)
        return [read_dates(table, c, order=order, optional=c not in needed) for c in columns]
    if instance.clock:
        warn(
            f"{table.name}: its times are numbers, and are read as {instance.unit} from the start."
        )
    starts = table.cells(columns[0])
    if is_date(first := next(filter(None, starts), "")):
        table.problems.fail(
            table.rows[starts.index(first)],
            f"the {columns[0]} {quoted(first)} is a date, but the input has no start. "
            "Give the --start that the schedule was made with.",
        )
    mark = time_mark(table, instance) if columns == TIMES else own_mark(table, columns)
    most = MAX_DAYS * DAY if instance.clock else None
    return [read_numbers(table, column, mark, instance.scale, most) for column in columns]


def readings(time: WrittenTime, factory: str, instance: Instance) -> tuple[Time, ...]:
    """A time as a row states it: NaN for a blank, and two in an hour that comes twice."""
    clock = instance.clock
    if time is None:
        return (math.nan,)
    if not isinstance(time, datetime):
        return (clock.origin + round(time * instance.scale),) if clock else (time,)
    assert clock, "only a dated plan's times are read as dates"
    folds = ((time + HALF_SECOND).replace(microsecond=0, fold=fold) for fold in (0, 1))
    return tuple(sorted({clock.origin + clock.ticks(moment, factory) for moment in folds}))


def timed(rows: Sequence[Row], spans: Sequence[Span], instance: Instance) -> list[Row]:
    """The rows with these starts and ends. A blank one is NaN."""
    read = cache(partial(readings, instance=instance))
    options = [
        [
            row._replace(start=start, end=end)
            for start in read(span.start, row.factory)
            for end in read(span.end, row.factory)
        ]
        for row, span in zip(rows, spans, strict=True)
    ]
    return fitting(options, instance)


def _nearest_order(name: str, cells: set[Cell], clock: Clock) -> str | None:
    """Whether dates such as 1/4/2027 have the day or the month first: a plan is near its start."""
    dates = [cell for cell in cells if isinstance(cell, str) and "/" in cell and is_date(cell)]
    try:
        reach = {
            order: max((abs(clock.ticks(read_date(cell, order)[0])) for cell in dates), default=0)
            for order in ORDERS
        }
    except CellError:
        return None
    if len(set(reach.values())) == 1:
        return None
    order = min(reach, key=reach.__getitem__)
    warn(f"{name}: dates are read with the {ORDERS[order]}, which is nearer to the plan's start.")
    return order
