"""Which of the rows that nobody has booked have begun, and when they end. Times are ticks."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from distsched.formats.problems import warn
from distsched.model.errors import InputError
from distsched.replanning.kept.running import RunningWork
from distsched.replanning.operations import Key, Operation, by_job, several


def begun_as_planned(
    running: RunningWork,
    plan: Sequence[Operation],
    booked: Sequence[Operation],
    stopped: Collection[Operation],
) -> list[Operation]:
    """The other rows that have begun, beside those that are `booked` or known to be `stopped`.

    A new closure delays only what nothing has followed yet, in its job or on its station.
    """
    instance, now = running.instance, running.now
    if not any(each.status or each.start < now for each in plan):
        return []
    begun = list(_begun(running, plan, booked, stopped))
    everything = sorted([*begun, *booked], key=lambda each: each.start) if booked else begun
    last = {owner: each for each in everything for owner in (each.job, each.place or each.key)}
    found, doubtful = [], []
    for each in begun:
        if (each.end if each.status == "done" else each.start) > now:
            raise InputError(
                f"--now is {instance.when(now)}, but the plan has {each} as "
                f"{each.status} after that. Give a later time, or an older plan."
            )
        end, is_last = each.end, last[each.job] is each is last[each.place or each.key]
        # No plan ends work in a closure that it knows, so such a closure is new.
        is_stopped = each.status != "done" and each.start < end and not running.was_overdue(each)
        place = each.factory, each.machine, each.station
        is_stopped = is_stopped and running.calendars.is_shut(*place, end - 1)
        if _is_over(running, each):
            end = min(end, now)
        elif end > now or (is_stopped and is_last):
            end = running.as_planned(each)
        elif is_stopped:
            doubtful.append(each)
        if end > now or (end == now and running.was_overdue(each) and not _is_over(running, each)):
            found.append(each._replace(end=end, status="running"))
        else:  # Once the rest is done, the part before a break-off no longer matters.
            found.append(each._replace(end=end, status="done", booking=None))
    if doubtful:
        warn(
            f"{several(doubtful)} counted as done, as planned, though the machine was closed. "
            "If that is not so, give --actuals."
        )
    return found


def _begun(
    running: RunningWork,
    plan: Sequence[Operation],
    booked: Sequence[Operation],
    stopped: Collection[Operation],
) -> Iterator[Operation]:
    """The rows that are marked as begun, and those before now that nothing has kept from it."""
    now, real = running.now, {each.key: each for each in booked}
    idle = {each.key for each in stopped}
    before = _steps_before(running, plan)
    ends: dict[object, float] = {key: each.end for key, each in real.items()}
    free: dict[object, float] = {}
    waiting = sorted(booked, key=lambda each: -each.start)
    missed = []
    for each in (each for each in plan if each.status or each.start < now):
        while waiting and waiting[-1].start <= each.start:
            other = waiting.pop()
            free[other.place] = max(free.get(other.place, -math.inf), other.end)
        place, previous = each.place, before.get(each.key, ())
        if each.key in real:
            end: float = real[each.key].end if real[each.key].place == place else -math.inf
        elif not _is_over(running, each) and (each.key in idle or not idle.isdisjoint(previous)):
            missed += [each] * (each.key not in idle)
            idle.add(each.key)
            end = math.inf
        elif _is_over(running, each):
            ends[each.key] = end = min(each.end, now)
            yield each
        elif each.status or not (
            any(ends.get(key, math.inf) > each.start for key in previous)
            or (place and free.get(place, -math.inf) > each.start)
            or _starts_closed(running, each)
        ):
            ends[each.key] = end = each.end
            yield each
        else:
            missed.append(each)
            end = math.inf
        if each.mode or end < math.inf:  # Work that is no longer wanted keeps nothing waiting.
            free[place] = max(free.get(place, -math.inf), end)
    if missed := [each for each in missed if each.mode]:
        warn(
            f"{several(missed)} planned before --now, but cannot have begun then: the machine was "
            "closed, or earlier work had not ended. If that is not so, book the actual start."
        )


def _steps_before(running: RunningWork, plan: Sequence[Operation]) -> dict[Key, list[Key]]:
    """For each row, those of its job that it waits for: the last one that the job still has to do,
    and the rests of all earlier steps that were broken off."""
    jobs = set(running.instance.jobs)

    def is_wanted(each: Operation) -> bool:
        has_left = not each.mode and each.job in jobs
        return not has_left or each.step in running.instance.steps_in(each.job, each.factory)

    found = {}
    for rows in by_job(filter(is_wanted, plan)).values():
        rests: list[Key] = []
        for earlier, later in pairwise(rows):
            found[later.key] = [*rests, earlier.key]
            rests += [earlier.key] * bool(earlier.booking)
    return found


def _is_over(running: RunningWork, each: Operation) -> bool:
    """Whether the input calls an operation, or its whole order, done."""
    return bool(each.done_step) or each.job in running.instance.finished


def _starts_closed(running: RunningWork, each: Operation) -> bool:
    if not running.instance.plant.has_calendars or each.start == each.end:
        return False
    return not running.hours(each).between(each.start, each.start + 1)
