"""Shifts together with the rows that they come from, and which machines they are for."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import Number
from distsched.model.input.rules import Closure, Scope, Shift, scopes


class Entry(NamedTuple):
    """A stretch of working time, or a break, that a row of shifts gives."""

    row: int
    shift: Shift
    priority: Number = 0
    """As in frePPLe, a break interrupts no shift whose number is lower than its own."""


def scope_of(rule: Shift | Closure) -> Scope:
    return rule.factory, rule.machine


def grouped(entries: Iterable[Entry]) -> dict[Scope, list[Entry]]:
    """The entries of each scope."""
    found = defaultdict(list)
    for entry in entries:
        found[scope_of(entry.shift)].append(entry)
    return dict(found)


def within(narrow: Iterable[Scope]) -> dict[Scope, list[Scope]]:
    """For each scope, those of these that it covers: a factory covers itself and its machines."""
    found = defaultdict(list)
    for scope in narrow:
        for wider in set(scopes(*scope)):
            found[wider].append(scope)
    return dict(found)


def meet(one: Scope, other: Scope) -> bool:
    """Whether some factory's machine may be in both scopes."""
    return all(a is None or b is None or a == b for a, b in zip(one, other, strict=True))


def is_worked_on(shift: Shift, day: date) -> bool:
    if isinstance(shift.days, date):
        return shift.days == day
    return day.weekday() in shift.days and shift.first <= day <= shift.last


def scope_name(scope: Scope) -> str:
    """What a message calls a scope: "Saw" in "Graz"."""
    return " in ".join(quoted(name) for name in reversed(scope) if name) or "the plant"
