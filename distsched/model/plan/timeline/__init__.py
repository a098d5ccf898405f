"""A valid schedule in arrays, with all that its rows imply. Times are ticks."""

import math
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.input.instance import Instance
from distsched.model.plan.record import with_former_work
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.staffing import with_resources
from distsched.model.plan.timed_operations import PLANNED, TimedOperations, UsedCentres
from distsched.model.plan.timeline.calendars import with_calendars
from distsched.model.plan.timeline.holds import Holds, UsedUnits, holds_of
from distsched.model.plan.timeline.precedences import Precedences
from distsched.model.plan.timeline.rows import numbers_of, timed_operations
from distsched.model.ragged import Ints, offsets
from distsched.model.time.calendars import Roster, Rosters
from distsched.model.time.working_time import Times, WorkingTime


class Jobs(NamedTuple):
    """An entry per job, in the input's order, with a list of its operations in step order."""

    factory: Ints
    route: Ints
    release: Ints
    shipping: Ints
    delivery: Times
    first: Ints

    @property
    def last(self) -> Ints:
        return self.first[1:] - 1


class Timeline(NamedTuple):
    """A schedule in arrays. Jobs, machines and factories go by their numbers in the instance."""

    jobs: Jobs
    operations: TimedOperations
    centres: UsedCentres
    working: WorkingTime
    now: int | float
    """When the plan was last made anew, or 0. Nothing that has yet to begin could start sooner."""
    precedences: Precedences
    units: UsedUnits
    holds: Holds
    rosters: list[Roster]
    """That of each calendar of `working`."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule, now: float | None = None) -> Self:
        """Without `now`, a plan with begun work dates from when it says that it was made, or else
        from its first other start."""
        schedule = with_resources(instance, schedule)
        instance, table = with_former_work(instance, schedule), schedule.table
        if now is None and schedule.replanned_at is not None:
            tick = max(instance.ticks(schedule.replanned_at), 0)
            now = tick if isinstance(tick, int) else float(tick)
        job = numbers_of(table["job"], instance.jobs)
        order, first = np.lexsort((table["step"].to_numpy(), job)), offsets(np.bincount(job))
        table, job = table.take(order), job[order]
        factory = numbers_of(table["factory"], instance.factories)[first[:-1]]
        places = [instance.factories[number] for number in factory.tolist()]
        route = np.array(list(map(instance.route_index, instance.jobs, places)))
        operations, centres = timed_operations(instance, table, job, factory[job], route)

        precedences = Precedences.of(instance, operations, route, factory)
        operations = operations._replace(binding_wait=precedences.binding_waits(operations))
        release, shipping = instance.routes.release[route], instance.routes.shipping[route]
        complete = np.maximum.reduceat(operations.end + operations.binding_wait, first[:-1])
        jobs = Jobs(factory, route, release, shipping, complete + shipping, first)
        units, holds = holds_of(instance, operations, factory[job])
        operations, centres, units, rosters = with_calendars(
            instance, operations, centres, units, holds
        )
        latest = (operations.end + operations.wait + shipping[job]).max(initial=0)
        return cls(
            *(
                jobs,
                operations,
                centres,
                _working_time(instance, rosters, 2 * math.ceil(latest) + 1),
            ),
            _now(operations) if now is None else now,
            *(precedences.past_begun(operations), units, holds, rosters),
        )

    def reaching(self, instance: Instance, until: int) -> Self:
        """The same, with calendars that are known up to that tick."""
        return self._replace(working=_working_time(instance, self.rosters, until))

    def worked(self, time: Times) -> Times:
        """For each operation, the working time that its station and units have had by then."""
        return self.working.worked(self.operations.calendar, time)

    def work(self) -> Times:
        """Each operation's working time, from the plan's start on."""
        return self.worked(self.operations.end) - self.worked(self.operations.start)

    def set_up_starts(self) -> Times:
        """For each operation, when its changeover begins, if that ends just as it starts."""
        operations, calendar = self.operations, self.operations.station_calendar
        since = self.working.worked(calendar, operations.start) - operations.changeover
        starts = self.working.start(calendar, since)
        return np.where(operations.changeover > 0, starts, operations.start)


def timetable_of(instance: Instance, schedule: Schedule) -> Timetable:
    """A valid schedule as the search holds it, to the nearest tick."""
    jobs, operations, *_ = Timeline.of(instance, schedule)
    start, end = (
        times if times.dtype.kind == "i" else np.floor(times + 0.5).astype(np.int64)
        for times in (operations.start, operations.end)
    )
    mode = operations.mode - instance.modes.first[instance.routes.operations(jobs.route)]
    own = start, end, mode, operations.station, operations.changeover, operations.units
    return Timetable(jobs.route, jobs.factory, jobs.first, *own)


def _now(operations: TimedOperations) -> int | float:
    planned = operations.start[operations.status == PLANNED]
    return planned.min().item() if 0 < len(planned) < len(operations.start) else 0


def _working_time(instance: Instance, rosters: list[Roster], until: int) -> WorkingTime:
    return WorkingTime.of(Rosters(instance.plant, instance.clock), rosters, until)[0]
