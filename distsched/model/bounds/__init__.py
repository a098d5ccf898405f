"""Lower bounds: what no schedule can beat."""

from typing import NamedTuple

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.symmetry import common_divisor
from distsched.model.bounds.capacity import Capacity
from distsched.model.bounds.classic import lower_bound
from distsched.model.bounds.costs import cost_bound
from distsched.model.bounds.options import Options
from distsched.model.bounds.prices import best_prices
from distsched.model.objective import MAKESPAN

__all__ = ["Bounds", "lower_bound", "lower_bounds"]


class Bounds(NamedTuple):
    """What no schedule can beat, as a `Problem` counts."""

    makespan: int
    cost: float


def lower_bounds(problem: Problem, factories: int) -> Bounds:
    """Bounds from each job alone, and from the jobs' work against the machines' working time.

    Changeovers are left out.
    """
    routes, plant, objective = problem
    if plant is None:
        makespan = lower_bound(routes, factories)
        return Bounds(makespan, makespan)
    options = Options(routes, plant, factories)
    capacity = Capacity(options)
    prices, makespan = best_prices(options, capacity, int(options.least(options.alone).max()))
    makespan = _rounded_up(makespan, common_divisor(routes, plant))
    if objective == MAKESPAN:
        return Bounds(makespan, makespan)
    cost = cost_bound(problem, options, capacity, prices, makespan)
    step = common_divisor(routes, plant, objective) if objective.timed else 1
    return Bounds(makespan, _rounded_up(cost, step))


def _rounded_up(number: int, step: int) -> int:
    return -(-number // step) * step
