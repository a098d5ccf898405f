"""The two methods for whole plants: one for the makespan, and one for sums of jobs' costs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from distsched.model.objective import Objective
from distsched.search.core.arrays import order_by
from distsched.search.core.budget import spent
from distsched.search.core.chance import Stream
from distsched.search.plant.colony import MakespanColony, PlantColony, SumColony
from distsched.search.plant.construct.loads import Loads
from distsched.search.plant.construct.pricing import draft
from distsched.search.plant.planner import Plan, Planner
from distsched.search.plant.trades import MakespanTrader, SumTrader, Trader

PRICING_SECONDS = 0.1
"""How long one factory's prices are planned to take."""


class Method(NamedTuple):
    first_plans: Callable[[Planner, Stream], Iterator[Plan]]
    """A few ways to dispatch all jobs of a planner that knows one factory."""
    colony: type[PlantColony]
    trader: type[Trader]


def method_for(objective: Objective) -> Method:
    if objective.summed:
        return Method(_by_urgency, SumColony, SumTrader)
    return Method(_by_work_left, MakespanColony, MakespanTrader)


def _by_work_left(planner: Planner, state: Stream) -> Iterator[Plan]:
    routes = planner.problem.routes.take(planner.placements["route"])
    rest = routes.tails() + routes.duration
    yield planner.dispatched(planner.operations(order_by(routes.release - rest[routes.first[:-1]])))
    yield planner.dispatched(order_by(routes.heads() - rest))


def _by_urgency(planner: Planner, state: Stream) -> Iterator[Plan]:
    """Dispatch by due date, or else by earliest delivery, and then by prices if there is time."""
    jobs, problem = planner.placements, planner.problem
    dated = problem.objective.needs_due_dates
    urgency = jobs["target"] if dated else problem.routes.alone()[jobs["route"]]
    yield planner.dispatched(planner.operations(order_by(urgency)))
    if not spent(planner.budget):
        rough = draft(problem, Loads(problem, planner.shop), PRICING_SECONDS, state, planner.budget)
        yield planner.drafted(rough.chosen, rough.start)
