"""The bound from work against capacity.

Give each pool a price per tick. However the jobs are made, their work is worth at least the sum of
their cheapest ways, and no schedule ends before the pools have that much worth of working time.
Any prices give a true bound. Good ones are high on the bottlenecks, and leave no cheaper choice.
"""

import numpy as np

from distsched.model.bounds.capacity import Capacity
from distsched.model.bounds.options import Options
from distsched.model.ragged import Floats

STAGES, ROUNDS = 4, 12
SAFETY = 1 - 1e-9
"""A factor that keeps a bound true, since it takes off far more than sums of floats can err."""


def best_prices(options: Options, capacity: Capacity, bound: int) -> tuple[Floats, int]:
    """The best prices found, and their bound on the makespan: at least the given `bound`."""
    prices = best = capacity.limited.astype(float)
    bound = _earliest(capacity, prices, options.cheapest(prices)[0].sum(), bound)
    pace, trend = np.full(len(prices), 0.1), np.zeros(len(prices))
    for _ in range(STAGES if prices.any() else 0):
        room, most = capacity.by(bound), 0.0
        for round_ in range(ROUNDS):
            tried = prices if round_ else best
            jobs, load = options.cheapest(tried)
            strain = jobs.sum() / max(tried @ room, 1e-30)
            if strain > most:
                best, most = tried, strain
            if round_:
                # A price moves faster while it keeps its direction, and slower once it turns.
                push = np.sign(load - strain * room)
                pace = np.minimum(pace * np.where(push * trend < 0, 0.5, 1.3), 1.5)
                prices, trend = prices * np.exp(pace * push), push
                prices /= prices.max()
        for tried in (best, best * (best > 0.01), best * (best > 0.5), 1.0 * (best == 1)):
            reach = _earliest(capacity, tried, options.cheapest(tried)[0].sum(), bound)
            best, bound = (tried, reach) if reach > bound else (best, bound)
    return best, bound


def _earliest(capacity: Capacity, prices: Floats, worth: float, low: int) -> int:
    """The first time from `low` on by which the pools have that worth of working time."""

    def enough(time: int) -> bool:
        return capacity.worth(time, prices) >= worth * SAFETY

    low, high = low - 1, low
    while not enough(high):
        low, high = high, high + max(high // 8, 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high
