"""From a schedule, however rough or old, to a checked plan of today's input."""

from dataclasses import replace

from distsched.model.bounds import Bounds
from distsched.model.checker import check
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.changes import Changes
from distsched.model.plan.record import last_now
from distsched.model.plan.schedule import BOOKED_TIMES, Schedule
from distsched.model.result import Result
from distsched.replanning import replan


def mended(instance: Instance, schedule: Schedule, now: Time | None = None) -> Result:
    """The schedule's own order, timed again. `now` is a time as a schedule's rows state it."""
    clock = instance.clock
    moment = clock.moment(int(instance.ticks(now))) if clock and now is not None else now
    return replan(instance, schedule, now=moment, mend_only=True)


def with_bookings(instance: Instance, schedule: Schedule, now: Time | None = None) -> Result:
    """The same, but without `now`, the time goes on to the latest booking if that is later."""
    times = {name: [time for _, time in schedule.filled(name)] for name in BOOKED_TIMES}
    if now is not None:
        return mended(instance, schedule, now)
    if short := next((t for own in times.values() for t in own if isinstance(t, str)), None):
        raise InputError(f'It has bookings with no date, such as "{short}". Give the time now.')
    latest = max(times["actual start"] + times["actual end"], default=None)
    is_later = latest is not None and instance.ticks(latest) > last_now(instance, schedule)
    return mended(instance, schedule, latest if is_later else None)


def opened(instance: Instance, schedule: Schedule, now: Time | None = None) -> Result:
    """A schedule as it is, if it is valid and its bookings change nothing, and else mended."""
    is_booked = any(row.is_booked or row.status == "waiting" for row in schedule.rows())
    if now is not None or is_booked or check(instance, schedule):
        plan = with_bookings(instance, schedule, now)
        return keeping(schedule, plan) if now is None else plan
    result = Result.of(instance, schedule, Bounds(0, 0))  # Bounds take time, and are not shown.
    return replace(result, changes=Changes(round(last_now(instance, schedule)), 0, (), ()))


def keeping(schedule: Schedule, plan: Result) -> Result:
    """The plan, with that very schedule if it has the same rows, so that it counts as saved."""
    is_same = set(plan.schedule.rows()) == set(schedule.rows())
    return replace(plan, schedule=schedule) if is_same else plan


def now_of(plan: Result) -> int:
    """The tick before which nothing more can start."""
    return plan.changes.now if plan.changes else 0


def for_writing(plan: Result) -> Result:
    """A plan with true bounds, and without the changes of the last edit alone."""
    return replace(Result.of(plan.instance, plan.schedule), notes=plan.notes)
