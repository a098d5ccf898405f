"""Which of two plans is better. All that compare plans do it by their `Rank`."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple, Self

from distsched.model.objective import Objective

OUT_OF_TURN = 2.0**62
"""The delay that it counts as if two pinned starts on one station change their order."""


class Rank(NamedTuple):
    """How good a plan of one or more factories is. Less is better, and an earlier field decides."""

    unfinished: float = 0
    """Above zero if some work finds no working time: the ticks by which it passes `NEVER`."""
    delay: float = 0
    """The ticks by which pinned starts are late, in all."""
    cost: float = 0
    """The objective's value, in ticks and scaled weights."""
    then: float = 0
    """The changeover time or the risk, once the cost is settled and a `Then` ranks the plan."""
    guide: float = 0
    """The smoother measure that a factory's search follows. It is zero outside that search."""
    makespans: tuple[int, ...] = ()
    """Each factory's latest delivery, the slowest first."""

    @classmethod
    def of(cls, objective: Objective, parts: Iterable["Rank"]) -> Self:
        """The rank of at least one factory's plans, taken together."""
        unfinished, delay, cost, then, guide, makespans = zip(*parts, strict=True)
        slowest = tuple(sorted(chain.from_iterable(makespans), reverse=True))
        total = objective.total
        return cls(total(unfinished), sum(delay), total(cost), sum(then), total(guide), slowest)

    @property
    def makespan(self) -> int:
        return self.makespans[0]

    def reaches(self, bound: float) -> bool:
        """Whether all work is done and all pins are kept, at no more than this cost."""
        return not (self.unfinished or self.delay) and self.cost <= bound
