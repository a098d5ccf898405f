"""Rows whose start was retyped, and whose end is still the old one. Times are ticks.

Where a row's times do not fit its duration, either its start was retyped, and its end is wrong, or
the input has changed, and begun work keeps its planned time. The rows around it tell which.
"""

from collections.abc import Sequence
from functools import cached_property

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.time.hours import Hours, MachineHours
from distsched.replanning.kept.reports import Reports
from distsched.replanning.links import RowLinks, overlap
from distsched.replanning.operations import Held, Key, Operation, by_start, several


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
        return row.hours(self._calendars)

    def _with_end(self, row: Operation) -> Operation:
        work = row.mode.duration if row.mode else 0
        span = self._hours(row).span(row.start, work)
        return row._replace(end=span[1] if span else row.start + work)

    def _fits(self, row: Operation) -> bool:
        """Whether its end can be when its work is over, whichever closures are new."""
        mode = row.mode
        if not mode or (mode.work and mode.work.done) or mode.duration == row.end - row.start:
            return True
        unclosed = row.hours(self._calendars, set(row.closures(self._calendars)))
        least, most = (hours.between(row.start, row.end) for hours in (self._hours(row), unclosed))
        return least <= mode.duration <= most

    def _was_moved(self, row: Operation) -> bool:
        """Whether it starts sooner than any plan would have it, or ends just as it would have if
        it had begun as soon as it could."""
        assert row.mode
        hours, route = self._hours(row), self._instance.route_index(row.job, row.factory) or 0
        release = int(self._instance.routes.release[route])
        ready = max(self._made, release or self._made)
        ready = max([ready, *(e.done for e in self._links.awaited(row) if not overlap(e, row))])
        room = hours.between(ready, row.end)
        for held, other in self._earlier_holders.get(row.key, ()):
            change = (row.changeover or 0) * (held == row.place)
            room = min(room, hours.between(other.end, row.end) - change)
        return room == row.mode.duration or room < hours.between(row.start, row.end)

    @cached_property
    def _links(self) -> RowLinks:
        return RowLinks(self._instance, self._typed)

    @cached_property
    def _earlier_holders(self) -> dict[Key, list[tuple[Held, Operation]]]:
        """For each row, its station and its units with the rows that had them before it. That goes
        by the ends, which nobody retypes."""
        found, last = {}, dict[object, Operation]()
        for row in sorted(self._typed, key=lambda each: each.end):
            found[row.key] = [(held, last[held]) for held in row.holds if held in last]
            last |= dict.fromkeys(row.holds, row)
        return found
