"""The first assignment for a whole plant."""

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.paper.workload import assign
from distsched.search.plant.construct.folding import Bundles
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
        self._parts = Bundles(problem, factories) if problem.ties else None
        self._problem = problem = self._parts.problem if self._parts else problem
        routes = problem.routes
        most = max(MOST_OPERATIONS // len(routes.duration), 2)
        self._route, self._factory = placements(routes, range(factories), most)
        self._loads: Loads | None = None
        """The machines' loads, or None if no job has a choice of factories."""
        if len(self._route) > routes.job[-1] + 1:
            self._loads = Loads(problem, Shop.of(problem, self._route, self._factory))

    def by_loads(self, seconds: float, state: Stream) -> tuple[Ints, Ints]:
        """Even out the machines' loads, in about so many seconds."""
        chosen = self._loads.balance(seconds, state) if self._loads else slice(None)
        return self._assignment(chosen)

    def by_objective(self, seconds: float, state: Stream, budget: Budget) -> tuple[Ints, Ints]:
        """Assign by loads for the makespan, and for a sum by prices, which end with the budget."""
        if not (self._loads and self._problem.objective.summed):
            return self.by_loads(seconds, state)
        chosen = draft(self._problem, self._loads, PRICING_COST * seconds, state, budget).chosen
        return self._assignment(chosen)

    def _assignment(self, chosen: Ints | slice) -> tuple[Ints, Ints]:
        route, factory = self._route[chosen], self._factory[chosen]
        return self._parts.unfolded(factory) if self._parts else (route, factory)


def by_workload(problem: Problem, factories: int) -> tuple[Ints, Ints]:
    """The paper's assignment, in which an assembly counts as one job."""
    if not problem.ties:
        return assign(problem.routes, factories)
    parts = Bundles(problem, factories)
    routes, plant, _ = parts.problem
    assert plant
    routes = routes._replace(duration=plant.modes.duration[plant.modes.quickest()])
    return parts.unfolded(assign(routes, factories)[1])
