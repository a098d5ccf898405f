"""The rules of the shop floor, in the user's own names. Times are ticks.

A rule whose `factory` or `machine` is None holds for all of them.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple, TypeVar

UNLIMITED = 0
"""The count of a machine on which every operation has a new station, which has no number."""
MAX_COUNT = 1_000

Scope = tuple[str | None, str | None]
"""A factory and a machine."""


class Machine(NamedTuple):
    """A row of the table of machines. A field that is None is left to a less exact rule."""

    machine: str | None = None
    factory: str | None = None
    stations: int | None = None
    family: str | None = None
    """What its stations start set up for."""
    spread: float | None = None
    """The standard deviation of its working times in a simulation, in per cent."""
    mtbf: float | None = None
    mttr: float | None = None
    efficiency: int | Fraction | None = None
    """Its speed, in per cent. The durations of an instance's routes already allow for it."""
    needs: tuple[str, ...] | None = None
    """A resource or a skill for each unit that its steps hold."""
    pause: bool | None = None
    """Whether its steps may pause outside working time."""

    def terms(
        self, needs: tuple[str, ...] | None, pause: bool | None
    ) -> tuple[tuple[str, ...], bool]:
        """All that a step needs here and whether it may pause, from what its mode says."""
        return (needs or ()) + (
            self.needs or ()
        ), self.pause is not False if pause is None else pause


class Changeover(NamedTuple):
    """The time that a station needs between two families. A family of None is any other one."""

    earlier: str | None
    later: str | None
    duration: int
    machine: str | None = None
    factory: str | None = None
    attribute: str | None = None
    """What it speaks of in place of families, such as the mould."""

    @property
    def blanks(self) -> int:
        return (self.earlier, self.later, self.machine, self.factory).count(None)

    @property
    def precedence(self) -> tuple[int, int]:
        """Of the rules that fit, the greatest wins: the fewest blanks, and then the longest."""
        return -self.blanks, self.duration


class Shift(NamedTuple):
    """Working time by the factory's wall clock."""

    days: frozenset[int] | date
    """Days of every week, with Monday as 0, or the one date of some overtime."""
    begin: int
    """Seconds from that day's midnight."""
    end: int
    """Seconds from the same midnight, so past 86,400 for a night shift."""
    machine: str | None = None
    factory: str | None = None
    first: date = date.min
    last: date = date.max
    """A weekly shift is worked only on the days from `first` to `last`, both included."""
    units: int | None = None
    """In a resource's shift, how many of its units are at work. None is all."""

    def outside(self, first: date, last: date) -> list["Shift"]:
        """What remains of a weekly shift before and after these days."""
        parts = []
        if self.first < first:
            parts.append(self._replace(last=min(self.last, first - timedelta(1))))
        if last < self.last:
            parts.append(self._replace(first=max(self.first, last + timedelta(1))))
        return parts


class Closure(NamedTuple):
    """A time in which no work is done. Dates without an offset are in the factory's zone."""

    begin: datetime
    end: datetime
    machine: str | None = None
    factory: str | None = None
    station: int | None = None
    """The number, from 1, of the only one of the machine's stations that it stops."""


class Resource(NamedTuple):
    """A person or a tool, or several that are alike. Without a `factory`, each has its own."""

    name: str
    factory: str | None = None
    units: int = 1
    skills: tuple[str, ...] = ()
    """The other names that it answers to."""
    shifts: tuple[Shift, ...] = ()
    closures: tuple[Closure, ...] = ()
    """Its shifts and closures name no machine. A closure's `station` is the number of a unit."""


class Transport(NamedTuple):
    """The time by the clock in which a component gets to another factory. None is any other."""

    source: str | None
    goal: str | None
    duration: int


class StationState(NamedTuple):
    """How begun work leaves a station: when it is free, and what it is then set up for."""

    ready: int
    family: str | None


Rule = TypeVar("Rule", Machine, Changeover, Shift, Closure)


def scopes(factory: str | None, machine: str | None) -> list[Scope]:
    """The scopes of the rules that hold for one factory's machine, the most exact first."""
    return [(factory, machine), (None, machine), (factory, None), (None, None)]


def by_scope(rules: Iterable[Rule]) -> dict[Scope, list[Rule]]:
    found = defaultdict(list)
    for rule in rules:
        found[rule.factory, rule.machine].append(rule)
    return dict(found)
