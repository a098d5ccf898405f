"""The constraints of people and tools, by the clock."""

from collections import defaultdict
from collections.abc import Callable

from distsched.proof.parts import Booking, Gang, Option
from distsched.proof.variables import Extent, Term, Variables


class GangLimits:
    """A gang's units are alike, so it is enough that no more are held at once than it has."""

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._intervals: dict[Gang, list[Term]] = defaultdict(list)
        self._literals: dict[Option, list[list[Term]]] = defaultdict(list)
        """For each need, whether each of its gangs meets it."""

    def add(self, option: Option, extent: Extent, present: Term, hint: Booking | None) -> None:
        """Have a gang meet each of an option's needs during that extent, if it is present."""
        variables = self._variables
        for need, gangs in enumerate(option.needs):
            hinted = [hint is not None and hint.units[need] in gang.units for gang in gangs]
            literals = variables.one_of(hinted, present)
            self._literals[option].append(literals)
            for gang, literal in zip(gangs, literals, strict=True):
                self._intervals[gang].append(variables.interval(extent, literal))
                if gang.ready:
                    variables.require(extent.start >= gang.ready, literal)

    def keep_apart(self) -> None:
        model = self._variables.model
        for gang, intervals in self._intervals.items():
            if len(gang.units) == 1:
                model.add_no_overlap(intervals)
            else:
                model.add_cumulative(intervals, [1] * len(intervals), len(gang.units))

    def chosen(self, option: Option, value: Callable[[Term], int]) -> tuple[tuple[int, ...], ...]:
        """For each of an option's needs, the units of the gang that meets it in a solution."""
        return tuple(
            gang.units
            for gangs, literals in zip(option.needs, self._literals[option], strict=True)
            for gang, literal in zip(gangs, literals, strict=True)
            if value(literal)
        )
