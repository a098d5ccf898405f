"""A schedule's table, perhaps edited by a planner, back to a `Schedule`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import pyarrow as pa

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.exports import drop_totals
from distsched.formats.problems import quoted, warn
from distsched.formats.schedule.bookings import booked_columns, read_booked, read_statuses
from distsched.formats.schedule.moments import TIMES, Span, read_spans, read_times, readings, timed
from distsched.formats.schedule.numbers import own_mark, read_numbers, step_mark
from distsched.formats.schedule.spelling import restore_names, restore_units
from distsched.formats.tables.numerals import number
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.instance import Instance, Time
from distsched.model.input.jobs import Step
from distsched.model.input.rules import MAX_COUNT
from distsched.model.plan.schedule import (
    COLUMNS,
    FORMER_WORK,
    RECORD,
    REPLANNED_AT,
    Row,
    Schedule,
    times_column,
)

SCHEDULE = Spec(
    "schedule",
    required=COLUMNS,
    lenient=("station", "changeover", "status", *RECORD),
    remedy=f"A schedule has one column each for {', '.join(COLUMNS)}.",
)


def schedule_spec(instance: Instance) -> Spec:
    """In a plant with no people or tools, `resources` is a planner's own column, or the machine."""
    if not instance.plant.resources:
        return SCHEDULE
    return replace(SCHEDULE, lenient=(*SCHEDULE.lenient, "resources"))


def to_schedule(name: str, tables: Iterable[tuple[str, Table]], instance: Instance) -> Schedule:
    """Join the tables of one file, each with its sheet's title. Validity is not judged here."""
    rows: list[Row] = []
    spans: list[Span] = []
    origins, further = {}, defaultdict[str, list[Any]](list)
    for title, table in tables:
        drop_totals(table, "job", "machine")
        times = read_spans(table, instance, needed=["start"])
        for column, values in _further(table, instance).items():
            further[column] += values
        own = _rows(table, times, instance)
        if title in instance.factories or (title.isdecimal() and not instance.factories_known):
            _warn_of_strays(table, title, own)
        rows += own
        spans += times
        origins[table.name] = table.rows
    rows = restore_units(restore_names(name, rows, instance), instance)
    if instance.clock:
        rows = timed(rows, spans, instance)
    types = _types(rows, instance)
    columns = {name: _column(rows, name, types[name]) for name in types}
    is_replanned = any(time is not None for time in further[REPLANNED_AT])
    # A work list shows every family, but a plan needs them only to remember past work.
    if any(row.family and (is_replanned or not instance.mode(*row[:4])) for row in rows):
        columns["family"] = _column(rows, "family", pa.string())
    columns |= booked_columns(further, rows, instance)
    if is_replanned:
        pairs = zip(further[REPLANNED_AT], rows, strict=True)
        stated = [None if t is None else readings(t, row.factory, instance)[0] for t, row in pairs]
        columns[REPLANNED_AT] = times_column(instance, stated)
    if any(further[FORMER_WORK]):
        columns[FORMER_WORK] = pa.array([text or None for text in further[FORMER_WORK]])
    return Schedule(pa.table(columns), origins)


def read_steps(table: Table, instance: Instance) -> list[Step]:
    """Each row's step number. Faults go to the table's problems."""
    table.require("step")
    return [step or 0 for step in read_numbers(table, "step", step_mark(table, instance), 1)]


def read_stations(table: Table) -> list[int | None]:
    """Each row's station, whether or not its machine has it. Faults go to the table's problems."""
    return table.values(
        "station",
        lambda cell: n if isinstance(n := number(cell, "."), int) and abs(n) <= MAX_COUNT else None,
        lambda _, cell: f"the station is {quoted(as_text(cell))}. Write its number, from 1.",
    )


def _rows(table: Table, spans: Sequence[Span], instance: Instance) -> list[Row]:
    """A table's rows, with 0 for dates until `timed` puts them in.

    A column that the plant has no use for is the planner's own, and is not read.
    """
    blanks = [None] * len(spans)
    columns = (
        table.names("job", fill=True),
        read_steps(table, instance),
        *map(table.names, ("factory", "machine")),
        *([0 if instance.clock else span[place] for span in spans] for place in (0, 1)),
        read_stations(table) if instance.plant.has_stations else blanks,
        _changeovers(table, instance) if instance.plant.changeovers else blanks,
        read_statuses(table),
        _pins(table),
        [as_text(c) or None for c in table.cells("family")]
        if instance.plant.changeovers
        else blanks,
    )
    table.problems.check()
    rows = list(map(Row, *columns))
    if not table.has("resources"):
        return rows
    cells = (as_text(cell) or None for cell in table.cells("resources"))
    return [row._replace(resources=cell) for row, cell in zip(rows, cells, strict=True)]


def _further(table: Table, instance: Instance) -> dict[str, Sequence[Any]]:
    """A table's bookings, and what an earlier replanning has recorded in it, as written."""
    [replanned] = read_times(table, instance, [REPLANNED_AT])
    former = table.names(FORMER_WORK, required=False)
    return {**read_booked(table, instance), REPLANNED_AT: replanned, FORMER_WORK: former}


def _changeovers(table: Table, instance: Instance) -> list[Time | None]:
    return read_numbers(table, "changeover", own_mark(table, ["changeover"]), instance.scale)


def _pins(table: Table) -> list[str | None]:
    pins = table.values(
        "pin",
        lambda cell: meaning("pins", as_text(cell), "schedule"),
        lambda _, cell: (
            f'the pin is {quoted(as_text(cell))}. Write "start", "machine" or "factory", '
            "or leave it blank."
        ),
    )
    return [None if pin == "none" else pin for pin in pins]


def _types(rows: Sequence[Row], instance: Instance) -> dict[str, pa.DataType]:
    """The column types that a search would give. Decimals that were typed in stay decimals."""

    def kind(is_whole: bool, *names: str) -> pa.DataType:
        values = (value for name in names for value in map(attrgetter(name), rows))
        is_whole = is_whole and not any(isinstance(value, float) for value in values)
        return pa.int64() if is_whole else pa.float64()

    types = dict.fromkeys(COLUMNS, pa.string())
    types["step"] = kind(instance.steps.dtype.kind == "i", "step")
    if clock := instance.clock:
        types |= dict.fromkeys(TIMES, pa.timestamp("s", clock.zone and "UTC"))
    else:
        types |= dict.fromkeys(TIMES, kind(instance.scale == 1, *TIMES))
    if instance.plant.has_stations:
        types["station"] = pa.int64()
    if any(row.changeover is not None for row in rows):
        types["changeover"] = kind(instance.scale == 1, "changeover")
    texts = "resources", "status", "pin"
    types |= {name: pa.string() for name in texts if any(map(attrgetter(name), rows))}
    return types


def _column(rows: Sequence[Row], name: str, kind: pa.DataType) -> pa.Array:
    values = list(map(attrgetter(name), rows))
    if kind == pa.float64():
        values = [value and float(value) for value in values]
    return pa.array(values, kind, from_pandas=True)  # NaN is a blank


def _warn_of_strays(table: Table, title: str, rows: list[Row]) -> None:
    """Warn of a row that was pasted into another factory's sheet, but still names the old one."""
    for place, row in zip(table.rows, rows, strict=True):
        if row.factory != title:
            warn(
                f"{table.name}, row {place}: the factory is {quoted(row.factory)}, which is not "
                "this sheet's. The factory column decides where an operation is done."
            )
            return
