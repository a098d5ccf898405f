"""Rows whose start was retyped, and whose end is still the old one. Times are ticks.

Where a row's times do not fit its duration, either its start was retyped, and its end is wrong, or
the input has changed, and begun work keeps its planned time. The rows around it tell which.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.time.hours import Hours, MachineHours
from distsched.replanning.kept.reports import Reports
from distsched.replanning.operations import Key, Operation, by_start, several


class RetypedStarts:
    def __init__(
        self, instance: Instance, plan: list[Operation], reports: Reports, now: int, last_now: int
    ) -> None:
        """`plan` comes by rising start, and was made at `last_now`."""
        bookings = *reports.own, *reports.listed
        self._booked = {each.key for each in bookings}
        counted = {each.key for each in bookings if each.pieces}
        self._instance, self._typed = instance, plan
        self._made = last_now or min(plan[0].start, 0)
        self._calendars = MachineHours(instance, min(plan[0].start, last_now))
        self._misfits = {
            each.key: each
            for each in plan
            if each.end < each.start
            or (
                (each.start < now or each.key in self._booked)
                and not (each.status or each.key in counted or self._fits(each))
            )
        }
        self._retyped = {
            key: self._with_end(each)
            for key, each in self._misfits.items()
            if each.end < each.start or each.pin == "start" or self._was_moved(each)
        }
        self.plan = by_start(self._retyped.get(e.key, e) for e in plan) if self._retyped else plan
        """The plan, in which each retyped row ends after its working time."""

    def warn_of(self, begun: Sequence[Operation]) -> None:
        """Say which rows count as begun on no better ground than times that do not fit."""
        guessed = [e for e in begun if e.key in self._misfits and e.key not in self._booked]
        if retyped := [each for each in guessed if each.key in self._retyped]:
            warn(
                f"{several(retyped)} set to start before --now, and taken to have begun then, "
                "whatever the end says. If that is not so, give a later start."
            )
        if others := [each for each in guessed if each.key not in self._retyped]:
            warn(
                f"{several(others)} taken to have begun as planned, though the plan's times do "
                "not fit today's duration. If a start was retyped, book it as the actual start."
            )

    def _hours(self, row: Operation) -> Hours:
        return self._calendars.hours(row.factory, row.machine, row.station)

    def _with_end(self, row: Operation) -> Operation:
        work = row.mode.duration if row.mode else 0
        span = self._hours(row).span(row.start, work)
        return row._replace(end=span[1] if span else row.start + work)

    def _fits(self, row: Operation) -> bool:
        """Whether its end can be when its work is over, whichever closures are new."""
        mode, place = row.mode, (row.factory, row.machine, row.station)
        if not mode or (mode.work and mode.work.done) or mode.duration == row.end - row.start:
            return True
        unclosed = self._calendars.hours(*place, set(self._calendars.closures(*place)))
        least, most = (hours.between(row.start, row.end) for hours in (self._hours(row), unclosed))
        return least <= mode.duration <= most

    def _was_moved(self, row: Operation) -> bool:
        """Whether it starts sooner than any plan would have it, or ends just as it would have if
        it had begun as soon as it could."""
        assert row.mode
        hours, route = self._hours(row), self._instance.route_index(row.job, row.factory) or 0
        release = int(self._instance.routes.release[route])
        ready = max(self._made, release or self._made)
        if step := self._before_in_job.get(row.key):
            ready = max(ready, step.done)
        room = hours.between(ready, row.end)
        if other := self._before_on_station.get(row.key):
            room = min(room, hours.between(other.end, row.end) - (row.changeover or 0))
        return room == row.mode.duration or room < hours.between(row.start, row.end)

    @cached_property
    def _before_in_job(self) -> dict[Key, Operation]:
        rows = sorted(self._typed, key=lambda each: each.key)
        return {later.key: each for each, later in pairwise(rows) if each.job == later.job}

    @cached_property
    def _before_on_station(self) -> dict[Key, Operation]:
        """By the ends, which nobody retypes."""
        rows = sorted((e for e in self._typed if e.place), key=lambda e: (e.place, e.end))
        return {later.key: each for each, later in pairwise(rows) if each.place == later.place}
