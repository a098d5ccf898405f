"""A schedule in the user's own names and unit."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from distsched.model.instance import Instance, Time
from distsched.model.routes import Ints
from distsched.model.timetable import Timetable


class Row(NamedTuple):
    """One operation of a schedule."""

    job: str
    step: int | float
    factory: str
    machine: str
    start: Time
    end: Time


def schedule_schema(*, whole_steps: bool, whole_times: bool) -> pa.Schema:
    step = pa.int64() if whole_steps else pa.float64()
    time = pa.int64() if whole_times else pa.float64()
    types = pa.string(), step, pa.string(), pa.string(), time, time
    return pa.schema(zip(Row._fields, types, strict=True))


@dataclass(frozen=True)
class Schedule:
    """A row per operation. It need not be valid: `distsched.check` tells."""

    table: pa.Table
    """Columns `job, step, factory, machine, start, end`."""

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable) -> Self:
        """Name a timetable. The rows come job by job, in the input's order."""
        routes = instance.routes
        timetable = timetable.take(np.argsort(timetable.route))
        operations = routes.operations(timetable.route)
        lengths = np.diff(timetable.first)

        def times(ticks: Ints) -> Ints | list[Time]:
            return ticks if instance.scale == 1 else [instance.time(t) for t in ticks.tolist()]

        columns = [
            pa.array(instance.jobs).take(np.repeat(routes.job[timetable.route], lengths)),
            instance.steps[operations],
            pa.array(instance.factories).take(np.repeat(timetable.factory, lengths)),
            pa.array(instance.machines).take(routes.machine[operations]),
            times(timetable.start),
            times(timetable.start + routes.duration[operations]),
        ]
        schema = schedule_schema(
            whole_steps=instance.steps.dtype.kind == "i", whole_times=instance.scale == 1
        )
        return cls(pa.table(columns, schema=schema))

    def rows(self) -> Iterator[Row]:
        columns = (self.table[name].to_numpy().tolist() for name in Row._fields)
        return map(Row._make, zip(*columns, strict=True))

    def applied_to(self, instance: Instance) -> Instance:
        """The instance, with this schedule's factories if nothing else has said which there are."""
        names = self.table["factory"].unique().to_pylist()
        if instance.factories_known or not names:
            return instance
        if all(name.isdecimal() for name in names):
            names.sort(key=lambda name: (len(name), name))
        return instance.with_factories(names)

    def by_job(self) -> dict[str, list[Row]]:
        """Each job's rows, in step order."""
        jobs: dict[str, list[Row]] = {}
        for row in self.rows():
            jobs.setdefault(row.job, []).append(row)
        return {job: sorted(rows, key=lambda row: row.step) for job, rows in jobs.items()}

    def routed(self, instance: Instance) -> Iterator[tuple[int, list[Row]]]:
        """For each job of a valid schedule, the index of its route and its rows in step order."""
        for job, rows in self.by_job().items():
            index = instance.route_index(job, rows[0].factory)
            assert index is not None, "the schedule has not passed the checker"
            yield index, rows

    def factory_makespans(self, instance: Instance) -> dict[str, Time]:
        """Each factory's latest delivery in a valid schedule."""
        latest = dict.fromkeys(instance.factories, Fraction(0))
        for index, rows in self.routed(instance):
            shipping = Fraction(int(instance.routes.shipping[index]), instance.scale)
            factory = rows[-1].factory
            latest[factory] = max(latest[factory], Fraction(str(rows[-1].end)) + shipping)
        whole = instance.scale == 1 and all(time.denominator == 1 for time in latest.values())
        return {name: int(time) if whole else float(time) for name, time in latest.items()}
