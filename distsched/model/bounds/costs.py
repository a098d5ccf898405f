"""Bounds on a sum of costs: what each job costs alone, and what the jobs add by sharing machines.

At any time, the jobs that have been delivered fit into the capacity so far, at the pools' prices.
That is a knapsack, and the weight that finds no room in it is still waiting. A component's work
counts with the job that it goes into.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.bounds.capacity import Capacity
from distsched.model.bounds.options import Options
from distsched.model.bounds.prices import SAFETY
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Floats, Ints

MOMENTS = 100
"""The number of moments at which the knapsack is packed."""
EXACT = 2**53


def cost_bound(
    problem: Problem, options: Options, capacity: Capacity, prices: Floats, makespan: int
) -> int:
    assert problem.plant is not None
    release = problem.routes.release[options.route]
    orders = problem.plant.orders
    due, weight = orders.due[options.route], orders.weight[options.route]
    alone = options.least(problem.objective.job_cost(options.alone, release, due, weight)).sum()
    due, weight, soonest = (options.least(each) for each in (due, weight, options.alone))
    # From then on, a job that is not delivered costs more than it does alone.
    if problem.objective.since == "release":
        since = options.least(options.alone - release) - options.least(-release)
    elif not problem.objective.timed:
        since = np.where(soonest <= due, due, NO_DUE)
    else:
        since = np.maximum(soonest, due)
    size = np.bincount(options.payer, options.cheapest(prices)[0], len(weight)).astype(float)
    waiting = _knapsack(size, weight.astype(float), since)
    first = min(int(since.min()), makespan)
    if not problem.objective.timed:
        dues = np.unique(since[since < makespan])
        times = dues[:: -(len(dues) // MOMENTS + 1)].tolist()
        added = max((waiting(t, capacity.worth(t, prices)) for t in times), default=0)
    else:
        times = sorted({first + (makespan - first) * k // MOMENTS for k in range(MOMENTS + 1)})
        added = sum((b - a) * waiting(a, capacity.worth(b - 1, prices)) for a, b in pairwise(times))
    return int(alone if alone < EXACT else alone * SAFETY) + math.ceil(added * SAFETY)


def _knapsack(size: Floats, weight: Floats, since: Ints) -> Callable[[int, float], float]:
    """A function from a moment, and the capacity by then, to the least weight that still waits."""
    order = np.flatnonzero((size > 0) & (weight > 0))
    order = order[np.argsort(size[order] / weight[order])]
    size, weight, since = size[order], weight[order], since[order]

    def waiting(time: int, room: float) -> float:
        counts = since <= time
        over = np.cumsum(size * counts) - room / SAFETY
        return float((weight * counts) @ np.clip(over / size, 0, 1))

    return waiting
