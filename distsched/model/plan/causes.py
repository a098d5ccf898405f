"""Where a plan's time goes: what each job waited for, and a factory's critical path.

Causes are read back from the schedule's own times, so they also show where a plan made by hand
waits for nothing. Times are ticks.
"""

from typing import Literal, NamedTuple, Self

import numpy as np

from distsched.model.plan.timed_operations import NONE, PLANNED
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints
from distsched.model.time.working_time import Times

Cause = Literal["release", "job", "machine", "changeover", "now", "begun"]
NOISE = 1e-6
"""Less slack than this comes from adding up floats."""


class Parts(NamedTuple):
    """How the time up to each operation's end is spent, since whatever came before it."""

    work: Times
    queue: Times
    """Working time until its station is done with the operation before."""
    changeover: Times
    """The part of its changeover that holds the operation up."""
    closed: Times
    past: Times
    """Time that went by, for no known reason, before the plan was made anew."""
    slack: Times


class Path(NamedTuple):
    """The chain of operations that a factory's last delivery waited for."""

    operations: Ints
    causes: list[Cause]
    """What each one waited for."""
    ready: Times
    """When each one's cause was over."""
    parts: Parts
    """Each one's time since it was ready. None of it is queueing."""


class Causes(NamedTuple):
    """What each operation of a timeline had to wait for."""

    timeline: Timeline
    awaited: Ints
    """The step that its job goes on from once it is over. That is itself, unless it has begun ahead
    of the rest of an earlier one, which is over later."""
    arrival: Times
    """When its job is released, or has ended the step before and its wait."""
    ready: Times
    """Its arrival, or now if that is later and it has yet to begin."""
    free: Times
    """When the work before it on its station ends."""

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        jobs, operations = timeline.jobs, timeline.operations
        arrival = (operations.end + operations.wait)[np.roll(last := _over_last(timeline), 1)]
        arrival[jobs.first[:-1]] = jobs.release
        arrival = np.maximum(arrival, operations.earliest)
        ready = np.maximum(arrival, timeline.now * (operations.status == PLANNED))
        free = np.where(operations.previous == NONE, 0, operations.end[operations.previous])
        free = np.maximum(free, operations.held)
        # Begun work keeps its real times, which may break any rule or lie before the plan's start.
        start, end = operations.start.clip(0), operations.end.clip(0)
        timeline = timeline._replace(operations=operations._replace(start=start, end=end))
        return cls(timeline, last, *(time.clip(0, start) for time in (arrival, ready, free)))

    def of_jobs(self) -> Parts:
        """Each operation's time since its job arrived."""
        parts = self._since(self.ready)
        return parts._replace(past=parts.past + self.ready - self.arrival)

    def critical_path(self, factory: int) -> Path:
        """The critical path of a factory that has jobs, back to the last begun operation on it."""
        jobs = self.timeline.jobs
        own = np.flatnonzero(jobs.factory == factory)[::-1]
        return self.path_to(int(jobs.last[own[jobs.delivery[own].argmax()]]))

    def path_to(self, number: int) -> Path:
        """The chain that a job waited for to go on from an operation, back to the last begun
        operation on it."""
        operations, held = self.timeline.operations, self._held_by_station()
        number = int(self.awaited[number])
        links: list[tuple[int, Cause]] = []
        while number != NONE:
            cause = self._cause(number, held=held[number])
            links.append((number, cause))
            previous = int(operations.previous[number])
            is_former = operations.held[number] > max(operations.end[previous], 0)
            before = {
                "job": int(self.awaited[number - 1]),
                "machine": NONE if is_former else previous,
            }
            number = before.get(cause, NONE)
        path, causes = zip(*reversed(links), strict=True)
        chain, since = np.array(path), np.where(held, self.free, self.ready)
        since = np.where(operations.status == PLANNED, since, operations.start)
        parts = Parts(*(part[chain] for part in self._since(since)))
        return Path(chain, list(causes), since[chain], parts)

    def _cause(self, number: int, *, held: bool) -> Cause:
        jobs, operations = self.timeline.jobs, self.timeline.operations
        if operations.status[number] != PLANNED:
            return "begun"
        if held:
            is_first = operations.previous[number] == NONE and not operations.held[number]
            return "changeover" if is_first else "machine"
        if self.ready[number] > self.arrival[number]:
            return "now"
        is_first = number == jobs.first[operations.job[number]]
        is_held_back = 0 < operations.earliest[number] >= self.arrival[number]
        return "release" if is_first or is_held_back else "job"

    def _held_by_station(self) -> Ints:
        """Whether the station is ready after the job, or as late because of another job."""
        operations, worked = self.timeline.operations, self.timeline.worked
        later = worked(self.free) + operations.changeover > worked(self.ready)
        rival = operations.job[operations.previous] != operations.job
        held: Ints = later | rival & (operations.previous != NONE) & (self.free >= self.ready)
        return held

    def _since(self, time: Times) -> Parts:
        operations = self.timeline.operations
        times = time, self.free, operations.start, operations.end
        since, free, start, end = map(self.timeline.worked, times)
        turn = np.maximum(since, free)
        set_up = np.clip(free + operations.changeover, turn, start)
        idle = np.where(start - set_up > NOISE, start - set_up, 0)
        planned = operations.status == PLANNED
        closed = (operations.end - time) - (end - since)
        return Parts(
            end - start, turn - since, set_up - turn, closed, idle * ~planned, idle * planned
        )


def _over_last(timeline: Timeline) -> Ints:
    """For each operation, the one that is over last among it and its job's earlier steps."""
    operations = timeline.operations
    over, last = operations.end + operations.binding_wait, np.arange(len(operations.job))
    for number in np.flatnonzero(operations.status[1:] != PLANNED) + 1:
        before = last[number - 1]
        if operations.job[before] == operations.job[number] and over[before] > over[number]:
            last[number] = before
    return last
