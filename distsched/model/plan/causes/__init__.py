"""Where a plan's time goes: what each job waited for, and a factory's critical path.

Causes are read back from the schedule's own times, so they also show where a plan made by hand
waits for nothing. Times are ticks.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.plan.causes.arrivals import JobArrivals, UnitArrivals
from distsched.model.plan.causes.parts import Parts, parts_of, scarcest
from distsched.model.plan.timed_operations import NONE, PLANNED
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints, greatest, ints, offsets
from distsched.model.time.calendars import ENDLESS
from distsched.model.time.working_time import Times

Cause = Literal[
    "release", "job", "pieces", "component", "machine", "changeover", "resource", "now", "begun"
]
"""`job` is an earlier step, `pieces` are those that one sends ahead, and a `resource` is a person
or a tool."""


class Path(NamedTuple):
    """A chain of operations, of which each waited for the one before."""

    operations: Ints
    causes: list[Cause]
    """What each one waited for."""
    ready: Times
    """When each one's cause was over."""
    until: Times
    """When the next one no longer waited for it: at its end, unless the two overlap."""
    transport: Ints
    """How much of the time before `ready` a component was on its way."""
    unit: Ints
    """The one of the timeline's units that it waited for most, or `NONE` if it holds none."""
    parts: Parts
    """Each one's time from `ready` to `until`."""


class Causes(NamedTuple):
    """What each operation of a timeline had to wait for."""

    timeline: Timeline
    closing: Ints
    """Each job's operation that is over last."""
    arrival: JobArrivals
    staffed: UnitArrivals
    ready: Times
    """Its job's arrival, or now if that is later and it has yet to begin."""
    free: Times
    """When the work before it on its station ends."""

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        operations, arrival = timeline.operations, JobArrivals.of(timeline)
        over = operations.end + operations.binding_wait
        ready = np.maximum(arrival.time, timeline.now * (operations.status == PLANNED))
        free = np.maximum(np.append(operations.end, 0)[operations.previous], operations.held)
        # Begun work keeps its real times, which may break any rule or lie before the plan's start.
        start, end = operations.start.clip(0), operations.end.clip(0)
        return cls(
            timeline._replace(operations=operations._replace(start=start, end=end)),
            greatest(operations.job, over, len(timeline.jobs.route)),
            *(arrival, UnitArrivals.of(timeline), ready.clip(0, start), free.clip(0, start)),
        )

    def of_jobs(self) -> Parts:
        """Each operation's time since its job arrived."""
        return self._since_arrival(np.arange(len(self.ready)), self.timeline.operations.end)

    def critical_path(self, factory: int) -> Path:
        """The `path_of` the last delivery of a factory that has jobs."""
        jobs = self.timeline.jobs
        own = np.flatnonzero(jobs.factory == factory)[::-1]
        return self.path_of(int(own[jobs.delivery[own].argmax()]))

    def path_of(self, job: int) -> Path:
        """The chain that a job's delivery waited for, back to the last begun operation on it.

        It goes through the other jobs that held a station or a unit, so none of it is queueing.
        """
        cause, before, since = self._binding()
        chain = ints(self._chain(job, before))
        cause, since = cause[chain], since[chain]
        until, transport = self._until(chain, cause == "pieces"), self.arrival.transport[chain]
        unit = np.where(cause == "resource", self.staffed.unit[chain], self._scarcest(chain))
        facts = since, until, transport * (cause == "component"), unit
        return Path(chain, cause.tolist(), *facts, self._parts(chain, since, until))

    def trails(self, jobs: Iterable[int]) -> tuple[Path, Ints]:
        """For each job, those of its steps and of its components' that its delivery waited for.

        The chains are laid end to end, and come with where each begins and where the last ends.
        """
        chains = [self._chain(job, self.arrival.earlier) for job in jobs]
        chain = ints(number for own in chains for number in own)
        since, cause = self.arrival.time[chain], self.arrival.cause[chain]
        transport = self.arrival.transport[chain]
        until = self._until(chain, self.arrival.overlaps[chain])
        # Booked work may have begun before the step ahead of it was over.
        is_linked = self.arrival.earlier[chain] != NONE
        until = np.minimum(until, np.roll(np.where(is_linked, since, ENDLESS), -1))
        transport = np.minimum(transport, since - np.roll(until, 1)).clip(0)
        facts = since, until, transport, self._scarcest(chain), self._since_arrival(chain, until)
        return Path(chain, cause.tolist(), *facts), offsets(ints(map(len, chains)))

    def _binding(self) -> tuple[npt.NDArray[np.str_], Ints, Times]:
        """Each operation's cause, the operation that is behind that, and when it was over.

        Where the job is ready just as another leaves the station or a unit, that other is blamed.
        """
        operations, arrival, staffed = self.timeline.operations, self.arrival, self.staffed
        ready, free, job, previous = self.ready, self.free, operations.job, operations.previous
        arrived, freed, manned = (
            self.timeline.working.worked(operations.station_calendar, time)
            for time in (ready, free, staffed.time)
        )
        station_ties, unit_ties = (
            (other != NONE) & (job[other] != job) & (time >= ready)
            for other, time in ((previous, free), (staffed.earlier, staffed.time))
        )
        set_up = freed + operations.changeover
        by_station = (set_up > arrived) | station_ties
        by_unit = (manned > np.maximum(set_up, arrived)) | unit_ties & ~by_station
        is_former = operations.held > np.append(operations.end, 0)[previous]
        cases = (
            (operations.status != PLANNED, "begun", NONE, operations.start),
            (by_unit, "resource", staffed.earlier, staffed.time),
            (by_station & is_former, "machine", NONE, free),
            (by_station & (previous == NONE), "changeover", NONE, free),
            (by_station, "machine", previous, free),
            (ready > arrival.time, "now", NONE, ready),
            (arrival.cause == "release", "release", NONE, ready),
        )
        applies, cause, before, since = zip(*cases, strict=True)
        return (
            np.select(applies, cause, arrival.cause),
            np.select(applies, before, arrival.earlier),
            np.select(applies, since, ready),
        )

    def _chain(self, job: int, before: Ints) -> list[int]:
        chain = [self.closing[job]]
        while before[chain[-1]] != NONE:
            chain.append(before[chain[-1]])
        return chain[::-1]

    def _until(self, chain: Ints, overlaps: npt.NDArray[np.bool_]) -> Times:
        """Each one's end, or where the next `overlaps` it, when that could go on without it."""
        operations, arrival = self.timeline.operations, self.arrival
        sent = np.where(overlaps, arrival.time[chain] - arrival.wait[chain], ENDLESS)
        return np.roll(sent, -1).clip(operations.start[chain], operations.end[chain])

    def _parts(self, which: Ints, since: Times, until: Times) -> Parts:
        free, staffed = self.free[which], self.staffed.time[which]
        return parts_of(self.timeline, which, since, until, free=free, staffed=staffed)

    def _since_arrival(self, which: Ints, until: Times) -> Parts:
        parts = self._parts(which, self.ready[which], until)
        return parts._replace(past=parts.past + self.ready[which] - self.arrival.time[which])

    def _scarcest(self, which: Ints) -> Ints:
        since = np.maximum(self.ready[which], self.free[which])
        return scarcest(self.timeline, which, since, self.staffed.of_holds)
