"""Whether each step waits for the steps that it follows, or for the pieces that they send ahead."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, Violation, name
from distsched.model.checker.working_time import OpeningHours, PlantHours
from distsched.model.input.instance import Time
from distsched.model.input.work import Exact, Work
from distsched.model.phrases import plain


@dataclass(frozen=True)
class StepOrder:
    """Checks the order of one job's rows."""

    times: StatedTimes
    hours: PlantHours

    def check(self, operations: list[Entry]) -> Iterator[Violation]:
        followed = steps_followed(operations)
        for at, after in enumerate(operations):
            for each in followed(at):
                before = operations[each]
                if pieces := after[4] and _sent_ahead(before, after):
                    yield from self._check_overlap(before, after, pieces)
                    continue
                if fault := self._too_soon(before, after):
                    yield fault
                if before[0].status in BEGUN and after[0].status not in BEGUN:
                    passed = _passed(operations, followed, each)
                    yield from filter(None, (self._too_soon(entry, after) for entry in passed))
            if after[4] and after[0].status not in BEGUN:
                for arrival, count in after[4].mode.inbound or ():
                    yield from self._check_last(after, self.times.moment(arrival), count)

    def _too_soon(self, first: Entry, second: Entry) -> Violation | None:
        times, before, after = self.times, first[0], second[0]
        wait = times.length(first[2]) if first[2] and after.status not in BEGUN else 0
        if not earlier(after.start, before.end + wait) or before.step == after.step:
            return None
        starts = f"{name(after)} starts at {times.when(after.start, after.factory)}"
        ends = f"step {plain(before.step)} ends at {times.when(before.end, before.factory)}"
        if not earlier(after.start, before.end):
            return Violation(
                "short wait", f"{starts}, but {ends} and needs a wait of {times.how_long(wait)}."
            )
        if after.status in BEGUN and (before.status in BEGUN or before.is_rest):
            return None
        return Violation("job order", f"{starts}, before {ends}.")

    def _check_overlap(self, first: Entry, second: Entry, pieces: Exact) -> Iterator[Violation]:
        times, before, after = self.times, first[0], second[0]
        if after.status in BEGUN and (before.status in BEGUN or before.is_rest):
            return
        wait = 0 if after.status in BEGUN else times.length(first[2])
        arrival = self._first_made(first, pieces) + wait
        if earlier(after.start, arrival):
            yield Violation(
                "job order",
                f"{name(after)} starts at {times.when(after.start, after.factory)}, but step "
                f"{plain(before.step)} sends ahead {_pieces(pieces)}, "
                f"for which it must wait until {times.when(arrival, after.factory)}.",
            )
        elif after.status not in BEGUN:
            yield from self._check_last(second, before.end + wait, pieces)

    def _first_made(self, entry: Entry, pieces: Exact) -> Time:
        """When a step has made so many. Begun work that is not as planned may have at any time."""
        row, work, hours = entry[0], _piecework(entry), self._hours(entry)
        assert work
        if pieces <= work.done or (row.status in BEGUN and not self._is_as_planned(entry)):
            return row.start
        length = self._length(entry, work.setup + work.rest(work.quantity - pieces + work.done))
        return min(hours.after(row.start, length) if hours else row.start + length, row.end)

    def _is_as_planned(self, entry: Entry) -> bool:
        row, hours = entry[0], self._hours(entry)
        worked = hours.between(row.start, row.end) if hours else row.end - row.start
        return not row.is_booked and worked == self.times.length(entry[1] or 0)

    def _check_last(self, entry: Entry, arrival: Time, pieces: Exact) -> Iterator[Violation]:
        """When the last pieces arrive, the working time for them must be left. For a step with
        no piece time, that is all of it."""
        times, row, work, hours = self.times, entry[0], _piecework(entry), self._hours(entry)
        if not earlier(row.start, arrival):
            return
        rest = work.rest(max(work.quantity - pieces, work.done)) if work else entry[1]
        length = self._length(entry, rest or 0)
        end = hours.after(arrival, length) if hours else arrival + length
        if length and earlier(row.end, end):
            yield Violation(
                "job order",
                f"{name(row)} ends at {times.when(row.end, row.factory)}, but its last pieces "
                f"arrive at {times.when(arrival, row.factory)}, and it needs "
                f"{times.how_long(length)} of working time from then on.",
            )

    def _length(self, entry: Entry, ticks: Exact) -> Time:
        """A part of an entry's working time. A dated plan counts whole seconds."""
        ticks = min(ticks, entry[1] or 0)
        return self.times.length(math.ceil(ticks) if self.times.instance.clock else ticks)

    def _hours(self, entry: Entry) -> OpeningHours | None:
        return self.hours.of(entry[0], entry[4].units if entry[4] else ())


def steps_followed(operations: list[Entry]) -> Callable[[int], list[int]]:
    """Gives the places, among a job's rows, of those that one follows directly."""
    named = [terms.mode.after if terms else None for *_, terms in operations]
    if named.count(None) == len(named):
        return lambda at: [at - 1] if at else []
    places = {entry[0].step: at for at, entry in enumerate(operations)}
    return lambda at: [places[step] for step in dict.fromkeys(named[at] or ()) if step in places]


def _passed(
    operations: list[Entry], followed: Callable[[int], list[int]], begun: int
) -> Iterator[Entry]:
    """The steps that a begun one has gone on ahead of, and that later steps must still wait for:
    those that are running, without their waits, and the rests of those that were broken off."""
    ahead, seen = [begun], {begun}
    while ahead:
        at = ahead.pop()
        for each in followed(at):
            entry, row = operations[each], operations[each][0]
            if each in seen or _sent_ahead(entry, operations[at]):
                continue
            seen.add(each)
            if row.status in BEGUN:
                ahead.append(each)
            if row.status == "running":
                yield row, None, 0, None, None
            elif row.status not in BEGUN and row.is_rest:
                yield entry


def _sent_ahead(before: Entry, after: Entry) -> Exact | None:
    """The pieces by which a step overlaps one that it follows, if it does."""
    work, pieces = _piecework(before), before[4] and before[4].mode.ahead
    return pieces if pieces and work and pieces < work.quantity and _piecework(after) else None


def _piecework(entry: Entry) -> Work | None:
    """What an entry's working time is made of, if it has a piece time."""
    work = entry[4].mode.work if entry[4] else None
    return work if work and work.lot is not None and work.per_lot > 0 else None


def _pieces(count: Exact) -> str:
    return f"{plain(float(count))} piece{'s' * (count != 1)}"
