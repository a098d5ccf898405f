"""The record of what has really begun: a row per operation, with its start and perhaps its end."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from distsched.formats.files.opening import Readable
from distsched.formats.plant.names import matched, nearest
from distsched.formats.problems import quoted, warn
from distsched.formats.schedule.moments import Span, read_spans, timed
from distsched.formats.schedule.spelling import restore_names
from distsched.formats.schedule.table import read_stations, read_steps
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import read_table
from distsched.model.checker import earlier
from distsched.model.input.instance import Instance, Time, listing, plain
from distsched.model.input.jobs import find_done
from distsched.model.input.plant import UNLIMITED
from distsched.model.plan.schedule import Row, Schedule

ACTUALS = Spec(
    "actuals",
    required=("job", "step", "start", "end"),
    lenient=("factory", "machine", "station"),
    remedy="Actuals have one column each for job, step, start and end.",
)


def read_actuals(source: Readable, instance: Instance, plan: Schedule, now: Time) -> list[Row]:
    """The begun operations, with times as a schedule's rows state them. A running one ends at NaN.

    Where the table does not say where an operation ran, the plan does.
    """
    table = read_table(source, ACTUALS)
    spans, blank = read_spans(table, instance, needed=()), Span(None, None)
    table.problems.check()
    for index in (i for i, span in enumerate(spans) if span.start is None and span != blank):
        table.fault(index, "the start is blank, but not the end. Fill it in, or delete the row.")
    table.problems.check()
    table.drop_rows([i for i, span in enumerate(spans) if span == blank], "as not yet begun")
    if not table.rows:
        warn(f"{table.name} lists no work, so nothing is taken to have begun.")
        return []
    actuals = _Actuals(table, instance, plan)
    rows = timed(actuals.placed(), [span for span in spans if span != blank], instance)
    for faults in (actuals.check_times(rows, now), actuals.check_jobs(rows)):
        for index, fault in faults:
            table.fault(index, f"{_name(rows[index])} {fault}")
        table.problems.check()
    return actuals.on_stations(rows)


class _Actuals:
    """Completes the table's rows, and checks them against the input and the plan."""

    def __init__(self, table: Table, instance: Instance, plan: Schedule) -> None:
        self._table, self._instance = table, instance
        self._planned = {(row.job, row.step): row for row in plan.rows()}
        self._factories = {row.job: row.factory for row in self._planned.values()}
        self._jobs = {*instance.jobs, *self._factories}
        self._machine = cache(instance.plant.machine)

    def placed(self) -> list[Row]:
        """Each row with its factory and machine, and no times yet."""
        table, instance = self._table, self._instance
        columns = (
            table.names("job", fill=True),
            read_steps(table, instance),
            matched(table, "factory", instance.factories, None),
            matched(table, "machine", instance.machines, None),
            read_stations(table),
        )
        table.problems.check()
        rows = [
            Row(job, step, factory or self._factories.get(job, ""), machine or "", 0, 0, station)
            for job, step, factory, machine, station in zip(*columns, strict=True)
        ]
        if strange := [row for row in rows if row.job not in self._jobs]:
            restored = dict(zip(strange, restore_names(table.name, strange, instance), strict=True))
            rows = [restored.get(row, row) for row in rows]
        rows = list(map(self._completed, rows))
        for index, row in enumerate(rows):
            if fault := self._misplaced(row):
                table.fault(index, fault)
        table.problems.check()
        return rows

    def check_times(self, rows: Sequence[Row], now: Time) -> Iterator[tuple[int, str]]:
        for index, row in enumerate(rows):
            start, later = self._when(row.start, row), f"after --now, {self._when(now, row)}"
            if earlier(now, row.start):
                yield index, f"starts at {start}, which is {later}. Correct one of them."
            elif math.isnan(row.end):
                continue
            elif earlier(row.end, row.start):
                end = self._when(row.end, row)
                yield index, f"ends at {end}, before its start at {start}. Correct one of them."
            elif earlier(now, row.end):
                end = self._when(row.end, row)
                yield index, f"ends at {end}, which is {later}. If it is running, leave that blank."

    def check_jobs(self, rows: Sequence[Row]) -> Iterator[tuple[int, str]]:
        jobs = defaultdict(list)
        for index, row in sorted(enumerate(rows), key=lambda entry: entry[1].step):
            jobs[row.job].append(index)
        for job, indices in jobs.items():
            begun, last = {rows[index].step for index in indices}, rows[indices[-1]]
            for step in sorted(self._instance.steps_in(job, last.factory).keys() - begun)[:1]:
                if step < last.step:
                    index = next(index for index in indices if rows[index].step > step)
                    yield (
                        index,
                        f"has begun, but step {plain(step)} before it has not. Add its row.",
                    )
            for previous, index in pairwise(indices):
                before, row, there = rows[previous], rows[index], self._table.rows[previous]
                if before.step == row.step:
                    yield index, f"is in row {there} too. Keep one row, from first start to end."
                elif before.factory != row.factory:
                    yield index, f"is in another factory than row {there}. A job is made in one."
                elif _holds(before, row):
                    yield index, self._clash(row, f"step {plain(before.step)}", before, there)

    def on_stations(self, rows: list[Row]) -> list[Row]:
        """The rows with stations. One that names none has the plan's if free, or else another."""
        queues: dict[tuple[str, str, int], list[int]] = defaultdict(list)
        order = sorted(range(len(rows)), key=lambda i: (not rows[i].station, rows[i].start))
        for index in order:
            row = rows[index]
            count = self._machine(row.factory, row.machine).stations or UNLIMITED
            if count == UNLIMITED or row.start == row.end == row.start + self._duration(row):
                rows[index] = row._replace(station=None)
                continue
            planned = self._planned.get((row.job, row.step), row).station or 1
            stations = sorted(range(1, count + 1), key=lambda station: station != planned)
            for station in [row.station] if row.station else stations:
                queue = queues[row.factory, row.machine, station]
                place = bisect(queue, _span(row), key=lambda i: _span(rows[i]))
                neighbours = queue[max(place - 1, 0) : place + 1]
                rival = next((i for i in neighbours if _overlap(rows[i], row)), None)
                if rival is None:
                    queue.insert(place, index)
                    rows[index] = row._replace(station=station)
                    break
            if rival is not None:
                other = f"{_name(rows[rival])} on machine {quoted(row.machine)}"
                clash = self._clash(row, other, rows[rival], self._table.rows[rival])
                self._table.fault(index, f"{_name(row)} {clash}")
        self._table.problems.check()
        return rows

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

    def _misplaced(self, row: Row) -> str | None:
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

    def _duration(self, row: Row) -> int:
        mode = self._instance.mode(*row[:4])
        return mode.duration if mode else 0

    def _clash(self, row: Row, name: str, other: Row, place: int) -> str:
        lasts = "is still running"
        if not math.isnan(other.end):
            lasts = f"runs from {self._when(other.start, other)} to {self._when(other.end, other)}"
        starts = f"starts at {self._when(row.start, row)}"
        return f"{starts}, but {name} (row {place}) {lasts}. Correct the times of one of them."

    def _when(self, time: Time, row: Row) -> str:
        return self._instance.when(self._instance.ticks(time), row.factory)


def _span(row: Row) -> tuple[Time, Time]:
    return row.start, math.inf if math.isnan(row.end) else row.end


def _holds(before: Row, after: Row) -> bool:
    """Whether one operation has yet to end when another starts."""
    return math.isnan(before.end) or earlier(after.start, before.end)


def _overlap(one: Row, other: Row) -> bool:
    return _holds(one, other) and _holds(other, one)


def _name(row: Row) -> str:
    return f"{quoted(row.job)} step {plain(row.step)}"
