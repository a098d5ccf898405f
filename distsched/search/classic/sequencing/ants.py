"""An ant's tour: a schedule built one operation at a time, by pheromone and by visibility.

As in population-based ant colonies, the pheromone is not kept in a table: it is the sum of what a
few schedules lay down. At each step, a schedule lays its deposit on the first of its operations
that the ant has not taken. So a tour keeps every precedence that the schedules share.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Floats, Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import Graph
from distsched.search.core.arrays import Indices
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, kernel


class Pheromone(NamedTuple):
    """The pheromone that some schedules lay down, with a row for each schedule."""

    orders: Indices
    deposits: Floats
    places: Ints
    """Where in each order the deposit lies now."""


def tour(graph: Graph, orders: Sequence[Indices], deposits: Floats, state: Stream) -> Indices:
    """Take each operation with odds of its pheromone / (1 + its delay in mean durations)².

    Its delay is how much later it could start than the earliest operation with pheromone.
    """
    size = len(graph.route)
    pheromone = Pheromone(np.array(orders), deposits, np.zeros(len(orders), np.int64))
    mean = max(float(graph.heads["duration"][:size].mean()), 1.0)
    free, order = np.zeros(len(graph.latest), np.int64), np.empty(size, np.uint32)
    _walk(graph, pheromone, mean, np.zeros(size, np.bool_), free, order, state)
    return order


@kernel
def _walk(
    graph: Graph,
    pheromone: Pheromone,
    mean: float,
    taken: npt.NDArray[np.bool_],
    free: Ints,
    order: Indices,
    state: Stream,
) -> None:
    heads, (orders, deposits, places) = graph.heads, pheromone
    for step in range(len(order)):
        earliest = ENDLESS
        for row in range(len(orders)):
            while taken[orders[row, places[row]]]:
                places[row] += 1
            earliest = min(earliest, _start(graph, free, orders[row, places[row]]))
        total = 0.0
        for row in range(len(orders)):
            operation = orders[row, places[row]]
            odds = deposits[row] / (1 + (_start(graph, free, operation) - earliest) / mean) ** 2
            total += odds
            if uniform(state) * total <= odds:
                order[step] = operation
        chosen = order[step]
        taken[chosen] = True
        heads[chosen].reach = _start(graph, free, chosen) + heads[chosen].duration
        if heads[chosen].duration > 0:
            free[graph.machine[chosen]] = heads[chosen].reach


@inlined
def _start(graph: Graph, free: Ints, operation: int) -> int:
    """The earliest, given when each machine is free. What takes no time needs no machine."""
    node = graph.heads[operation]
    ready = graph.heads[node.job].reach
    return int(max(ready, free[graph.machine[operation]]) if node.duration > 0 else ready)
