"""The first assignment for a whole plant."""

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.plant.construct.loads import Loads
from distsched.search.plant.construct.pricing import draft
from distsched.search.plant.graph.shop import Shop, placements

MOST_OPERATIONS = 1_000_000
"""The limit on all placements' operations. Past it, jobs are offered only some of the factories."""
PRICING_COST = 5
"""Prices are planned for so many times as long as loads."""


class Balancer:
    """Each method gives a route and a factory for each job."""

    def __init__(self, problem: Problem, factories: int) -> None:
        routes, self._problem = problem.routes, problem
        most = max(MOST_OPERATIONS // len(routes.duration), 2)
        self._route, self._factory = placements(routes, range(factories), most)
        self._loads: Loads | None = None
        """The machines' loads, or None if no job has a choice of factories."""
        if len(self._route) > routes.job[-1] + 1:
            self._loads = Loads(problem, Shop.of(problem, self._route, self._factory))

    def by_loads(self, seconds: float, state: Stream) -> tuple[Ints, Ints]:
        """Even out the machines' loads, in about so many seconds."""
        chosen = self._loads.balance(seconds, state) if self._loads else slice(None)
        return self._route[chosen], self._factory[chosen]

    def by_objective(self, seconds: float, state: Stream, budget: Budget) -> tuple[Ints, Ints]:
        """Assign by loads for the makespan, and for a sum by prices, which end with the budget."""
        if not (self._loads and self._problem.objective.summed):
            return self.by_loads(seconds, state)
        chosen = draft(self._problem, self._loads, PRICING_COST * seconds, state, budget).chosen
        return self._route[chosen], self._factory[chosen]
