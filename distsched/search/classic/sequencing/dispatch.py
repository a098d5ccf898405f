"""Non-delay dispatching: a schedule in which no machine idles while an operation waits for it."""

from typing import NamedTuple

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.classic.graph import Graph
from distsched.search.core.arrays import Indices
from distsched.search.core.compiler import i64, kernel

EMPTY, ASLEEP = -1, -2


class Heaps(NamedTuple):
    """Skew heaps that share their nodes: the operations, then the machines."""

    key: Ints
    left: Ints
    right: Ints


def dispatch(routes: Routes, graph: Graph, priority: Ints) -> Indices:
    """Whenever a machine is free, start its waiting operation of least `priority`."""
    heaps = Heaps(*np.zeros((3, len(priority) + len(graph.latest)), np.int64))
    order = np.empty(len(priority), np.uint32)
    _simulate(routes, graph, priority, heaps, np.full(len(graph.latest), ASLEEP), order)
    return order


@kernel
def _simulate(
    routes: Routes, graph: Graph, priority: Ints, heaps: Heaps, queues: Ints, order: Indices
) -> None:
    """An event is an operation that arrives, at key 2t, or a machine that looks, at 2t + 1."""
    size, events, done = len(order), i64(EMPTY), 0
    for route in range(len(routes.job)):
        events = _push(heaps, events, routes.first[route], 2 * routes.release[route])
    while events != EMPTY:
        node, now = events, heaps.key[events] // 2
        events = _pop(heaps, events)
        if node >= size:
            machine = node - size
            if queues[machine] == EMPTY:
                queues[machine] = ASLEEP
                continue
            node, queues[machine] = queues[machine], _pop(heaps, queues[machine])
            events = _push(heaps, events, size + machine, 2 * (now + routes.duration[node]) + 1)
        elif routes.duration[node] > 0:
            machine = i64(graph.machine[node])
            if queues[machine] == ASLEEP:
                queues[machine], events = EMPTY, _push(heaps, events, size + machine, 2 * now + 1)
            queues[machine] = _push(heaps, queues[machine], node, priority[node])
            continue
        order[done] = node
        done += 1
        if graph.tails[node].job < size:
            events = _push(heaps, events, node + 1, 2 * (now + routes.duration[node]))


@kernel
def _push(heaps: Heaps, root: int, node: int, key: int) -> int:
    heaps.key[node], heaps.left[node], heaps.right[node] = key, EMPTY, EMPTY
    return _merge(heaps, root, node)


@kernel
def _pop(heaps: Heaps, root: int) -> int:
    """The heap without its root."""
    return _merge(heaps, heaps.left[root], heaps.right[root])


@kernel
def _merge(heaps: Heaps, a: int, b: int) -> int:
    root = parent = EMPTY
    while a != EMPTY or b != EMPTY:
        if a == EMPTY or (b != EMPTY and heaps.key[b] < heaps.key[a]):
            a, b = b, a
        if parent == EMPTY:
            root = a
        else:
            heaps.left[parent] = a
        if b == EMPTY:
            break
        parent, a = a, heaps.right[a]
        heaps.right[parent] = heaps.left[parent]
    return root
