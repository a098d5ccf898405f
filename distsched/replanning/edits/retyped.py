"""Pinned rows whose start was retyped and has passed, and whose end is still the old one."""

from collections.abc import Sequence

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.time.hours import MachineHours
from distsched.replanning.kept.reports import Reports
from distsched.replanning.operations import Key, Operation, by_start, several


class RetypedStarts:
    """The pinned starts that may have begun by now, and whose ends do not fit their work.

    An unpinned row keeps its end, since the input's duration may be what has changed.
    """

    def __init__(
        self, instance: Instance, plan: Sequence[Operation], reports: Reports, now: int
    ) -> None:
        bookings = *reports.own, *reports.listed
        self._booked = {each.key for each in bookings}
        counted = {each.key for each in bookings if each.pieces}
        self._calendars = MachineHours(instance, plan[0].start)
        self._ends: dict[Key, int] = {
            each.key: end
            for each in plan
            if each.pin == "start" and not each.status and each.key not in counted
            if each.start < now or each.key in self._booked
            if (end := self._other_end(each)) is not None
        }
        self.plan = by_start(
            each._replace(end=self._ends[each.key]) if each.key in self._ends else each
            for each in plan
        )
        """The plan, in which each of them ends after its working time."""

    def warn_of(self, begun: Sequence[Operation]) -> None:
        """Say which of them count as begun on no better ground than that start."""
        if guessed := [e for e in begun if e.key in self._ends and e.key not in self._booked]:
            warn(
                f"{several(guessed)} pinned to start before --now, and taken to have begun then. "
                "If that is not so, give a later start."
            )

    def _other_end(self, row: Operation) -> int | None:
        """When its work is over, if its own end cannot be that, whichever closures are new."""
        mode, place = row.mode, (row.factory, row.machine, row.station)
        if not mode or (mode.work and mode.work.done):
            return None
        hours = self._calendars.hours(*place)
        worked = hours.between(row.start, row.end)
        if mode.duration in (worked, row.end - row.start):
            return None
        unclosed = self._calendars.hours(*place, set(self._calendars.closures(*place)))
        if worked < mode.duration <= unclosed.between(row.start, row.end):
            return None
        span = hours.span(row.start, mode.duration)
        return span[1] if span else None
