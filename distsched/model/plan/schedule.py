"""A schedule in the user's own names and unit."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa

from distsched.model.arrays.timetable import NO_STATION, Timetable
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.input.jobs import Step
from distsched.model.input.precedence import steps_before
from distsched.model.input.resources import Staff
from distsched.model.phrases import listing
from distsched.model.plan.row import Row as Row
from distsched.model.plan.row_modes import RowModes
from distsched.model.ragged import Ints, ints

COLUMNS = ("job", "step", "factory", "machine", "start", "end")
"""The columns that every schedule has."""
BOOKED_TIMES = ("actual start", "actual end", "expected end")
PIECES_DONE, REPLANNED_AT, FORMER_WORK = "pieces done", "replanned at", "former work"
BOOKINGS = (*BOOKED_TIMES[:2], PIECES_DONE, BOOKED_TIMES[2])
"""The columns in which people book progress."""
RECORD = ("pin", "family", *BOOKINGS, REPLANNED_AT, FORMER_WORK)
"""The columns in which a plan holds what the next run needs to know, where there is any."""
MOST_KEPT = 50_000
"""A schedule of up to so many rows keeps them once they are made. More would hold much memory."""


class Delivery(NamedTuple):
    """A job's outcome, in ticks."""

    factory: str
    release: int
    time: int | Fraction


def lengths_column(instance: Instance, ticks: Ints) -> pa.Array:
    """Lengths of time, in the user's unit."""
    if instance.scale == 1:
        return pa.array(ticks)
    return pa.array([instance.time(t) for t in ticks.tolist()], pa.float64())


def moments_column(instance: Instance, ticks: Ints) -> pa.Array:
    """Starts or ends. In a dated plan they are timestamps, in UTC where there are zones."""
    if clock := instance.clock:
        return pa.array(ticks + clock.origin, pa.timestamp("s", clock.zone and "UTC"))
    return lengths_column(instance, ticks)


def stated_time(instance: Instance, ticks: int | Fraction) -> Time:
    """A tick as a `Row` states it. `Instance.ticks` is the way back."""
    return instance.clock.origin + round(ticks) if instance.clock else instance.time(ticks)


def times_column(instance: Instance, times: Iterable[Time | None]) -> pa.Array:
    """Times as rows state them, of which some may be missing."""
    clock = instance.clock
    return pa.array(times, pa.timestamp("s", clock.zone and "UTC") if clock else None)


@dataclass(frozen=True)
class Schedule:
    """A row per operation. It need not be valid: `distsched.check` tells."""

    table: pa.Table
    """Columns `job, step, factory, machine, start, end`, and where they are used, `station,
    changeover, resources, status` and those of `RECORD`."""
    origins: Mapping[str, Sequence[int]] = field(default_factory=dict, compare=False, repr=False)
    """If it was read, the name of each sheet, with the numbers that its rows have there."""

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable) -> Self:
        """A timetable in the user's names. The rows come job by job, in the input's order."""
        routes, modes = instance.routes, instance.modes
        timetable = timetable.take(np.argsort(timetable.route))
        operations = routes.operations(timetable.route)
        lengths = np.diff(timetable.first)
        machine = modes.machine[modes.first[operations] + timetable.mode]
        columns = {
            "job": pa.array(instance.jobs).take(np.repeat(routes.job[timetable.route], lengths)),
            "step": instance.steps[operations],
            "factory": pa.array(instance.factories).take(np.repeat(timetable.factory, lengths)),
            "machine": pa.array(instance.machines).take(machine),
            "start": moments_column(instance, timetable.start),
            "end": moments_column(instance, timetable.end),
        }
        if instance.plant.has_stations:
            station = timetable.station
            columns["station"] = pa.array(station + 1, mask=station == NO_STATION)
        if instance.plant.changeovers:
            columns["changeover"] = lengths_column(instance, timetable.changeover)
        if timetable.units.shape[1]:
            staffs = map(instance.plant.staff, columns["factory"].to_pylist())
            held = ((unit - 1 for unit in own if unit) for own in timetable.units.tolist())
            columns["resources"] = pa.array(map(Staff.cell, staffs, held), pa.string())
        return cls(pa.table(columns))

    @property
    def is_dated(self) -> bool:
        return bool(pa.types.is_timestamp(self._column("start").type))

    def rows(self) -> Iterator[Row]:
        """The rows, in the table's order. A time that is missing is NaN."""
        return iter(self._kept_rows) if self.table.num_rows <= MOST_KEPT else self._made_rows()

    @cached_property
    def _kept_rows(self) -> list[Row]:
        return list(self._made_rows())

    def _made_rows(self) -> Iterator[Row]:
        columns = (self._values(field.replace("_", " ")) for field in Row._fields)
        return map(Row._make, zip(*columns, strict=True))

    @property
    def replanned_at(self) -> Time | None:
        """The --now of the replanning that made it, if it states one."""
        return max((time for _, time in self.filled(REPLANNED_AT)), default=None)

    def filled(self, column: str) -> list[tuple[int, Any]]:
        """The index and value of each cell that is filled in one of the further columns."""
        values = self._values(column) if column in self.table.column_names else ()
        return [(index, value) for index, value in enumerate(values) if value is not None]

    def place(self, index: int) -> str:
        """Where a row stands, to begin a message with: "plan.csv, row 7"."""
        for name, rows in self.origins.items():
            if index < len(rows):
                return f"{name}, row {rows[index]}"
            index -= len(rows)
        return f"The plan, row {index + 1}"

    def where(self, job: str, step: Step) -> str:
        """The `place` of an operation's row."""
        found = (index for index, row in enumerate(self.rows()) if row[:2] == (job, step))
        return next(map(self.place, found), "The plan")

    def applied_to(self, instance: Instance) -> Instance:
        """The instance, with this schedule's factories if nothing else has said which there are."""
        if instance.factories_known or not self.table.num_rows:
            return instance
        names = list(dict.fromkeys(self._values("factory")))
        if all(name.isdecimal() for name in names):
            names.sort(key=lambda name: (len(name), name))
        return instance.with_factories(names)

    def by_job(self) -> dict[str, list[Row]]:
        """Each job's rows, in step order."""
        jobs: dict[str, list[Row]] = {}
        for row in self.rows():
            jobs.setdefault(row.job, []).append(row)
        return {job: sorted(rows, key=lambda row: row.step) for job, rows in jobs.items()}

    def deliveries(self, instance: Instance) -> dict[str, Delivery]:
        """Each job's factory, release and delivery. The schedule must be valid.

        Any step may be over last: one of several side by side, or the rest of one that was broken
        off. The wait between two steps that have both begun is a record, and does not count.
        """
        routes, modes, ways = instance.routes, instance.modes, RowModes(instance)
        jobs = self.by_job()
        rows = [own[-1] for own in jobs.values()]
        route = np.array([instance.route_index(row.job, row.factory) for row in rows])
        number = {name: index for index, name in enumerate(instance.machines)}
        mode = modes.find(routes.last[route], ints(number[row.machine] for row in rows))

        def complete(last: Row, wait: int) -> int | Fraction:
            if not (last.has_begun or instance.has_ties):
                return instance.ticks(last.end) + wait
            own, before = jobs[last.job], steps_before(instance.steps_in(last.job, last.factory))
            begun = {row.step for row in own if row.has_begun}
            passed = begun & {step for later in begun for step in before[later]}
            return max(
                instance.ticks(row.end) + way.mode.wait * (row.step not in passed)
                for row in own
                if (way := ways.of(row))
            )

        times = map(complete, rows, modes.wait[mode].tolist())
        facts = rows, routes.release[route].tolist(), times, routes.shipping[route].tolist()
        return {
            row.job: Delivery(row.factory, release, time + shipping)
            for row, release, time, shipping in zip(*facts, strict=True)
        }

    def _column(self, name: str) -> pa.ChunkedArray:
        if missing := [each for each in COLUMNS if each not in self.table.column_names]:
            raise InputError(f"The schedule lacks the columns {listing(missing)}.")
        return self.table[name]

    def _values(self, name: str) -> list[Any]:
        if name not in COLUMNS and name not in self.table.column_names:
            return [None] * self.table.num_rows
        column = self._column(name)
        if name in ("job", "factory", "machine"):
            return list(column.cast(pa.string()).fill_null("").to_numpy().tolist())
        if pa.types.is_timestamp(column.type):
            column = column.cast(pa.timestamp("s", column.type.tz), safe=False).cast(pa.int64())
        if name not in COLUMNS:
            values = column.to_pylist()
            return list(map(_booked_time, values) if name in BOOKED_TIMES else values)
        if not (pa.types.is_integer(column.type) or pa.types.is_floating(column.type)):
            try:
                column = column.cast(pa.float64())
            except pa.ArrowException:
                raise InputError(
                    f"The schedule's {name} holds {column.type}, not numbers."
                ) from None
        if column.null_count:
            return [math.nan if value is None else value for value in column.to_pylist()]
        return list(column.to_numpy().tolist())


def _booked_time(value: Any) -> Any:
    """A cell of a column that is text because of a time such as 6:05. Its other dates are ISO."""
    if isinstance(value, str) and "T" in value:
        with suppress(ValueError):
            moment = datetime.fromisoformat(value)
            return int((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())
    return value


def check_kinds(instance: object, schedule: object) -> None:
    """Refuse the first two arguments of `replan` or `simulate` if they are something else."""
    if not isinstance(instance, Instance):
        raise TypeError(f"Expected an Instance from distsched.read, not {type(instance).__name__}.")
    if not isinstance(schedule, Schedule):
        raise TypeError(
            "Expected a Schedule, such as result.schedule or one from distsched.read_schedule, "
            f"not {type(schedule).__name__}."
        )
