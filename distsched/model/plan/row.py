"""A row of a schedule, in the user's own names and unit."""

from typing import NamedTuple

from distsched.model.input.instance import Time
from distsched.model.input.jobs import Step


class Row(NamedTuple):
    """One operation of a schedule.

    In a dated plan, `start` and `end` are seconds since 1970. `Instance.ticks` takes either kind.
    """

    job: str
    step: Step
    factory: str
    machine: str
    start: Time
    end: Time
    station: int | None = None
    """Its number among the machine's stations, from 1."""
    changeover: Time | None = None
    status: str | None = None
    """For begun work "done" or "running". Other work has None, or a planner's "waiting"."""
    pin: str | None = None
    """What a planner has fixed: "factory", "machine" or "start". Each holds those before it."""
    family: str | None = None
    """What it sets its station up for, which the plan must know once its order has gone."""
    actual_start: Time | str | None = None
    """Like the other booked times, it is text if it lacks a date or a year, as 6:05 does."""
    actual_end: Time | str | None = None
    pieces_done: Time | None = None
    expected_end: Time | str | None = None
    resources: str | None = None
    """The people and tools that it holds, such as "Anna, Fitter #2". `Staff.listed` reads them."""

    @property
    def has_begun(self) -> bool:
        return self.status in ("done", "running")

    @property
    def is_booked(self) -> bool:
        times = self.actual_start, self.actual_end, self.expected_end
        return times != (None, None, None) or bool(self.pieces_done)

    @property
    def is_rest(self) -> bool:
        """Whether pieces were booked up to an end before its start, as they are at a break-off."""
        end = self.actual_end
        return self.pieces_done is not None and isinstance(end, int | float) and end <= self.start
