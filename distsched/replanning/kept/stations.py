"""How the kept work leaves each station: from when it is free, and what it is set up for."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from distsched.formats.problems import warn
from distsched.model.input.plant import Changeover, Plant, StationState
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Operation, Place, Routings


class StationRecord(NamedTuple):
    free: int
    family: str | None
    """That of its last row that stays in the schedule, which is all that the checker sees."""
    since: int = 0
    """The end of that row."""
    maybe: frozenset[str] = frozenset()
    """If cancelled work followed, the families that this may have had."""
    changing_to: str | None = None
    changed: int = 0
    """How much of the changeover to that family has passed by now."""


class StationRecords:
    def __init__(
        self, routings: Routings, calendars: MachineHours, plan: Sequence[Operation], now: int
    ) -> None:
        self._routings, self._calendars, self._now = routings, calendars, max(now, 0)
        self._plant = routings.instance.plant
        self._used: dict[Place, StationRecord] = {}
        self._rules = self._plant.changeovers
        self._queues = defaultdict(list)
        for operation in plan:
            if place := self.queue_of(operation):
                self._queues[place].append(operation)

    def copy(self) -> "StationRecords":
        twin = copy(self)
        twin._used = dict(self._used)
        return twin

    def queue_of(self, operation: Operation) -> Place | None:
        """None if it has no station to share."""
        place = operation.place
        return place if place and self._plant.machine(*place[:2]).stations else None

    def begin(self, begun: Sequence[Operation]) -> None:
        """Take in the begun work, and the changeovers that the plan has under way."""
        for operation in begun:
            self.take(operation)
        keys = {operation.key for operation in begun}
        for place, queue in self._queues.items() if self._rules else ():
            following = next((each for each in queue if each.key not in keys), None)
            if following and following.mode and following.start >= self._now:
                station, hours = self[place], self._calendars.hours(*place[:2])
                family = following.mode.family
                ahead = self.changeover(place, family) - hours.between(self._now, following.start)
                if (changed := min(ahead, hours.between(station.free, self._now))) > 0:
                    self._used[place] = station._replace(changing_to=family, changed=changed)

    def take(self, operation: Operation) -> None:
        if not (place := self.queue_of(operation)):
            return
        station, mode = self[place], operation.mode
        free = max(station.free, operation.end)
        if mode and mode.duration and (operation.end > station.since or not station.since):
            self._used[place] = StationRecord(free, mode.family, max(operation.end, 0))
        else:
            maybe = frozenset([mode.family]) if mode else self._families(place, operation)
            self._used[place] = StationRecord(free, station.family, station.since, maybe)

    def __getitem__(self, place: Place) -> StationRecord:
        return self._used.get(place) or StationRecord(0, self._plant.machine(*place[:2]).family)

    def ready(self, place: Place) -> int:
        """An unlimited machine is no part of the record, and always has a station ready."""
        is_counted = self._plant.machine(*place[:2]).stations
        return max(self[place].free, self._now) if is_counted else 0

    def changeover(self, place: Place, family: str) -> int:
        """The whole changeover before the station's next operation, if it is of that family."""
        station = self[place]
        seen = self._between(place, station.family, family)
        if not station.maybe:
            return seen
        seen -= self._calendars.hours(*place[:2]).between(station.since, station.free)
        return max(seen, *(self._between(place, each, family) for each in station.maybe))

    def changeover_left(self, place: Place, family: str) -> int:
        """What has yet to pass of it once the station is `ready`."""
        station = self[place]
        return self.changeover(place, family) - station.changed * (family == station.changing_to)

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
                rules += (
                    Changeover(family, later, self.changeover_left(place, later), machine, factory)
                    for later in sorted(wanted[machine])
                )
            if any(self._is_in_doubt(place, later) for later in wanted[machine]):
                warn(
                    f'Cancelled work was the last on machine "{machine}" in factory "{factory}", '
                    "and its family is not known. The longest likely changeover is planned there."
                )
            if family is not None or station.free > self._now:
                states[place] = StationState(self.ready(place), family)
        return replace(self._plant, changeovers=rules, states=states)

    def _is_in_doubt(self, place: Place, later: str) -> bool:
        return len({self._between(place, each, later) for each in self[place].maybe}) > 1

    def _places(self, wanted: dict[str, set[str]]) -> Iterator[Place]:
        if not self._rules:
            yield from (place for place in self._used if place[1] in wanted)
            return
        for factory, machine in product(self._routings.instance.factories, wanted):
            count = self._plant.machine(factory, machine).stations or 0
            yield from ((factory, machine, station + 1) for station in range(count))

    def _between(self, place: Place, earlier: str | None, later: str) -> int:
        return self._plant.changeover(*place[:2], earlier, later)

    def _families(self, place: Place, gone: Operation) -> frozenset[str]:
        """Those that an operation may have had, which has left the input with its family."""
        if not self._rules:
            return frozenset()
        steps = self._routings.steps(gone.job, gone.factory).values()
        named = {rule.earlier for rule in self._rules if rule.earlier}
        if own := {mode.family for modes in steps for mode in modes} or {gone.job} & named:
            return frozenset(own)
        before = self[place].family if not self[place].maybe else None
        after = next((b for a, b in pairwise(self._queues[place]) if a.key == gone.key), None)
        later = after.mode.family if after and after.mode else None
        maybe = named | {each for each in (gone.job, before, later) if each}
        fitting = maybe
        if before and gone.changeover is not None:
            fitting = {f for f in fitting if self._between(place, before, f) == gone.changeover}
        if after and later and after.changeover is not None:
            fitting = {f for f in fitting if self._between(place, f, later) == after.changeover}
        return frozenset(fitting or maybe)
