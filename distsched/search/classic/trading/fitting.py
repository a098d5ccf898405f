"""Fitting a traded job into a factory's order, which otherwise stays as it is.

For a given deadline, one sweep puts each of the job's operations as early as it can go without
pushing another operation past its latest start. Bisection finds the least deadline that works.
"""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.classic.graph import Graph, link
from distsched.search.core.arrays import Indices
from distsched.search.core.compiler import kernel, u64

BISECTIONS = 5


class Fitter(NamedTuple):
    routes: Routes
    rest: Ints
    """For each operation, the least time from its end to its job's delivery."""
    kept: Indices
    """The order without the job that leaves."""
    next_tail: Ints
    """For each kept operation, the tail of the next one on its machine."""
    first_tail: Ints
    machine_tail: Ints
    machine_free: Ints

    @classmethod
    def of(cls, routes: Routes, graph: Graph) -> Self:
        size = len(routes.duration)
        by_machine = np.zeros((3, len(graph.latest)), np.int64)
        return cls(
            routes, routes.tails(), np.zeros(size, np.uint32), np.zeros(size, np.int64), *by_machine
        )


@kernel
def sort_by_latest_start(graph: Graph, order: Indices) -> None:
    """A sweep in this order passes no place where the job could still go. A Shell sort."""
    link(graph, order)
    tails, gap = graph.tails, len(order)
    while gap > 1:
        gap = max(gap // 4, 1) | 1
        for place in range(gap, len(order)):
            operation, at = order[place], place
            reach = tails[operation].reach
            while at >= gap:
                other = order[at - gap]
                if tails[other].reach > reach or (
                    tails[other].reach == reach and other < operation
                ):
                    break
                order[at] = other
                at -= gap
            order[at] = operation


@kernel
def fit(
    fitter: Fitter,
    graph: Graph,
    order: Indices,
    leaving: int,
    coming: int,
    cutoff: int,
    out: Indices,
) -> tuple[int, int]:
    """Write into `out` the order without one route and with another; either may be -1.

    Gives the size and a makespan that holds for it, or one above `cutoff` and nothing written.
    """
    front, low = _remove(fitter, graph, order, leaving)
    kept = fitter.kept[front : len(order)]
    routes, high, first, stop = fitter.routes, low, 0, 0
    if coming >= 0:
        first, stop = routes.first[coming], routes.first[coming + 1]
        alone = routes.release[coming] + routes.duration[first] + fitter.rest[first]
        low, high = max(low, alone), min(low + alone, cutoff)
        if low > cutoff or not _sweep(fitter, graph, kept, first, stop, high, out):
            return 0, cutoff + 1
        for _ in range(BISECTIONS):
            middle = (low + high) // 2
            if _sweep(fitter, graph, kept, first, stop, middle, out):
                high = middle
            else:
                low = middle
    _sweep(fitter, graph, kept, first, stop, high, out)
    return len(kept) + stop - first, high


@kernel
def _remove(fitter: Fitter, graph: Graph, order: Indices, leaving: int) -> tuple[int, int]:
    """The order without a route, and its makespan. Leaves its tails in the graph."""
    tails, first_tail = graph.tails, fitter.first_tail
    first_tail[:] = 0
    front, longest = len(order), 0
    for place in range(len(order) - 1, -1, -1):
        operation = order[u64(place)]
        if graph.route[operation] == leaving:
            continue
        front -= 1
        fitter.kept[u64(front)] = operation
        node, machine = tails[operation], graph.machine[operation]
        node.reach = tails[node.job].reach
        if node.duration > 0:
            fitter.next_tail[operation] = first_tail[machine]
            node.reach = first_tail[machine] = max(node.reach, first_tail[machine]) + node.duration
        longest = max(longest, node.reach + fitter.routes.release[graph.route[operation]])
    return front, longest


@kernel
def _sweep(
    fitter: Fitter, graph: Graph, kept: Indices, due: int, stop: int, deadline: int, out: Indices
) -> bool:
    """Merge operations `due` to `stop - 1` into `kept`. False if they miss the deadline."""
    heads, free, waiting = graph.heads, fitter.machine_free, fitter.machine_tail
    for machine in range(len(free)):
        free[machine], waiting[machine] = 0, fitter.first_tail[machine]
    taken = size = 0
    while due < stop:
        node, wanted = heads[due], graph.machine[due]
        node.reach = heads[node.job].reach
        if node.duration > 0:
            while max(node.reach, free[wanted]) + node.duration + waiting[wanted] > deadline:
                if waiting[wanted] == 0:
                    return False
                operation = out[u64(size)] = kept[u64(taken)]
                taken, size = taken + 1, size + 1
                other, machine = heads[operation], graph.machine[operation]
                other.reach = heads[other.job].reach
                if other.duration > 0:
                    other.reach = free[machine] = max(other.reach, free[machine]) + other.duration
                    waiting[machine] = fitter.next_tail[operation]
            node.reach = free[wanted] = max(node.reach, free[wanted]) + node.duration
        if node.reach + fitter.rest[due] > deadline:
            return False
        out[size] = due
        due, size = due + 1, size + 1
    for place in range(len(kept) - taken):
        out[u64(size + place)] = kept[u64(taken + place)]
    return True
