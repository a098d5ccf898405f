"""When work that is running will end. Times are ticks."""

import math
from collections.abc import Sequence

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.work import Exact
from distsched.model.plan.record import rounded_up
from distsched.model.time.hours import Hours, MachineHours
from distsched.replanning.kept.planned_work import planned_work
from distsched.replanning.links import overlap
from distsched.replanning.operations import Operation


class RunningWork:
    def __init__(self, instance: Instance, since: int, now: int, last_now: int) -> None:
        """`since` is the earliest start of any work, and `last_now` when the plan was made."""
        self.instance, self.now, self.last_now = instance, now, last_now
        self.calendars = MachineHours(instance, since)
        self.overdue: list[Operation] = []
        """What should have ended by now, and is taken to do so at once."""

    def hours(self, each: Operation) -> Hours:
        return each.hours(self.calendars)

    def worked(self, each: Operation) -> int:
        """The working time from an operation's start to its end."""
        if not self.instance.clock:
            return each.end - each.start
        return self.hours(each).between(each.start, each.end)

    def is_ahead_of(self, planned: Operation | None) -> bool:
        """Whether the input has pieces done that a row does not yet allow for."""
        if not planned:
            return True
        mode = planned.mode
        return bool(mode and mode.work and mode.work.done and self.worked(planned) > mode.duration)

    def was_overdue(self, planned: Operation) -> bool:
        """Whether a row ends only where it was last seen, running past its time."""
        return planned.status == "running" and planned.end == self.last_now

    def as_planned(self, each: Operation) -> int:
        """The end of a row that has begun as planned, and may since have met with a closure."""
        if each.mode and each.mode.work and self.is_ahead_of(each):
            return self._after_pieces(each, each.mode.work.done)
        work = planned_work(self.instance, self.calendars, each)
        return max(each.end, self._end(each, each.start, work))

    def not_before(self, each: Operation, end: int) -> int:
        """The end of a row that must last until then. If it is put off, it ends in working time,
        since an end within a closure would tell the next run that the closure is new."""
        span = self.hours(each).span(end - 1, 1) if end > each.end and self.instance.clock else None
        return span[1] if span else end

    def behind(self, each: Operation, earlier: Operation) -> int:
        """The end of a begun row, if it cannot get the last pieces of an earlier one in time."""
        if (shared := overlap(earlier, each)) and earlier.start <= each.start < earlier.end:
            return max(each.end, self._end(each, earlier.done, shared[1]))
        return each.end

    def booked(
        self,
        each: Operation,
        planned: Operation | None,
        pieces: Exact | None,
        stretches: Sequence[tuple[int, int]],
        resumed: int,
    ) -> Operation:
        """An operation that has worked in these `stretches`, and has run since it was `resumed`."""
        if pieces:
            return self.until(each, self._after_pieces(each, pieces))
        if planned and planned.start == each.start and self.was_overdue(planned) and pieces is None:
            return self.until(each, planned.end)
        work = each.mode.duration if each.mode else 0
        work = planned_work(self.instance, self.calendars, planned) if planned else work
        work -= sum(self.hours(each).between(*stretch) for stretch in stretches)
        end = self._end(each, resumed, max(work, 0))
        return self.until(each, end if pieces is None else max(end, self._after_pieces(each, 0)))

    def until(self, each: Operation, end: int) -> Operation:
        """The operation, running to that end, or to now if that is later."""
        self.overdue += [each] * (end < self.now)
        return each._replace(end=max(end, self.now), status="running")

    def _after_pieces(self, each: Operation, pieces: Exact) -> int:
        rest = each.mode.work.rest(pieces) if each.mode and each.mode.work else 0
        return self._end(each, self.now, math.ceil(rounded_up(self.instance, rest)))

    def _end(self, each: Operation, start: int, work: int) -> int:
        if span := self.hours(each).span(start, work):
            return span[1]
        held = f" with {each.resources}" * bool(each.units)
        raise InputError(
            f'{each} is running, but machine "{each.machine}" in factory "{each.factory}"{held} '
            'has no working time left for it. Shorten the closure, or give it the status "waiting" '
            "to have it done again."
        )
