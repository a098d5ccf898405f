"""A table of actuals: what has really begun, in a row for each operation or each stretch of one."""

import math
from collections.abc import Sequence
from functools import cache

from distsched.formats.files.opening import Readable
from distsched.formats.plant.names import matched, nearest
from distsched.formats.problems import quoted, warn
from distsched.formats.schedule.bookings import (
    BookedRow,
    exact,
    read_pieces,
    read_statuses,
    warn_of_short_dates,
)
from distsched.formats.schedule.moments import TIMES, read_spans, read_times, readings, timed
from distsched.formats.schedule.short_dates import completed, is_short
from distsched.formats.schedule.spelling import restore_names
from distsched.formats.schedule.table import read_stations, read_steps
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import read_table
from distsched.model.input.instance import Instance, Time
from distsched.model.input.jobs import find_done
from distsched.model.phrases import listing, plain
from distsched.model.plan.schedule import Row

PROGRESS = ("pieces done", "expected end", "status")
ACTUALS = Spec(
    "actuals",
    required=("job", "step", *TIMES),
    lenient=("factory", "machine", "station", *PROGRESS),
    stand_ins=dict.fromkeys(TIMES, PROGRESS),
    remedy="Actuals have one column each for job, step, start and end.",
)


def read_actuals(
    source: Readable, instance: Instance, plan: Sequence[Row], now: Time
) -> list[BookedRow]:
    """A booking for each row. One that is blank says that its operation is waiting.

    Where the table does not name an operation's factory and machine, the plan does.
    """
    table = read_table(source, ACTUALS)
    actuals = _Actuals(instance, plan)
    if instance.clock:
        _complete_dates(table, instance, actuals.placed(table.apart()), now)
    spans, pieces = read_spans(table, instance, needed=()), read_pieces(table)
    [expected], statuses = read_times(table, instance, ["expected end"]), read_statuses(table)
    rows = actuals.placed(apart := table.apart())
    blank = {
        index
        for index, (span, *more) in enumerate(zip(spans, expected, pieces, statuses, strict=True))
        if span == (None, None) and not any(more)
    }
    for index, (start, end) in enumerate(spans):
        if start is None and end is not None and not (statuses[index] or pieces[index]):
            table.fault(
                index, "the start is blank, but not the end. Fill it in, or delete the row."
            )
    table.problems.check()
    numbers = table.rows
    table.columns["job"] = list(apart.names("job", fill=True))
    table.drop_rows(blank, "as not yet begun")
    if not table.rows:
        warn(f"{table.name} lists no work that has begun.")
    actuals.check(table)

    def booking(index: int, row: Row) -> BookedRow:
        start, end = (None if math.isnan(time) else time for time in (row.start, row.end))
        ahead = None if (t := expected[index]) is None else readings(t, row.factory, instance)[0]
        status = "waiting" if index in blank else statuses[index]
        facts = start, end, ahead, exact(pieces[index]), status
        where = f"{table.name}, row {numbers[index]}"
        return BookedRow(row.job, row.step, row.factory, row.machine, row.station, *facts, where)

    return [
        booking(index, row)
        for index, row in enumerate(timed(rows, spans, instance))
        if index not in blank or not actuals.misplaced(row)
    ]


def _complete_dates(table: Table, instance: Instance, rows: Sequence[Row], now: Time) -> None:
    """Put whole dates into the cells that give only a time, or a day and month."""
    assert instance.clock
    clock, notes = instance.clock, []
    for column in filter(table.has, (*TIMES, "expected end")):
        cells = table.columns[column]
        for index, cell in enumerate(cells):
            if is_short(cell):
                factory = rows[index].factory
                present = clock.moment(int(instance.ticks(now)), factory)
                moment = completed(str(cell), present, is_ahead=column not in TIMES)
                cells[index] = moment.isoformat()
                example = f"{table.name}, row {table.rows[index]}: {column} {quoted(cell)}"
                notes.append((example, clock.text(clock.ticks(moment, factory), factory)))
    if notes:
        warn_of_short_dates(*notes[0])


class _Actuals:
    """Completes a table's rows, and checks their names against the input and the plan."""

    def __init__(self, instance: Instance, plan: Sequence[Row]) -> None:
        self._instance = instance
        self._planned = {(row.job, row.step): row for row in plan}
        self._factories = {row.job: row.factory for row in plan}
        self._jobs = {*instance.jobs, *self._factories}
        self._machine = cache(instance.plant.machine)

    def placed(self, table: Table) -> list[Row]:
        """Each row with its factory and machine, and no times yet. Faults go to the table."""
        instance = self._instance
        columns = (
            table.names("job", fill=True),
            read_steps(table, instance),
            matched(table, "factory", instance.factories, None),
            matched(table, "machine", instance.machines, None),
            read_stations(table),
        )
        rows = [
            Row(job, step, factory or self._factories.get(job, ""), machine or "", 0, 0, station)
            for job, step, factory, machine, station in zip(*columns, strict=True)
        ]
        if strange := [row for row in rows if row.job not in self._jobs]:
            restored = dict(zip(strange, restore_names(table.name, strange, instance), strict=True))
            rows = [restored.get(row, row) for row in rows]
        return list(map(self._completed, rows))

    def check(self, table: Table) -> None:
        """Refuse the rows that name no operation of the input or the plan."""
        rows = self.placed(table) if table.rows else []
        table.problems.check()
        for index, row in enumerate(rows):
            if fault := self.misplaced(row):
                table.fault(index, fault)
        table.problems.check()

    def _completed(self, row: Row) -> Row:
        """A row with its blank factory and machine taken from the plan, or the only possible."""
        factory = row.factory or self._factories.get(row.job)
        if not factory:
            able = [
                each for each in self._instance.factories if self._instance.steps_in(row.job, each)
            ]
            factory = able[0] if len(able) == 1 else ""
        machines = self._machines(row._replace(factory=factory))
        planned = self._planned.get((row.job, row.step))
        if planned and planned.machine in machines:
            machines = [planned.machine]
        machine = row.machine or (machines[0] if len(machines) == 1 else "")
        return row._replace(factory=factory, machine=machine)

    def misplaced(self, row: Row) -> str | None:
        job, machines = quoted(row.job), self._machines(row)
        if row.job not in self._jobs:
            near = nearest(row.job, self._instance.jobs)
            return f"job {job} is in neither the input nor the plan.{near} Correct or delete it."
        if not row.factory:
            return f"job {job} is not in the plan. Name its factory in a column called factory."
        if not machines:
            there = f"in factory {quoted(row.factory)}"
            return f"job {job} has no step {plain(row.step)} {there}. Correct or delete it."
        if not row.machine:
            return f"{_name(row)} can run on {listing(machines)}. Name one in a column machine."
        if row.machine not in machines:
            return (
                f"{_name(row)} is on machine {quoted(row.machine)}, but its route has "
                f"{listing(machines)}. Correct that, or add the machine to the step's choices."
            )
        count = self._machine(row.factory, row.machine).stations
        if count and row.station is not None and not 1 <= row.station <= count:
            return f"the station is {row.station}, but machine {quoted(row.machine)} has {count}."
        return None

    def _machines(self, row: Row) -> list[str]:
        """The machines that can do a row's step. For work that has left the input, any will do."""
        if modes := self._instance.steps_in(row.job, row.factory).get(row.step):
            return [mode.machine for mode in modes]
        done = find_done(self._instance.done.get(row.job, ()), row.step)
        known = self._planned.get((row.job, row.step)) or done
        return [row.machine or known.machine] if known else []


def _name(row: Row) -> str:
    return f"{quoted(row.job)} step {plain(row.step)}"
