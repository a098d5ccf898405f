"""What the bookings of one operation come to: it is done, it is running, or it is still to do."""

import math
from collections.abc import Sequence

from distsched.formats.schedule.bookings import BookedRow
from distsched.model.checker import earlier
from distsched.model.errors import InputError
from distsched.model.input.instance import Time
from distsched.model.input.work import Exact
from distsched.model.plan.record import duration_after
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import Row, stated_time
from distsched.replanning.kept.running import RunningWork
from distsched.replanning.operations import Operation, operations_in


class BookedWork:
    """Settles one operation after another, and gathers what that shows. Times are ticks."""

    def __init__(self, running: RunningWork, plan: Sequence[Operation]) -> None:
        self._running, self._instance, self._now = running, running.instance, running.now
        self._plan, self._last_now = plan, running.last_now
        self.begun: list[Operation] = []
        """What is done or running, at its real times."""
        self.broken: list[Operation] = []
        """What has been broken off since, at the times of the part that was made."""
        self.waiting: list[Operation] = []
        """What is said not to have begun."""
        self.rests: list[Operation] = []
        """The plan's rows for the rest of a step that was broken off before, with no news."""
        self.guessed: list[Operation] = []
        """What has begun, though nothing says when."""
        self.uncounted: list[Operation] = []
        """What has pieces done, but no quantity to compare them with."""
        self.restaffed: list[Operation] = []
        """What has begun on another machine, and is taken to hold other units than planned."""

    def settle(
        self, planned: Operation | None, own: Sequence[BookedRow], listed: Sequence[BookedRow]
    ) -> None:
        """Take in an operation's row of the plan, its bookings there, and those of the actuals."""
        stretches = sorted(listed or own, key=lambda each: (each.start is None, each.start))
        booking = _joined(stretches)
        each = self._placed(booking, planned)
        work = each.mode and each.mode.work
        counts = [b.pieces for b in (*own, *listed) if b.pieces is not None]
        if counts and each.mode and not work:
            self.uncounted.append(each)
        pieces = max([*counts, work.done]) if work and (counts or work.done) else None
        is_short = bool(work and pieces is not None and pieces < work.quantity)
        if not counts and booking.end is None and not self._running.is_ahead_of(planned):
            pieces = None
        booking = booking._replace(pieces=pieces)
        each = each._replace(booking=booking)

        if booking.status == "waiting" and not (is_short and pieces):
            self.waiting.append((planned or each)._replace(booking=None, status=None))
            return
        if planned and own and not (each.mode or listed) and self._was_broken_off(planned, booking):
            return
        if planned and is_short and own and self._is_history(planned, _joined(own), pieces or 0):
            if listed and booking.status == "waiting":
                booking = own[0]._replace(pieces=pieces, status="waiting")
            if not listed or booking.status == "waiting":
                resumed = self._resumed(planned._replace(booking=booking), booking)
                if resumed is None:
                    return
                stretches = [booking := resumed]
        for stretch in stretches:
            self._check_times(stretch)
        each = self._timed(each._replace(booking=booking), booking, planned, stretches)
        if set(each.units) != set(planned.units if planned else ()):
            self.restaffed.append(each)
        if is_short and booking.status != "done" and each.status == "done":
            self.broken.append(each)
        else:
            is_needed = own or booking.pieces is not None or booking.expected is not None
            kept = booking if each.status == "running" else booking._replace(expected=None)
            self.begun.append(each._replace(booking=kept if is_needed else None))

    def _placed(self, booking: BookedRow, planned: Operation | None) -> Operation:
        """The operation where it was booked, with no times yet."""
        row = Row(booking.job, booking.step, booking.factory, booking.machine, 0, 0)
        [each] = operations_in(self._instance, [self._staffed(row, booking, planned)])
        is_there = planned and planned[2:4] == each[2:4]
        station = booking.station or (planned and is_there and planned.station)
        family = planned.family if planned and not each.mode else each.family
        each = each._replace(station=each.station and (station or 1), family=family)
        return (
            each._replace(mode=planned.mode, family=planned.family)
            if planned and is_there
            else each
        )

    def _staffed(self, row: Row, booking: BookedRow, planned: Operation | None) -> Row:
        """The row with the plan's units. On another machine it has those that it needs there: the
        plan's as far as they will do, and then those that were free."""
        if planned and planned[2:4] == row[2:4]:
            return row._replace(resources=planned.resources)
        staff, start = self._instance.plant.staff(row.factory), self._now
        if not staff.units:
            return row
        start = start if booking.start is None else self._tick(booking.start)
        own = planned.units if planned and planned.factory == row.factory else ()
        others = (e for e in (*self._plan, *self.begun) if e.key != booking.key)
        busy = {held for e in others if e.start <= start < e.end for held in e.holds}
        rank = [((row.factory, unit) in busy, unit not in own) for unit in staff.units]
        units = sorted(range(len(rank)), key=rank.__getitem__)
        teams = (staff.team(way.needs, units) for way in RowModes(self._instance).on_machine(row))
        team = next((each for each in teams if each is not None), [])
        return row._replace(resources=staff.cell(team))

    def _is_history(self, planned: Operation, booking: BookedRow, pieces: Exact) -> bool:
        """Whether a booking of too few pieces is that of a break-off whose rest the row plans."""
        if booking.end is None or (end := self._tick(booking.end)) > planned.start:
            return False
        if booking.status == "done":
            return self._is_rest(planned, pieces) and planned.end <= self._now
        return self._is_rest(planned, pieces) or end <= self._last_now

    def _was_broken_off(self, planned: Operation, booking: BookedRow) -> bool:
        """The same for a step that has left the input, whose quantity is no longer known."""
        if booking.end is None or (booking.start is not None and booking.start > booking.end):
            return False
        is_earlier = self._tick(booking.end) <= min(planned.start, self._last_now)
        return is_earlier and planned.start < planned.end and booking.status in (None, "running")

    def _is_rest(self, planned: Operation, pieces: Exact) -> bool:
        """Whether a row has no more working time than the step needs after so many pieces."""
        needed = duration_after(self._instance, planned.mode, pieces) if planned.mode else 0
        return self._running.worked(planned) <= math.ceil(needed)

    def _resumed(self, planned: Operation, history: BookedRow) -> BookedRow | None:
        """The booking of a rest that has visibly begun. Any other rest is noted, and gives None."""
        assert history.end is not None
        if history.status == "waiting":
            self.waiting.append(planned._replace(status=None))
            return None
        if history.start is not None and history.start > history.end:
            return history._replace(end=None)
        has_more = not self._is_rest(planned, history.pieces or 0) and planned.start < self._now
        if has_more or history.expected is not None:
            start = stated_time(self._instance, min(planned.start, self._now))
            return history._replace(start=start, end=None)
        self.rests.append(planned)
        return None

    def _timed(
        self,
        each: Operation,
        booking: BookedRow,
        planned: Operation | None,
        stretches: Sequence[BookedRow],
    ) -> Operation:
        """The operation with its real start, its real or likely end, and its status."""
        now, end = self._now, None if booking.end is None else self._tick(booking.end)
        if booking.start is not None:
            start = self._tick(booking.start)
        else:
            start = min(planned.start if planned else now, now if end is None else end)
            self.guessed += [each] * (not planned or planned.status is None)
        if planned and planned[2:4] != each[2:4] and each.mode:
            planned = None
        changeover = planned.changeover if planned and planned.start == start else None
        each = each._replace(start=start, end=start, changeover=changeover, status="done")
        if end is not None:
            return each._replace(end=end)
        if booking.status == "waiting" or each.done_step or each.job in self._instance.finished:
            return each._replace(end=now)
        # A plan takes work as done once its time is up, and may hear otherwise later.
        is_late = planned and planned.end <= self._last_now and booking.expected is not None
        if booking.status == "done" and not (is_late and self._tick(booking.expected or 0) > now):
            return each._replace(end=min(max(planned.end, start) if planned else now, now))
        work = each.mode and each.mode.work
        if work and booking.pieces is not None and booking.pieces >= work.quantity:
            return each._replace(end=now)
        if booking.expected is not None:
            return self._running.until(each, self._tick(booking.expected))
        *over, last = ([self._tick(time) for time in stretch.times] for stretch in stretches)
        spans = [(times[0], times[1]) for times in over if times[1:]]
        return self._running.booked(each, planned, booking.pieces, spans, max([start, *last]))

    def _check_times(self, booking: BookedRow) -> None:
        instance, start, end = self._instance, booking.start, booking.end
        now = stated_time(instance, self._now)

        def when(time: Time) -> str:
            return instance.when(instance.ticks(time), booking.factory)

        later, expected = f"which is after --now, {when(now)}", booking.expected
        if start is not None and earlier(now, start):
            fault = f"starts at {when(start)}, {later}. Correct one of them."
        elif start is not None and end is not None and earlier(end, start):
            fault = f"ends at {when(end)}, before its start at {when(start)}. Correct one of them."
        elif end is not None and earlier(now, end):
            fault = f"ends at {when(end)}, {later}. If it is running, make that its expected end."
        elif start is not None and expected is not None and earlier(expected, start):
            fault = f"is expected to end at {when(expected)}, before its start. Correct that."
        else:
            return
        raise InputError(f"{booking} {fault}")

    def _tick(self, time: Time) -> int:
        return round(self._instance.ticks(time))


def _joined(stretches: Sequence[BookedRow]) -> BookedRow:
    """One booking for the rows of one operation, which come by rising start."""
    begun = [each for each in stretches if each.status != "waiting" or each.times] or stretches
    first, last = begun[0], begun[-1]
    if stray := next((each for each in begun if each.factory != first.factory), None):
        raise InputError(f"{stray} is in another factory than at {first.where}. Correct one.")
    ends = [each.end for each in begun if each.end is not None]
    return last._replace(start=first.start, end=None if last.end is None else max(ends))
