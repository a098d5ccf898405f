"""A factory's first plan: the best of a few ways to dispatch its jobs."""

from collections.abc import Iterator, Sequence

import numpy as np

from distsched.model.objective import FLOW_TIME
from distsched.search.core.arrays import order_by
from distsched.search.core.budget import spent
from distsched.search.core.chance import Stream
from distsched.search.plant.construct.pricing import draft
from distsched.search.plant.descents import quick_cooling
from distsched.search.plant.planner import EMPTY, Plan, Planner

SECONDS = 0.1
"""For the prices."""


def first_plan(planner: Planner, state: Stream) -> Plan:
    """For all of the planner's placements, which are in one factory."""
    return min(_candidates(planner, state), key=lambda plan: plan.rank)


def _candidates(planner: Planner, state: Stream) -> Iterator[Plan]:
    jobs, problem = planner.placements, planner.problem
    routes = problem.routes.take(jobs["route"])
    rest = routes.tails() + routes.duration
    if not problem.objective.summed:
        yield planner.dispatched(
            planner.operations(order_by(routes.release - rest[routes.first[:-1]]))
        )
        yield planner.dispatched(order_by(routes.heads() - rest))
        return
    due = routes.alone() if problem.objective == FLOW_TIME else jobs["due"]
    yield planner.dispatched(planner.operations(order_by(due)))
    if not spent(planner.budget):
        rough = draft(problem, planner.shop, SECONDS, state, planner.budget)
        yield planner.drafted(rough.chosen, rough.start)


def redrafted(planner: Planner, factories: Sequence[int], state: Stream) -> dict[int, Plan]:
    """Under a sum, new plans for several factories, as if they had none yet."""
    rough = draft(planner.problem, planner.shop, SECONDS * len(factories), state, planner.budget)
    plans = dict.fromkeys(factories, EMPTY)
    for factory in np.unique(where := planner.placements["factory"][rough.chosen]).tolist():
        plan = planner.drafted(rough.chosen[where == factory], rough.start)
        plans[factory] = planner.annealed(plan, *quick_cooling(plan), 0)[1]
    return plans
