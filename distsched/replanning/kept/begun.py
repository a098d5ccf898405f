"""The past of a plan: which operations have begun, by their bookings or else as planned."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from distsched.formats.problems import warn
from distsched.formats.schedule.bookings import BookedRow
from distsched.model.input.instance import Instance
from distsched.model.phrases import counted
from distsched.model.plan.record import FormerWork, duration_after
from distsched.model.plan.schedule import stated_time
from distsched.model.time.calendars import ENDLESS
from distsched.replanning.kept.as_planned import begun_as_planned
from distsched.replanning.kept.booked import BookedWork
from distsched.replanning.kept.conflicts import (
    check_begun,
    on_free_stations,
    warn_of_missing_components,
    warn_of_overlaps,
)
from distsched.replanning.kept.reports import Reports
from distsched.replanning.kept.running import RunningWork
from distsched.replanning.links import RowLinks
from distsched.replanning.operations import Key, Operation, by_start, several


class Past(NamedTuple):
    """The plan in force, seen from now."""

    instance: Instance
    """Today's input, in which a step that was broken off has only its rest left."""
    plan: list[Operation]
    """The plan's rows, in which only such a step has a booking."""
    begun: list[Operation]
    """What is done or running, by rising start."""
    broken: list[FormerWork]
    """The parts that were made of steps that have been broken off since the plan was made."""

    @classmethod
    def of(
        cls, instance: Instance, plan: list[Operation], reports: Reports, now: int, last_now: int
    ) -> Self:
        """`last_now` is when the plan was made. Both are ticks."""
        times = [time for each in (*reports.own, *reports.listed) for time in each.times]
        since = min([plan[0].start, *(math.floor(instance.ticks(time)) for time in times)])
        running = RunningWork(instance, since, now, last_now)
        booked = _booked(running, plan, reports)
        begun, broken = booked.begun, booked.broken
        rests = [*booked.rests, *(each for each in booked.waiting if each.booking)]
        if rests or broken:
            whole, instance = instance, _with_rests(instance, [*rests, *broken])
            plan = _with_rows(whole, instance, plan, rests, broken, now)
            running = RunningWork(instance, since, now, last_now)

        settled = {each.key for each in (*begun, *broken, *booked.waiting)}
        stopped = [*_held_up(instance, plan, broken, begun), *booked.waiting]
        if reports.unlisted == "as-planned":
            others = begun_as_planned(running, plan, [*begun, *broken], stopped)
        else:
            marked = [each for each in plan if each.status and each.key not in settled]
            others = _as_marked(running, marked, stopped, reports.unlisted)
        if begun:
            free = {each.key for each in reports.listed if each.station is None}
            begun = on_free_stations(instance, begun, others, free)
            warn_of_overlaps(instance, plan, begun, others)
        if begun or instance.has_ties:
            others = _in_job_order(running, [*begun, *others])
        warn_of_missing_components(instance, plan, others)
        bookings = {each.key: each for each in (*reports.own, *reports.listed)}
        check_begun(instance, others, bookings, {each.key for each in (*rests, *broken)})
        parts = [each.as_former([each.family or ""]) for each in broken if each.place]
        return cls(instance, plan, others, parts)


def _booked(running: RunningWork, plan: Sequence[Operation], reports: Reports) -> BookedWork:
    """Settle each operation that has bookings, and say what was guessed."""
    booked = BookedWork(running, plan)
    groups = defaultdict[Key, tuple[list[BookedRow], ...]](lambda: ([], []))
    for side, bookings in enumerate((reports.own, reports.listed)):
        for booking in bookings:
            groups[booking.key][side].append(booking)
    planned = {each.key: each for each in plan} if groups else {}
    for key, (own, listed) in groups.items():
        booked.settle(planned.get(key), own, listed)
    for operations, words in (
        (running.overdue, "running past the planned time, and taken to end at --now."),
        (booked.guessed, "booked with no start, and taken to have begun as planned, or just now."),
        (booked.uncounted, "booked with pieces done, which count only beside a quantity."),
        (
            booked.restaffed,
            "booked on a machine that the plan did not choose, which changes the people or tools. "
            'They are guessed, so correct the new plan\'s "resources" if need be.',
        ),
        (
            booked.broken,
            "over with too few pieces, so the rest is planned again. If there is none to make, "
            'give the status "done".',
        ),
    ):
        if operations:
            warn(f"{several(operations)} {words}")
    return booked


def _held_up(
    instance: Instance,
    plan: Sequence[Operation],
    broken: Sequence[Operation],
    begun: Sequence[Operation],
) -> list[Operation]:
    """The steps that were broken off. Where a job has gone on, its steps after the last that is
    booked take their place: those have not begun."""
    links = RowLinks(instance, {each.key: each for each in (*plan, *begun, *broken)}.values())
    gone_on = {each.key for row in begun for each in links.ancestors(row)} if broken else set()
    if passed := [each for each in broken if each.key in gone_on]:
        warn(
            f"{several(passed)} short of pieces, though a later step has begun. The job waits for "
            "the rest, but no more time is planned for it on the steps that have begun."
        )
    keys, gone_on = {each.key for each in passed}, gone_on | {each.key for each in begun}
    ahead = (row for row in plan if passed and row.key not in gone_on)
    later = [row for row in ahead if any(each.key in keys for each in links.ancestors(row))]
    return [each for each in (*broken, *later) if each not in passed]


def _as_marked(
    running: RunningWork, marked: Sequence[Operation], stopped: Sequence[Operation], unlisted: str
) -> list[Operation]:
    """Those of the plan's begun rows that stay so, though the actuals do not list them."""
    if unlisted == "as-marked":
        stays = {each.key for each in marked if each.status == "running" and each.mode}
        return [
            each._replace(end=max(each.end, running.now), status="running")
            if each.key in stays
            else each
            for each in begun_as_planned(running, [*marked, *stopped], [], stopped)
        ]
    if taken_back := [each for each in marked if each.mode or each.end > running.now]:
        warn(
            f"{several(taken_back)} begun in the plan but not in the actuals. That takes back "
            f"{counted(len(taken_back), 'operation')}. To keep them, give --unlisted as-marked."
        )
    return []


def _in_job_order(running: RunningWork, begun: Sequence[Operation]) -> list[Operation]:
    """The operations, where none that is running ends before its job's earlier steps, and none is
    left running for want of a booking, once a later step is done. A rest may run after that."""
    links = RowLinks(running.instance, begun)
    rows, over = {each.key: each for each in links}, dict[Key, int]()
    for each in reversed(list(rows.values())):
        end = each.end if each.status == "done" else over.get(each.key)
        if end is not None and each.status != "done" and each.start < end and not _is_rest(each):
            warn(f"{each} has no end, and is taken to have ended with the next step that has.")
            booking = each.booking and each.booking._replace(expected=None)
            rows[each.key] = each._replace(end=end, status="done", booking=booking)
        for earlier in links.before(each) if end is not None else ():
            over[earlier.key] = min(over.get(earlier.key, ENDLESS), end or 0)
    for each in [each for each in rows.values() if each.status == "running"]:
        ends = [
            each.end,
            *(rows[e.key].end for e in links.ancestors(each) if e.start <= each.start),
        ]
        if not each.is_expected:
            ends = [running.not_before(each, max(ends))]
            ends += (running.behind(each, rows[earlier.key]) for earlier in links.before(each))
        rows[each.key] = each._replace(end=max(ends))
    return by_start(rows.values())


def _is_rest(running: Operation) -> bool:
    """Whether running work has the booking of a break-off beside it."""
    return bool(running.booking and running.booking.end is not None)


def _with_rests(instance: Instance, rests: Sequence[Operation]) -> Instance:
    """The instance in which these steps, on any machine, have only their other pieces to make."""
    routes, first = instance.routes, instance.modes.first
    duration, works = instance.modes.duration.copy(), instance.details["works"].copy()
    for each in rests:
        pieces = (each.booking and each.booking.pieces) or 0
        route = instance.route_index(each.job, each.factory) or 0
        low, high = routes.first[route : route + 2]
        at = low + np.searchsorted(instance.steps[low:high], each.step)
        for number, mode in enumerate(
            instance.steps_in(each.job, each.factory)[each.step], first[at]
        ):
            duration[number] = math.ceil(duration_after(instance, mode, pieces))
            works[number] = mode.work and mode.work._replace(done=pieces)
    modes = instance.modes._replace(duration=duration)
    quickest = modes.quickest()
    routes = routes._replace(machine=modes.machine[quickest], duration=duration[quickest])
    return replace(
        instance, routes=routes, modes=modes, details={**instance.details, "works": works}
    )


def _with_rows(
    whole: Instance,
    instance: Instance,
    plan: Sequence[Operation],
    rests: Sequence[Operation],
    broken: Sequence[Operation],
    now: int,
) -> list[Operation]:
    """The plan, with a row for the rest of each of these steps that has its booking beside it.

    In the `instance`, those steps are shorter than in the `whole` one.
    """
    rows = {each.key: each for each in (*plan, *rests)}
    for each in broken:
        assert each.booking
        start, end = (stated_time(instance, time) for time in (each.start, each.end))
        booking = each.booking._replace(start=start, end=end, expected=None)
        row = rows.get(each.key)
        if not (row and row.pin and row.start >= each.end):  # a later pin is meant for the rest
            row = each._replace(start=min(each.start, now))
        rows[each.key] = row._replace(status=None, booking=booking)
    for each in (*rests, *broken):
        if (row := rows[each.key]).mode:
            old, new = (own.steps_in(row.job, row.factory)[row.step] for own in (whole, instance))
            rows[each.key] = row._replace(mode=new[old.index(row.mode)])
    return by_start(rows.values())
