"""All that people have said of a plan's progress, in the plan itself and in the actuals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from distsched.formats.files.opening import Readable
from distsched.formats.problems import warn
from distsched.formats.schedule.actuals import read_actuals
from distsched.formats.schedule.bookings import BookedRow, bookings_in
from distsched.model.input.instance import Instance, Time
from distsched.model.input.work import Exact
from distsched.model.plan.record import duration_after, rounded_up
from distsched.model.plan.schedule import Row, Schedule, stated_time

UNLISTED = ("not-begun", "as-marked", "as-planned")
"""What may hold for the operations that a table of actuals does not list."""


class Reports(NamedTuple):
    own: Sequence[BookedRow]
    """The bookings in the plan's columns."""
    listed: Sequence[BookedRow]
    """Those of the actuals."""
    unlisted: str
    """One of `UNLISTED`, for the operations that have neither."""

    @classmethod
    def read(
        cls,
        instance: Instance,
        schedule: Schedule,
        rows: Sequence[Row],
        actuals: Readable | None,
        unlisted: str,
        now: Exact,
    ) -> Self:
        """`rows` are all that the plan knows of, and `now` is a tick."""
        stated = stated_time(instance, now)
        own = bookings_in(schedule, instance, stated)
        if actuals is not None:
            return cls(own, read_actuals(actuals, instance, rows, stated), unlisted)
        if unlisted == "as-marked":
            warn("--unlisted has no effect without --actuals.")
        return cls(own, (), "as-planned")

    def with_expected(self, cancelled: Sequence[Row], now: Time) -> Self:
        """With the expected ends of work that the plan has no row for. They are met as expected."""
        bookings = (
            BookedRow(
                *row[:4], row.station, row.start, row.end if row.end <= now else None, row.end
            )
            for row in cancelled
            if row.expected_end is not None
        )
        return self._replace(own=[*self.own, *bookings])

    def ticks(self, instance: Instance) -> Iterator[Exact]:
        """The moments and lengths of time that the bookings bring in, which may split a tick."""
        for each in (*self.own, *self.listed):
            yield from map(instance.ticks, each.times)
            modes = instance.steps_in(each.job, each.factory).get(each.step, ())
            for mode in modes:
                if mode.work and each.pieces is not None:
                    yield duration_after(instance, mode, each.pieces)
                    yield rounded_up(instance, mode.work.rest(each.pieces))
