"""Which of the rows that nobody has booked have begun, and when they end. Times are ticks."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence, Set
from functools import partial

from distsched.formats.problems import warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.replanning.kept.running import RunningWork
from distsched.replanning.links import RowLinks, overlap
from distsched.replanning.operations import Key, Operation, by_start, several


def begun_as_planned(
    running: RunningWork,
    plan: Sequence[Operation],
    booked: Sequence[Operation],
    stopped: Collection[Operation],
) -> list[Operation]:
    """The other rows that have begun, beside those that are `booked` or known to be `stopped`.

    A new closure delays only what nothing has followed yet, in its job or on what it holds.
    """
    instance, now = running.instance, running.now
    if not any(each.status or each.start < now for each in plan):
        return []
    links = RowLinks(instance, filter(partial(_is_wanted, instance, set(instance.jobs)), plan))
    begun = list(_begun(running, links, plan, booked, stopped))
    followed = _followed(running, by_start([*begun, *booked]))
    planned, found, doubtful = {each.key: each for each in plan}, [], []
    for each in begun:
        if (each.end if each.status == "done" else each.start) > now:
            raise InputError(
                f"--now is {instance.when(now)}, but the plan has {each} as "
                f"{each.status} after that. Give a later time, or an older plan."
            )
        end, is_last = each.end, each.key not in followed
        # No plan ends work in a closure that it knows, so such a closure is new.
        is_stopped = each.status != "done" and each.start < end and not running.was_overdue(each)
        closures = each.closures(running.calendars).values() if is_stopped else ()
        is_stopped = any(end - 1 in closure for closure in closures)
        if _is_over(running, each):
            end = min(end, now)
        elif end > now or (is_stopped and is_last):
            own = running.as_planned(row := planned[each.key])
            end = own if end == row.end else max(own, end)  # it waits for its last pieces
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
    links: RowLinks,
    plan: Sequence[Operation],
    booked: Sequence[Operation],
    stopped: Collection[Operation],
) -> Iterator[Operation]:
    """The rows that are marked as begun, and those before now that nothing has kept from it."""
    now, real = running.now, {each.key: each for each in booked}
    idle = {each.key for each in stopped}
    before, begun, shifted = _rows_before(links), dict(real), set(real)
    free = defaultdict[object, float](lambda: -math.inf)
    waiting = sorted(booked, key=lambda each: -each.start)
    missed = []
    candidates = [each for each in plan if each.status or each.start < now]
    for each in RowLinks(running.instance, candidates).in_turn(candidates):
        while waiting and waiting[-1].start <= each.start:
            other = waiting.pop()
            free |= {held: max(free[held], other.end) for held in other.holds}
        holds, previous = each.holds, before.get(each.key, [])
        end: float = math.inf
        if each.key in real:
            holds = [held for held in holds if held in real[each.key].holds]
            end = real[each.key].end
        elif _is_over(running, each):
            begun[each.key] = each._replace(end=(end := min(each.end, now)))
            yield each
        elif each.key in idle or not idle.isdisjoint(previous):
            missed += [each] * (each.key not in idle)
            idle.add(each.key)
        elif each.status or not (
            any(key not in begun for key in previous)
            or any(_holds_up(running, begun[key], each, key in real) for key in previous)
            or any(free[held] > each.start for held in holds)
            or _starts_closed(running, each)
        ):
            late = (running.behind(each, begun[key]) for key in previous if key in shifted)
            end = each.end if each.status == "done" else max(late, default=each.end)
            begun[each.key] = each._replace(end=end) if end > each.end else each
            shifted |= {each.key} if end > each.end else set()
            yield begun[each.key]
        else:
            missed.append(each)
        if each.mode or end < math.inf:  # Work that is no longer wanted keeps nothing waiting.
            free |= {held: max(free[held], end) for held in holds}
    if missed := [each for each in missed if each.mode]:
        warn(
            f"{several(missed)} planned before --now, but cannot have begun then: the machine was "
            "closed, or earlier work had not ended. If that is not so, book the actual start."
        )


def _is_wanted(instance: Instance, jobs: Set[str], each: Operation) -> bool:
    """False for a step that has left a job that the input still has."""
    has_left = not each.mode and each.job in jobs
    return not has_left or each.step in instance.steps_in(each.job, each.factory)


def _rows_before(links: RowLinks) -> dict[Key, list[Key]]:
    """For each row, those that it waits for, and the rests of broken steps that those went ahead
    of."""
    found, rests = {}, dict[Key, list[Key]]()
    for row in links:
        before = links.before(row)
        passed = [key for each in before if not overlap(each, row) for key in rests[each.key]]
        found[row.key] = [each.key for each in links.awaited(row)] + passed
        earlier = (
            key for each in before for key in rests[each.key] + [each.key] * bool(each.booking)
        )
        rests[row.key] = list(dict.fromkeys(earlier))
    return found


def _holds_up(running: RunningWork, earlier: Operation, row: Operation, is_booked: bool) -> bool:
    """Whether begun work had not ended by a row's start, nor sent its first pieces ahead. Unless
    it is booked, it has made those when the plan says."""
    if earlier.end <= row.start or not (shared := overlap(earlier, row)):
        return earlier.end > row.start
    worked = running.hours(earlier).between(earlier.start, row.start)
    pieces = earlier.booking and earlier.booking.pieces
    is_short = pieces is not None and pieces < ((earlier.mode and earlier.mode.ahead) or 0)
    return earlier.start > row.start or (is_booked and (worked < shared[0] or is_short))


def _followed(running: RunningWork, begun: Sequence[Operation]) -> set[Key]:
    """The begun rows whose end is borne out by later work, which waited for them."""
    links, last = RowLinks(running.instance, begun), dict[object, Key]()
    found = set()
    for row in begun:
        is_open = row.end > running.now
        found |= {each.key for each in links.awaited(row) if not (is_open and overlap(each, row))}
        found |= {last[held] for held in row.holds if held in last}
        last |= dict.fromkeys(row.holds, row.key)
    return found


def _is_over(running: RunningWork, each: Operation) -> bool:
    """Whether the input calls an operation, or its whole order, done."""
    return bool(each.done_step) or each.job in running.instance.finished


def _starts_closed(running: RunningWork, each: Operation) -> bool:
    if not running.instance.plant.has_calendars or each.start == each.end:
        return False
    return not running.hours(each).between(each.start, each.start + 1)
