"""The improvement of one plan, which may go on over several of a factory's turns."""

import math
from typing import Protocol

from distsched.search.core.budget import WORK, Budget
from distsched.search.plant.planner import Plan, Planner

PATIENCE, TIED_PATIENCE = 3000, 700
"""A tabu search ends after so many steps without gain: in a plain shop, and in one with ties."""
HOT, COLD = 3.5, 0.3
"""The first and last temperatures of annealing, in delays of a typical job by a typical step."""
SLICE_WORK = 1_000_000
"""How much work annealing does between two looks at the forecast."""
MARGIN = 0.9
"""The share of the forecast work by which annealing is to be cold."""


class Descent(Protocol):
    best: Plan

    def advance(self, planner: Planner, bound: float) -> bool:
        """Go on for a while. True once it is over."""


class TabuSearch:
    def __init__(self, plan: Plan, *, tied: bool) -> None:
        self._most = TIED_PATIENCE if tied else PATIENCE
        self.best, self._patience = plan, self._most

    def advance(self, planner: Planner, bound: float) -> bool:
        plan, left = planner.improved(self.best, self._patience, bound)
        stalled = self._patience - left
        self._patience = self._most - stalled if left and plan.rank < self.best.rank else left
        self.best = plan
        return not self._patience


class Forecast:
    """How much work a factory will still get, if its turns come as they have so far."""

    def __init__(self) -> None:
        self._first: float | None = None
        self._done, self._coming = 0, 0.0

    def begin_turn(self, budget: Budget, progress: float) -> None:
        self._budget, self._given = budget, int(budget[WORK])
        self._first = progress if self._first is None else self._first
        if progress > self._first:
            self._coming = 1 + self._done * (1 - progress) / (progress - self._first)

    def end_turn(self) -> None:
        self._done += self._used

    def left(self) -> float | None:
        """The work that is still to come, or None during the first turn, when it is not known."""
        return max(MARGIN * self._coming - self._used, 0) if self._coming else None

    @property
    def _used(self) -> int:
        return self._given - int(self._budget[WORK])


def short_work(plan: Plan) -> int:
    """What annealing takes for one plan of a population."""
    return 80 * len(plan.sequence) ** 2


def quick_cooling(plan: Plan) -> tuple[float, float, int]:
    """Temperatures and work that take the roughness out of a dispatched plan."""
    return HOT / 3, COLD, min(short_work(plan), 5000 * len(plan.sequence))


class Annealing:
    """The annealing of a plan. Unless it is `short`, it takes all the work still to come."""

    def __init__(self, plan: Plan, forecast: Forecast, *, short: bool) -> None:
        self.best = self._current = plan
        self._forecast, self._temperature = forecast, HOT
        self._work = short_work(plan) if short else math.inf
        if forecast.left() is None:  # this turn may be its only one
            self._temperature, _, self._work = quick_cooling(plan)

    def advance(self, planner: Planner, bound: float) -> bool:
        if (left := self._forecast.left()) is not None:
            self._work = min(self._work, max(left, SLICE_WORK))
        hot, share = self._temperature, min(SLICE_WORK / self._work, 1)
        self._temperature, work = hot * (COLD / hot) ** share, math.ceil(share * self._work)
        self._current, best = planner.annealed(self._current, hot, self._temperature, work, bound)
        self.best, self._work = min(best, self.best, key=lambda plan: plan.rank), self._work - work
        return share == 1
