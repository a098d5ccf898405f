"""How the kept work leaves each station and unit: when it is free, and what it is set up for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from distsched.formats.problems import warn
from distsched.model.input.instance import Instance
from distsched.model.input.rules import Changeover, StationState, scopes
from distsched.model.input.setups import set_up
from distsched.model.plan.record import FormerWork, units_taken
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Operation, Place, by_start

WHOLE = "\0"
"""An attribute that has another value for each family, its other attributes included."""


class StationRecord(NamedTuple):
    free: int
    families: frozenset[str]
    """What it is set up for. There are several if its last work's family is not known."""
    changing_to: str | None = None
    changed: int = 0
    """How much of the changeover to that family has passed by now."""


class StationRecords:
    def __init__(
        self,
        instance: Instance,
        plan: Sequence[Operation],
        kept: Sequence[Operation],
        now: int,
        former: Sequence[FormerWork] = (),
    ) -> None:
        """Each station's operations must come by rising start, in `plan` and in `kept`. `former` is
        the work that has no row in either."""
        self._instance, self._plant, self._now = instance, instance.plant, max(now, 0)
        self._machine, self._calendars = self._plant.machine, MachineHours(instance, 0)
        self._rules = self._plant.changeovers
        self._named = {
            set_up(None, {rule.attribute: rule.earlier}) or "" if rule.attribute else rule.earlier
            for rule in self._rules
            if rule.earlier
        }
        self._scopes = {(rule.factory, rule.machine) for rule in self._rules}
        queues = defaultdict(list)
        for operation in plan if self._rules else ():
            queues[operation.place].append(operation)
        self._next = {a.key: b for queue in queues.values() for a, b in pairwise(queue)}
        self._used: dict[Place, StationRecord] = {}
        self._last: dict[Place, FormerWork] = {}
        """By station with changeovers, its last work that has begun, if that gets no row."""
        self._holding: list[FormerWork] = []
        # Bookings may overlap, and then the work that ends last leaves the station set up.
        work: list[Operation | FormerWork] = [*kept, *former]
        for each in sorted(work, key=lambda e: (e.end, not _stays(e), e.start, e.job)):
            if place := each.place:
                self._add(place, each)
            elif each.resources and each.end > self._now and not _stays(each):
                self._holding.append(_as_former(each))
        held = (_as_former(each) for each in work if each.resources and each.end > self._now)
        self._taken = units_taken(self._plant, held)
        keys = {operation.key for operation in kept}
        for place, queue in queues.items():
            if place and (following := next((e for e in queue if e.key not in keys), None)):
                self._begin_changeover(place, following)

    def former_work(self, operations: Iterable[Operation]) -> list[FormerWork]:
        """What a plan of these operations must remember of the work that gets no row in it."""
        found = {each[:7]: each for each in self._holding}
        coming = (
            {e.place: e for e in by_start(operations)[::-1] if not e.status} if self._last else {}
        )
        for place, each in self._last.items():
            later = coming[place].family if place in coming else None
            change = partial(self._between, place, later=later or "")
            found[each[:7]] = each._replace(families=tuple(sorted(each.families, key=change)[::-1]))
        return list(found.values())

    def _add(self, place: Place, each: Operation | FormerWork) -> None:
        """Note how one more piece of work leaves its station."""
        if isinstance(each, FormerWork):
            work: FormerWork | None = each
            families = frozenset(each.families)
        elif _stays(each):
            work, families = None, frozenset([each.family or ""])
        else:
            families = frozenset([each.family] if each.family else self._families(place, each))
            work = each.as_former(families if self._rules else ())
        if work and work.end <= 0 and self._machine(*place[:2]).family:
            return
        self._used[place] = StationRecord(max(int(each.end), 0), families)
        if work and work.end > self._now:
            self._holding.append(work)
        elif work:
            work = work._replace(resources=None, is_expected=False)
        if work and not self._scopes.isdisjoint(scopes(*place[:2])):
            self._last[place] = work
        elif isinstance(each, Operation) and each.status:
            self._last.pop(place, None)

    def _begin_changeover(self, place: Place, following: Operation) -> None:
        """Note how far the plan's changeover to a station's next operation has come by now."""
        if following.mode and following.start >= self._now > self[place].free:
            station, hours = self[place], self._calendars.hours(*place)
            family = following.mode.family
            ahead = self.changeover(place, family) - hours.between(self._now, following.start)
            if (changed := min(ahead, hours.between(station.free, self._now))) > 0:
                self._used[place] = station._replace(changing_to=family, changed=changed)

    def __getitem__(self, place: Place) -> StationRecord:
        if place in self._used:
            return self._used[place]
        return StationRecord(0, frozenset(filter(None, [self._machine(*place[:2]).family])))

    def changeover(self, place: Place, family: str) -> int:
        """The whole changeover before the station's next operation, if it is of that family."""
        return max((self._between(place, each, family) for each in self[place].families), default=0)

    def applied_to(self, rest: Instance) -> Instance:
        """An instance of the work that is left, with the states of its stations and units.

        A station that is between two families gets one of its own, with its own changeovers. Where
        the times of attributes add up, those speak of one more, which tells all families apart.
        """
        wanted, states, rules = _families_by_machine(rest), dict[Place, StationState](), []
        attribute = WHOLE if self._plant.attributes else None
        value = {name: str(n) if attribute else name for n, name in enumerate(rest.families)}
        for place in self._places(wanted):
            (factory, machine, _), station = place, self[place]
            family = min(station.families, default=None) if self._rules else None
            if len(station.families) > 1 or station.changed:
                own = f"\0{len(states)}"
                family = set_up(None, {attribute: own}) if attribute else own
                for later in sorted(wanted[machine]):
                    passed = station.changed * (later == station.changing_to)
                    left = self.changeover(place, later) - passed
                    rules.append(Changeover(own, value[later], left, machine, factory, attribute))
            if len(station.families) > 1 and any(
                self._is_in_doubt(place, later) for later in wanted[machine]
            ):
                warn(
                    f'Cancelled work was the last on machine "{machine}" in factory "{factory}", '
                    "and its family is not known. The longest likely changeover is planned there."
                )
            if family is not None or station.free > self._now:
                states[place] = StationState(max(station.free, self._now), family)
        if attribute and rules:
            names = (set_up(name, {attribute: number}) or "" for name, number in value.items())
            rest = replace(rest, families=tuple(names))
        rules = [*self._rules, *rules]
        return replace(
            rest, plant=replace(self._plant, changeovers=rules, states=states, taken=self._taken)
        )

    @cached_property
    def _families_on(self) -> dict[str, set[str]]:
        return _families_by_machine(self._instance)

    def _is_in_doubt(self, place: Place, later: str) -> bool:
        return len({self._between(place, each, later) for each in self[place].families}) > 1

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
        before = min(earlier) if len(earlier := self[place].families) == 1 else None
        after = self._next.get(gone.key)
        later = after.mode.family if after and after.mode else None
        ordered = self._instance.finished.get(gone.job)
        maybe = self._named | {each for each in (gone.job, before, later, ordered) if each}
        if attributes := self._plant.attributes:
            strange = set_up(gone.job, dict.fromkeys(attributes, gone.job)) or ""
            maybe |= {strange, *self._families_on[gone.machine]}
        fitting = maybe
        if before and gone.changeover is not None:
            fitting = {f for f in fitting if self._between(place, before, f) == gone.changeover}
        if after and later and after.changeover is not None:
            fitting = {f for f in fitting if self._between(place, f, later) == after.changeover}
        return frozenset([ordered] if ordered and ordered in fitting else fitting or maybe)


def _families_by_machine(instance: Instance) -> dict[str, set[str]]:
    found = defaultdict(set)
    for key in np.unique((instance.modes.machine << 32) + instance.modes.family).tolist():
        found[instance.machines[key >> 32]].add(instance.families[key % 2**32])
    return found


def _as_former(each: Operation | FormerWork) -> FormerWork:
    return each.as_former(()) if isinstance(each, Operation) else each


def _stays(each: Operation | FormerWork) -> bool:
    """Whether work has a row in the new plan, in which it takes time."""
    return isinstance(each, Operation) and bool(each.mode and each.mode.duration)
