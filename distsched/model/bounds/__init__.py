"""Lower bounds: what no schedule can beat."""

from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.symmetry import common_divisor
from distsched.model.bounds.capacity import Capacity
from distsched.model.bounds.classic import lower_bound
from distsched.model.bounds.costs import cost_bound
from distsched.model.bounds.options import Options
from distsched.model.bounds.prices import best_prices
from distsched.model.objective import MAKESPAN
from distsched.model.time.calendars import ENDLESS

__all__ = ["Bounds", "lower_bound", "lower_bounds", "with_least_delays"]


class Bounds(NamedTuple):
    """What no schedule can beat, as a `Problem` counts."""

    makespan: int
    cost: float


def lower_bounds(problem: Problem, factories: int) -> Bounds:
    """Bounds from each job alone, and from the jobs' work against the working time of machines,
    people and tools. Changeovers are left out.
    """
    routes, plant, objective = problem
    if plant is None:
        makespan = lower_bound(routes, factories)
        return Bounds(makespan, makespan)
    options = Options(routes, plant, factories, objective)
    capacity = Capacity(options)
    prices, makespan = best_prices(options, capacity, int(options.least(options.alone).max()))
    makespan = _rounded_up(makespan, common_divisor(routes, plant))
    if objective == MAKESPAN:
        return Bounds(makespan, makespan)
    cost = cost_bound(problem, options, capacity, prices, makespan)
    step = common_divisor(routes, plant, objective) if objective.timed else 1
    return Bounds(makespan, _rounded_up(cost, step))


def with_least_delays(problem: Problem, factories: int) -> Problem:
    """The same problem, but a pin's delay counts only from when its step could start at the best.

    Plans keep their order of rank, and one with no delay is then known to have the least.
    """
    routes, plant, _ = problem
    if plant is None or not plant.modes.turn.any():
        return problem
    options, pin = Options(routes, plant, factories), np.full_like(plant.modes.pin, ENDLESS)
    np.minimum.at(pin, options.operations[options.step], options.first_starts())
    modes = plant.modes._replace(pin=pin * (plant.modes.turn > 0))
    return problem._replace(plant=plant._replace(modes=modes))


def _rounded_up(number: int, step: int) -> int:
    return -(-number // step) * step
