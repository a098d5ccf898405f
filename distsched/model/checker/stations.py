"""Whether each machine can do what the schedule asks of it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from distsched.model.checker.changeovers import ChangeoverRules
from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, RowTerms, Violation, name, turn
from distsched.model.checker.working_time import PlantHours
from distsched.model.input.instance import Time
from distsched.model.input.rules import UNLIMITED, Machine, StationState
from distsched.model.plan.schedule import Row


def check_machines(
    times: StatedTimes, hours: PlantHours, operations: list[Entry]
) -> Iterator[Violation]:
    plant, queues = times.instance.plant, defaultdict(list)
    for operation in operations:
        queues[operation[0].factory, operation[0].machine].append(operation)
    changeovers = ChangeoverRules(plant) if plant.changeovers else None
    for place, queue in queues.items():
        yield from _Centre(times, plant.machine(*place), hours, changeovers).check(queue)


@dataclass(slots=True)
class _Use:
    """How a station was left, and by which row if by any."""

    end: Time
    family: str | None
    row: Row | None = None


@dataclass(frozen=True)
class _Centre:
    """Checks the rows of one factory's machine."""

    times: StatedTimes
    machine: Machine
    hours: PlantHours
    changeovers: ChangeoverRules | None

    def check(self, queue: list[Entry]) -> Iterator[Violation]:
        count, uses = self.machine.stations, dict[int, _Use]()
        for row, duration, _, family, terms in sorted(queue, key=turn):
            if fault := self._working_time(row, duration, terms):
                yield fault
            if not (row.end > row.start if duration is None else duration):
                continue
            station = 1 if count == UNLIMITED or (count == 1 and not row.station) else row.station
            if station is None or station not in range(1, (count or 1) + 1):
                yield self._wrong_station(row)
                continue
            last = uses.get(station) or self._unused(row, station)
            if fault := self._overlap(last, row) or self._changeover(last, row, family):
                yield fault
            is_later = row.end >= last.end if last.row else row.end > last.end
            if count != UNLIMITED and (is_later or self._replaces(last, row, station)):
                uses[station] = _Use(row.end, family, row)

    def _unused(self, row: Row, station: int) -> _Use:
        fresh = StationState(0, self.machine.family)
        state = self.times.instance.plant.states.get((row.factory, row.machine, station), fresh)
        return _Use(self.times.moment(state.ready), state.family)

    def _replaces(self, last: _Use, row: Row, station: int) -> bool:
        """Whether a row from before the start sets its station's family: not if a state does."""
        states = self.times.instance.plant.states
        return last.row is None and (row.factory, row.machine, station) not in states

    def _working_time(
        self, row: Row, ticks: int | Fraction | None, terms: RowTerms | None
    ) -> Violation | None:
        if row.end < row.start and (row.status in BEGUN or self.times.instance.clock):
            return Violation("wrong duration", f"{self._runs(row)}, which is backwards.")
        if ticks is None or row.status in BEGUN:
            return None
        duration, how_long = self.times.length(ticks), self.times.how_long
        units = terms.units if terms else ()
        if not (duration and (calendar := self.hours.of(row, units))):
            end = row.start + duration
            if row.end != end and (earlier(row.end, end) or earlier(end, row.end)):
                wanted = f"its duration is {how_long(duration)}"
                return Violation("wrong duration", f"{self._runs(row)}, but {wanted}.")
            return None
        if (worked := calendar.between(row.start, row.end)) != duration:
            fault = f"works for {how_long(worked)} of that, and it needs {how_long(duration)}"
        elif not calendar.works_from(row.start):
            fault = "is closed when it starts"
        elif not calendar.works_until(row.end):
            fault = "has already closed when it ends"
        elif terms and not terms.may_pause and worked != row.end - row.start:
            stop = self.times.when(calendar.next_stop(row.start), row.factory)
            fault = f"stops at {stop}, and the step cannot pause"
        else:
            return None
        place = self._place(row) + f" with {row.resources}" * bool(units)
        return Violation("wrong working time", f"{self._runs(row)}, but {place} {fault}.")

    def _wrong_station(self, row: Row) -> Violation:
        given = "names no station" if row.station is None else f"is on station {row.station}"
        count = self.machine.stations
        has = "only station 1" if count == 1 else f"stations 1 to {count}"
        return Violation(
            "wrong station",
            f"{name(row)} {given}, but machine {row.machine} in factory {row.factory} has {has}.",
        )

    def _overlap(self, last: _Use, row: Row) -> Violation | None:
        if not earlier(row.start, last.end):
            return None
        if last.row is None:
            if row.status in BEGUN or last.end == self.times.zero:  # the release covers the latter
                return None
        elif (row.job, row.step) == (last.row.job, last.row.step) or (
            row.status in BEGUN and last.row.status in BEGUN
        ):
            return None
        holder = f'"{last.row.job}"' if last.row else "begun work"
        until = self.times.when(last.end, row.factory)
        return Violation("overlap", f"{self._starts(row)}, but {holder} holds it until {until}.")

    def _changeover(self, last: _Use, row: Row, family: str | None) -> Violation | None:
        if not self.changeovers or last.family is None or family is None or row.status in BEGUN:
            return None
        ticks = self.changeovers.ticks(row.factory, row.machine, last.family, family)
        needed = self.times.length(ticks)
        if calendar := self.hours.of(row):
            short = calendar.between(last.end, row.start) < needed
        else:
            short = earlier(row.start, last.end + needed)
        if not (needed and short):
            return None
        since = f'"{last.row.job}" ends' if last.row else "the station is ready"
        return Violation(
            "missing changeover",
            f'{self._starts(row)}, but the changeover from "{last.family}" to "{family}" takes '
            f"{self.times.how_long(needed)}{' of working time' if calendar else ''} "
            f"after {since} at {self.times.when(last.end, row.factory)}.",
        )

    def _runs(self, row: Row) -> str:
        start, end = (self.times.when(time, row.factory) for time in (row.start, row.end))
        return f"{name(row)} runs from {start} to {end}"

    def _starts(self, row: Row) -> str:
        start = self.times.when(row.start, row.factory)
        return f"{name(row)} starts at {start} on {self._place(row)}"

    def _place(self, row: Row) -> str:
        is_numbered = row.station and (self.machine.stations or 1) > 1
        station = f"station {row.station} of " if is_numbered else ""
        return f"{station}machine {row.machine} in factory {row.factory}"
