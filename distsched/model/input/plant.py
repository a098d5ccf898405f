"""A plant: all its rules, and which of them holds where."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from distsched.model.input.resources import Staff, Unit
from distsched.model.input.rules import (
    Changeover,
    Closure,
    Machine,
    Resource,
    Scope,
    Shift,
    StationState,
    Transport,
    by_scope,
    scopes,
)
from distsched.model.input.setups import Traits, traits_of


@dataclass(frozen=True)
class Plant:
    """All rules. With none, a machine is one station that always works, with no changeovers."""

    machines: Sequence[Machine] = ()
    changeovers: Sequence[Changeover] = ()
    shifts: Sequence[Shift] = ()
    closures: Sequence[Closure] = ()
    states: Mapping[tuple[str, str, int], StationState] = field(default_factory=dict)
    """The stations that begun work holds, by factory, machine and station number from 1."""
    resources: Sequence[Resource] = ()
    """All that steps and machines need. One with a factory replaces one without, of that name."""
    transport: Sequence[Transport] = ()
    taken: Mapping[tuple[str, Unit], int] = field(default_factory=dict)
    """By factory and unit, the tick until which begun work holds it."""

    @property
    def has_stations(self) -> bool:
        """Whether some machine has several numbered stations."""
        return any((rule.stations or 1) > 1 for rule in self.machines)

    @property
    def has_calendars(self) -> bool:
        return bool(self.shifts or self.closures) or any(
            r.shifts or r.closures for r in self.resources
        )

    @property
    def is_classic(self) -> bool:
        """Whether no rule changes which schedules are valid."""
        counted = any(rule.stations not in (None, 1) for rule in self.machines)
        return not (counted or self.changeovers or self.has_calendars or self.states)

    @cached_property
    def attributes(self) -> tuple[str, ...]:
        """What changeovers speak of besides families."""
        return tuple(dict.fromkeys(r.attribute for r in self.changeovers if r.attribute))

    def traits(self, family: str) -> Traits:
        """A family's name, taken apart into the family proper and its value of each attribute."""
        return traits_of(family, self.attributes) if self.attributes else (family,)

    def resources_in(self, factory: str) -> dict[str, Resource]:
        """A factory's resources, by name."""
        return {r.name: r for scope in (None, factory) for r in self._resources.get(scope, ())}

    def staff(self, factory: str) -> Staff:
        scope = factory if factory in self._resources else None
        if scope not in self._staffs:
            own = self.resources_in(factory).values()
            self._staffs[scope] = Staff.of((each.name, each.units, each.skills) for each in own)
        return self._staffs[scope]

    def travel(self, source: str, goal: str) -> int | None:
        """How long a component takes between two factories, or None if no transport leads there.

        Of the rows that fit, that with the fewest blanks holds, and then the longest.
        """
        if source == goal:
            return 0
        for pairs in [(source, goal)], [(source, None), (None, goal)], [(None, None)]:
            if times := [self._transport[pair] for pair in pairs if pair in self._transport]:
                return max(times)
        return None

    def machine(self, factory: str, machine: str) -> Machine:
        """What holds for one factory's machine. Its `stations` are never None."""
        if (factory, machine) not in self._settled:
            self._settled[factory, machine] = self._machine(factory, machine)
        return self._settled[factory, machine]

    @cached_property
    def _settled(self) -> dict[tuple[str, str], Machine]:
        """The machines that `machine` has been asked about."""
        return {}

    def _machine(self, factory: str, machine: str) -> Machine:
        fields: dict[str, object] = {"stations": 1}
        for scope in reversed(scopes(factory, machine)):
            for rule in self._machines.get(scope, ()):
                fields |= {name: v for name, v in rule._asdict().items() if v is not None}
        return Machine._make(map(fields.get, Machine._fields))._replace(
            factory=factory, machine=machine
        )

    def changeover(self, factory: str, machine: str, earlier: str | None, later: str) -> int:
        """The working time that a station needs between two families.

        It needs none if it is set up for nothing yet. The times of the attributes add up.
        """
        if earlier is None or not self.changeovers:
            return 0
        changes = zip((None, *self.attributes), *map(self.traits, (earlier, later)), strict=True)
        return sum(self._change(factory, machine, *each) for each in changes)

    def _change(
        self, factory: str, machine: str, attribute: str | None, old: str | None, new: str | None
    ) -> int:
        """A rule's blank stands for any other value, so only a rule that names a value twice
        applies within it. A step's blank needs no change, and nor does the next step."""
        if old is None or new is None:
            return 0
        pairs = product((old, None), (new, None)) if old != new else [(new, new)]
        keys = ((*scope, *pair, attribute) for pair in pairs for scope in scopes(factory, machine))
        fitting = (self._changeovers[key] for key in keys if key in self._changeovers)
        return max((rule.precedence for rule in fitting), default=(0, 0))[1]

    @cached_property
    def _changeovers(self) -> dict[tuple[str | None, ...], Changeover]:
        ranked = sorted(self.changeovers, key=lambda rule: rule.precedence)
        return {(r.factory, r.machine, r.earlier, r.later, r.attribute): r for r in ranked}

    @cached_property
    def _transport(self) -> dict[tuple[str | None, str | None], int]:
        rows = sorted(self.transport, key=lambda row: row.duration)
        return {(row.source, row.goal): row.duration for row in rows}

    @cached_property
    def _resources(self) -> dict[str | None, list[Resource]]:
        found = defaultdict(list)
        for resource in self.resources:
            found[resource.factory].append(resource)
        return dict(found)

    @cached_property
    def _staffs(self) -> dict[str | None, Staff]:
        return {}

    @cached_property
    def _machines(self) -> dict[Scope, list[Machine]]:
        return by_scope(self.machines)
