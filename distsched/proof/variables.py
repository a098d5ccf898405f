"""A CP-SAT model in which every variable has a hint, since a partial hint is of little use."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from distsched.proof.calendar import Calendar

LARGEST = 2**30
"""CP-SAT 9.15 adds up some constraints in 32 bits, and may then prove a wrong optimum
(or-tools#5293). This leaves room for the sum of two numbers."""

Term = Any
"""A variable, a literal or a linear expression."""


class Hinted(NamedTuple):
    term: Term
    hint: int

    def plus(self, number: int) -> "Hinted":
        return Hinted(self.term + number, self.hint + number)


class Extent(NamedTuple):
    """The time for which a step holds something."""

    start: Term
    size: Term
    end: Term

    @classmethod
    def fixed(cls, start: Term, size: int) -> "Extent":
        return cls(start, size, start + size)


class StoppedError(Exception):
    """The time ran out, or the caller lost interest, while the model was being built."""


class TooLargeError(Exception):
    """A number in the model, or a sum of them, could pass `LARGEST`."""


def require_small(number: int) -> None:
    if number > LARGEST:
        raise TooLargeError


class Variables:
    def __init__(self, stopped: Callable[[], bool]) -> None:
        self.model, self._stopped = cp_model.CpModel(), stopped
        self.true = self.boolean(True)
        self.model.add_bool_or([self.true])

    def integer(self, low: int, high: int, hint: int) -> Term:
        if self._stopped():
            raise StoppedError
        require_small(max(abs(low), abs(high)))
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hint)
        return variable

    def hinted(self, low: int, high: int, hint: int) -> Hinted:
        return Hinted(self.integer(low, high, hint), hint)

    def interval(self, extent: Extent, present: Term) -> Term:
        if isinstance(extent.size, int):
            return self.model.new_optional_fixed_size_interval_var(*extent[:2], present, "")
        return self.model.new_optional_interval_var(*extent, present, "")

    def boolean(self, hint: bool) -> Term:
        return self.integer(0, 1, int(hint))

    def one_of(self, hints: Sequence[bool], when: Term) -> list[Term]:
        """Literals of which one is true if `when` is, and otherwise none."""
        if len(hints) == 1:
            return [when]
        literals = [self.boolean(hint) for hint in hints]
        self.model.add_exactly_one([*literals, ~when])
        return literals

    def any_of(self, literals: list[Term], hint: bool) -> Term:
        """A literal that is true if one of these is. They must exclude each other."""
        if len(literals) == 1:
            return literals[0]
        either = self.boolean(hint)
        self.model.add_exactly_one([*literals, ~either])
        return either

    def require(self, rule: Term, *conditions: Term) -> None:
        self.model.add(rule).only_enforce_if([c for c in conditions if c is not self.true])

    def tie(self, moment: Term, work: Hinted, span: range, calendar: Calendar, when: Term) -> None:
        """The moment is that at which work goes on after so much working time, within a span.

        Each break has a literal that says whether it is past.
        """
        first, last = calendar.window(span[0]), calendar.window(span[-1])
        closed = {w: calendar.begins[w] - calendar.worked[w] for w in range(first, last + 1)}
        self.require(moment >= work.term + closed[first], when)
        self.require(moment <= work.term + closed[last], when)
        for window in range(first + 1, last + 1):
            worked = calendar.worked[window]
            past = self.boolean(work.hint >= worked)
            self.require(work.term >= worked, past)
            self.require(work.term < worked, ~past)
            self.require(moment >= work.term + closed[window], past, when)
            self.require(moment <= work.term + closed[window - 1], ~past, when)
            self.require(moment < calendar.ends[window - 1], ~past, when)
