"""How the kept work leaves each station: from when it is free, and what it is set up for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.input.plant import Changeover, Plant, StationState
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Operation, Place


class StationRecord(NamedTuple):
    free: int
    family: str | None
    """The family of its last row that stays in the schedule, which is all that the checker sees."""
    since: int = 0
    """The end of that row."""
    maybe: frozenset[str] = frozenset()
    """If work followed that leaves the schedule, the families that this may have had."""
    changing_to: str | None = None
    changed: int = 0
    """How much of the changeover to that family has passed by now."""


class StationRecords:
    def __init__(
        self, instance: Instance, plan: Sequence[Operation], kept: Sequence[Operation], now: int
    ) -> None:
        """Each station's operations must come by rising start, in `plan` and in `kept`."""
        self._instance, self._plant, self._now = instance, instance.plant, max(now, 0)
        self._machine, self._calendars = cache(self._plant.machine), MachineHours(instance, 0)
        self._rules = self._plant.changeovers
        self._named = {rule.earlier for rule in self._rules if rule.earlier}
        queues = defaultdict(list)
        for operation in plan if self._rules else ():
            queues[operation.place].append(operation)
        self._next = {a.key: b for queue in queues.values() for a, b in pairwise(queue)}
        self._used: dict[Place, StationRecord] = {}
        for operation in kept:
            if place := operation.place:
                self._used[place] = self._after(place, operation)
        keys = {operation.key for operation in kept}
        for place, queue in queues.items():
            if place and (following := next((e for e in queue if e.key not in keys), None)):
                self._begin_changeover(place, following)

    def _after(self, place: Place, operation: Operation) -> StationRecord:
        """How one more kept operation leaves its station."""
        station, mode = self[place], operation.mode
        free = max(station.free, operation.end)
        if mode and mode.duration and (operation.end > station.since or not station.since):
            return StationRecord(free, mode.family, max(operation.end, 0))
        known = mode or operation.done_step
        maybe = frozenset([known.family]) if known else self._families(place, operation)
        return StationRecord(free, station.family, station.since, maybe)

    def _begin_changeover(self, place: Place, following: Operation) -> None:
        """Note how far the plan's changeover to a station's next operation has come by now."""
        if following.mode and following.start >= self._now:
            station, hours = self[place], self._calendars.hours(*place[:2])
            family = following.mode.family
            ahead = self.changeover(place, family) - hours.between(self._now, following.start)
            if (changed := min(ahead, hours.between(station.free, self._now))) > 0:
                self._used[place] = station._replace(changing_to=family, changed=changed)

    def __getitem__(self, place: Place) -> StationRecord:
        return self._used.get(place) or StationRecord(0, self._machine(*place[:2]).family)

    def changeover(self, place: Place, family: str) -> int:
        """The whole changeover before the station's next operation, if it is of that family."""
        station = self[place]
        seen = self._between(place, station.family, family)
        if not station.maybe:
            return seen
        seen -= self._calendars.hours(*place[:2]).between(station.since, station.free)
        return max(seen, *(self._between(place, each, family) for each in station.maybe))

    def plant(self, wanted: dict[str, set[str]]) -> Plant:
        """The plant for the work that is left. `wanted` has the families on each machine.

        A station that is between two families gets one of its own, with its own changeovers.
        """
        states, rules = {}, list(self._plant.changeovers)
        for place in self._places(wanted):
            (factory, machine, _), station = place, self[place]
            family = station.family if rules else None
            if station.maybe or station.changed:
                family = f"\0{place}"
                for later in sorted(wanted[machine]):
                    passed = station.changed * (later == station.changing_to)
                    left = self.changeover(place, later) - passed
                    rules.append(Changeover(family, later, left, machine, factory))
            if station.maybe and any(self._is_in_doubt(place, later) for later in wanted[machine]):
                warn(
                    f'Cancelled work was the last on machine "{machine}" in factory "{factory}", '
                    "and its family is not known. The longest likely changeover is planned there."
                )
            if family is not None or station.free > self._now:
                states[place] = StationState(max(station.free, self._now), family)
        return replace(self._plant, changeovers=rules, states=states)

    def _is_in_doubt(self, place: Place, later: str) -> bool:
        return len({self._between(place, each, later) for each in self[place].maybe}) > 1

    def _places(self, wanted: dict[str, set[str]]) -> Iterator[Place]:
        """The stations that may need a state: all, if a changeover could begin before now."""
        if not self._rules:
            yield from (place for place in self._used if place[1] in wanted)
            return
        for factory, machine in product(self._instance.factories, wanted):
            count = self._machine(factory, machine).stations or 0
            yield from ((factory, machine, station + 1) for station in range(count))

    def _between(self, place: Place, earlier: str | None, later: str) -> int:
        return self._plant.changeover(*place[:2], earlier, later)

    def _families(self, place: Place, gone: Operation) -> frozenset[str]:
        """The families that a cancelled operation may have had, to judge by its changeovers."""
        if not self._rules:
            return frozenset()
        steps = self._instance.steps_in(gone.job, gone.factory).values()
        if own := {mode.family for modes in steps for mode in modes} or {gone.job} & self._named:
            return frozenset(own)
        before = self[place].family if not self[place].maybe else None
        after = self._next.get(gone.key)
        later = after.mode.family if after and after.mode else None
        maybe = self._named | {each for each in (gone.job, before, later) if each}
        fitting = maybe
        if before and gone.changeover is not None:
            fitting = {f for f in fitting if self._between(place, before, f) == gone.changeover}
        if after and later and after.changeover is not None:
            fitting = {f for f in fitting if self._between(place, f, later) == after.changeover}
        return frozenset(fitting or maybe)
