"""The first assignment for a whole plant."""

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.plant.construct.loads import Loads
from distsched.search.plant.construct.pricing import draft
from distsched.search.plant.graph.shop import Shop, placements

MOST_OPERATIONS = 1_000_000
"""Over all placements. Past this, a job that can go anywhere is offered only some factories."""


def balance(
    problem: Problem, factories: int, seconds: float, state: Stream, pricing: Budget | None = None
) -> tuple[Ints, Ints]:
    """Each job's route and factory, in about so many seconds: by loads, or else by prices."""
    assert problem.plant
    routes = problem.routes
    route, factory = placements(
        routes, range(factories), max(MOST_OPERATIONS // len(routes.duration), 2)
    )
    if len(route) == routes.job[-1] + 1:
        return route, factory
    shop = Shop.of(problem, route, factory)
    if pricing is None:
        chosen = Loads(problem.plant, shop).balance(seconds, state)
    else:
        chosen = draft(problem, shop, seconds, state, pricing).chosen
    return route[chosen], factory[chosen]
