"""Progress as people book it, in the columns of a plan or in a table of actuals."""

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

import pyarrow as pa

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.problems import quoted, warn
from distsched.formats.schedule.moments import read_times, readings
from distsched.formats.schedule.short_dates import completed, is_short
from distsched.formats.tables.amounts import is_share
from distsched.formats.tables.numerals import both_readings, decimal_mark, number
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.input.jobs import Step
from distsched.model.input.limits import MAX_TICKS
from distsched.model.input.work import Exact
from distsched.model.phrases import plain
from distsched.model.plan.schedule import (
    BOOKED_TIMES,
    BOOKINGS,
    PIECES_DONE,
    Row,
    Schedule,
    times_column,
)


class BookedRow(NamedTuple):
    """What one row says of an operation's progress. Times are as a schedule's rows state them."""

    job: str
    step: Step
    factory: str
    machine: str
    station: int | None
    start: Time | None = None
    end: Time | None = None
    expected: Time | None = None
    pieces: Exact | None = None
    status: str | None = None
    """It may be "done", "running" or "waiting"."""
    where: str = ""
    """Its file and row, to begin a message with."""

    @property
    def key(self) -> tuple[str, Step]:
        return self.job, self.step

    @property
    def times(self) -> list[Time]:
        return [time for time in (self.start, self.end, self.expected) if time is not None]

    def __str__(self) -> str:
        return f"{self.where}: {quoted(self.job)} step {plain(self.step)}"


def read_statuses(table: Table) -> list[str | None]:
    """Each row's status: "done", "running", "waiting" or None."""
    texts = list(map(as_text, table.cells("status")))
    statuses = {text: meaning("statuses", text, "schedule") for text in set(texts)}
    if other := next((text for text in texts if text and not statuses[text]), None):
        warn(
            f"{table.name}, row {table.rows[texts.index(other)]}: status {quoted(other)} is read "
            'as not begun, unless its times say so. Write "waiting", "running" or "done".'
        )
    return [statuses[text] for text in texts]


def read_pieces(table: Table) -> list[Time | None]:
    """Each row's pieces done. Faults go to the table's problems."""
    cells = table.cells(PIECES_DONE)
    mark, doubtful = decimal_mark(cells, decimal_point=table.decimal_point)
    if doubtful:
        table.fault(
            cells.index(doubtful), f"{both_readings(doubtful)}. Write it without a separator."
        )

    def read(cell: Cell) -> Time | None:
        value = cell if isinstance(cell, float) else number(cell, mark)
        if value is None or ":" in str(cell) or is_share(cell) or not 0 <= value < MAX_TICKS:
            return None
        return int(value) if value == int(value) else float(value)

    def fault(_: int, cell: Cell) -> str:
        found = "in per cent" if is_share(cell) else quoted(as_text(cell))
        return f"the pieces done are {found}. Write a number from 0."

    return table.values(PIECES_DONE, read, fault)


def read_booked(table: Table, instance: Instance) -> dict[str, list[Any]]:
    """A work list's bookings as they are written, by column. Only --now can complete a date such
    as 6:05, so that stays text."""
    found: dict[str, list[Any]] = {PIECES_DONE: read_pieces(table)}
    if not any(map(table.has, BOOKED_TIMES)):
        return found | {column: [None] * len(table.rows) for column in BOOKED_TIMES}
    dated = table
    for column in BOOKED_TIMES if instance.clock else ():
        dated = dated.part(column, lambda cell: not is_short(cell))
    times = read_times(dated, instance, BOOKED_TIMES)
    for column, own in zip(BOOKED_TIMES, times, strict=True):
        cells = zip(table.cells(column), dated.cells(column), own, strict=True)
        found[column] = [time if cell == kept else str(cell) for cell, kept, time in cells]
    return found


def booked_columns(
    booked: Mapping[str, Sequence[Any]], rows: Sequence[Row], instance: Instance
) -> dict[str, pa.Array]:
    """The columns of a schedule for what `read_booked` gave, where any of their cells is filled."""
    clock, columns = instance.clock, {}
    for name in BOOKINGS:
        values = booked[name]
        if all(value is None for value in values):
            continue
        if not clock or name == PIECES_DONE:
            columns[name] = pa.array(values)
            continue
        seconds = [
            None if isinstance(time, str | None) else readings(time, row.factory, instance)[0]
            for time, row in zip(values, rows, strict=True)
        ]
        columns[name] = dates = times_column(instance, seconds)
        if any(isinstance(value, str) for value in values):
            pairs = zip(values, dates.to_pylist(), strict=True)
            columns[name] = pa.array(datetime.isoformat(d) if d else text for text, d in pairs)
    return columns


def bookings_in(schedule: Schedule, instance: Instance, now: Time) -> list[BookedRow]:
    """The bookings in a plan's own columns, and its rows that are said to be waiting."""
    if {*BOOKINGS, "status"}.isdisjoint(schedule.table.column_names):
        return []
    found, short = [], []
    for index, row in enumerate(schedule.rows()):
        if not row.is_booked and row.status != "waiting":
            continue
        times = row.actual_start, row.actual_end, row.expected_end
        stated, where = [], schedule.place(index)
        for column, time in zip(BOOKED_TIMES, times, strict=True):
            if isinstance(time, str):
                short.append((where, column, time, row.factory))
                time = _completed(instance, now, *short[-1])
            stated.append(None if time is None or math.isnan(time) else time)
        start, end, expected = stated
        pieces = exact(row.pieces_done)
        place = row.job, row.step, row.factory, row.machine, row.station
        found.append(BookedRow(*place, start, end, expected, pieces, row.status, where))
    for where, column, text, factory in short[:1]:
        when = instance.when(instance.ticks(_completed(instance, now, *short[0])), factory)
        warn_of_short_dates(f"{where}: {column} {quoted(text)}", when)
    return found


def warn_of_short_dates(example: str, when: str) -> None:
    warn(
        f"{example} is read as {when}. A time with no date, or a date with no year, is the last "
        "such moment up to --now, or for an expected end the next."
    )


def exact(pieces: Time | None) -> Exact | None:
    """A count of pieces as it was written."""
    return Fraction(str(pieces)) if isinstance(pieces, float) else pieces


def _completed(
    instance: Instance, now: Time, where: str, column: str, text: str, factory: str
) -> Time:
    clock = instance.clock
    if not (clock and is_short(text)):
        wanted = "a date such as 2027-01-04 08:00" if clock else "a number"
        raise InputError(f"{where}: the {column} is {quoted(text)}. Write {wanted}.")
    present = clock.moment(int(instance.ticks(now)), factory)
    moment = completed(text, present, is_ahead=column == "expected end")
    return clock.origin + clock.ticks(moment, factory)
