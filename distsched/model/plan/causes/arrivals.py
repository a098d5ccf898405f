"""When each of a timeline's operations has its job, and when its units. Times are ticks."""

from typing import NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.plan.timed_operations import NONE
from distsched.model.plan.timeline import Timeline
from distsched.model.plan.timeline.precedences import Precedences
from distsched.model.ragged import Ints, greatest
from distsched.model.time.working_time import Times


class JobArrivals(NamedTuple):
    """An entry per operation."""

    time: Times
    """When it is released, and the steps and components before it let it start."""
    cause: npt.NDArray[np.str_]
    """Which of those comes last: "release", "job", "pieces" or "component"."""
    earlier: Ints
    """The step or component that comes last. `NONE` if its job's time begins with a release."""
    overlaps: npt.NDArray[np.bool_]
    """Whether that one sends pieces ahead to it."""
    wait: Ints
    transport: Ints
    """The wait and the transport from that one."""

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        jobs, operations, precedences = timeline.jobs, timeline.operations, timeline.precedences
        # Begun work has not waited for what starts after it, such as the rest of an earlier step.
        is_cause = operations.start[precedences.earlier] <= operations.start[precedences.later]
        precedences = Precedences(*(column[is_cause] for column in precedences))
        times = _allowed(timeline)[is_cause]
        entry = greatest(precedences.later, times, len(operations.job))
        is_own = np.append(np.diff(operations.job[[*precedences[:2]]], axis=0) == 0, False)[entry]
        supplied = np.append(times, 0)[entry]
        released = np.maximum(jobs.release[operations.job] * ~is_own, operations.earliest)
        entry[~is_own & (supplied < released)] = NONE
        earlier, lead = (np.append(c, NONE)[entry] for c in (precedences.earlier, precedences.lead))
        is_held_back = (operations.earliest > 0) & (operations.earliest >= supplied)
        cases = (entry == NONE) | is_held_back, ~is_own, lead != NONE
        return cls(
            np.maximum(supplied, released).clip(0, operations.start.clip(0)),
            np.select(cases, ["release", "component", "pieces"], "job"),
            earlier,
            lead != NONE,
            *(np.append(c, 0)[entry] for c in (precedences.wait, precedences.transport)),
        )


class UnitArrivals(NamedTuple):
    """An entry per operation, but for `of_holds`."""

    time: Times
    """When the last of its units is done with the work before it."""
    unit: Ints
    """That unit, or `NONE` if it holds none."""
    earlier: Ints
    """That work, or `NONE` if it has no row."""
    of_holds: Times
    """The like time for each of the timeline's holds."""

    @classmethod
    def of(cls, timeline: Timeline) -> Self:
        operations, holds = timeline.operations, timeline.holds
        ended = np.append(operations.end, 0)[holds.previous]
        former = timeline.units.ready[holds.unit]
        times = np.maximum(ended, former * (former < operations.end[holds.operation]))
        last = greatest(holds.operation, times, len(operations.job))
        return cls(
            np.append(times, 0)[last].clip(0, operations.start.clip(0)),
            np.append(holds.unit, NONE)[last],
            np.append(np.where(ended < times, NONE, holds.previous), NONE)[last],
            times,
        )


def _allowed(timeline: Timeline) -> Times:
    """For each precedence, the time from which it lets the later operation start."""
    operations, working = timeline.operations, timeline.working
    later, earlier, wait, transport, lead, last = timeline.precedences
    over: Times = operations.end[earlier] + wait + transport
    if (lead == NONE).all():
        return over
    sender, receiver = operations.calendar[earlier], operations.calendar[later]
    made = working.end(sender, working.worked(sender, operations.start[earlier]) + lead)
    first = np.where(lead > 0, made, operations.start[earlier]) + wait
    unstarved = working.worked(receiver, over) + last - timeline.work()[later]
    is_starved = unstarved > working.worked(receiver, first)
    soonest = np.where(is_starved, working.start(receiver, unstarved.clip(0)), first)
    return np.where(lead == NONE, over, np.minimum(soonest, over))
