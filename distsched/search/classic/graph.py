"""A directed disjunctive graph that is cheap to change and to time.

A factory's schedule is an *order*: its operations in any topological order. One graph holds all
routes of a task, and `link` makes it stand for one factory's order at a time.
"""

from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices
from distsched.search.core.compiler import i64, inlined, kernel, u32, u64

Side = npt.NDArray[Any]
SIDE = np.dtype([("reach", "i8"), ("duration", "i8"), ("job", "u4"), ("machine", "u4")], align=True)
"""A node seen from the source or from the sink: its neighbours on that side in its job and on its
machine, and the longest path from there up to and including itself. The two sides mirror each
other, so what is written for one serves both."""


class Graph(NamedTuple):
    """The operations' nodes, and after them sentinels, which save the inner loops their branches.

    Each route has a gate, whose reach is its release or its shipping time. The last node stands
    for "no neighbour". An operation that takes no time has no neighbours on its machine.
    """

    heads: Side
    tails: Side
    machine: Indices
    route: Indices
    place: Indices
    """Where each operation stands in the linked order."""
    openers: Indices
    """The first operations of the linked order's jobs."""
    latest: Indices
    """Room for one operation per machine."""

    @classmethod
    def of(cls, routes: Routes) -> Self:
        size, count = len(routes.duration), len(routes.job)
        gates = size + np.arange(count)

        def side(step: int, ends: Ints, waits: Ints) -> Side:
            nodes = np.zeros(size + count + 1, SIDE)
            nodes["duration"][:size], nodes["duration"][size:] = routes.duration, ENDLESS
            nodes["job"][:size] = np.arange(size) + step
            nodes["job"][ends], nodes["reach"][gates] = gates, waits
            return nodes

        machines, machine = np.unique(routes.machine, return_inverse=True)
        return cls(
            side(-1, routes.first[:-1], routes.release),
            side(1, routes.last, routes.shipping),
            machine.astype(np.uint32),
            np.repeat(np.arange(count, dtype=np.uint32), routes.lengths),
            *(np.zeros(room, np.uint32) for room in (size + count + 1, count, len(machines))),
        )

    def starts(self, order: Indices) -> Ints:
        """The earliest starts of an order's operations, listed by operation number."""
        link(self, order)
        nodes = self.heads[np.sort(order)]
        return np.asarray(nodes["reach"] - nodes["duration"])


@kernel
def link(graph: Graph, order: Indices) -> int:
    """Direct the machine arcs as `order` says, and time the graph. Gives the number of jobs."""
    heads, tails, nobody, jobs = graph.heads, graph.tails, len(graph.heads) - 1, 0
    graph.latest[:] = nobody
    for place, operation in enumerate(order):
        graph.place[operation] = place
        heads[operation].machine = tails[operation].machine = nobody
        if heads[operation].duration > 0:
            before = graph.latest[graph.machine[operation]]
            heads[operation].machine, tails[before].machine = before, operation
            graph.latest[graph.machine[operation]] = operation
        if heads[operation].job >= len(graph.route):
            graph.openers[jobs] = operation
            jobs += 1
    retime(graph, order, i64(0), len(order) - 1)
    return jobs


@inlined
def retime(graph: Graph, order: Indices, low: int, high: int) -> None:
    """Bring heads and tails up to date after a change between two places of the order."""
    for place in range(low, len(order)):
        _update(graph.heads, order[u64(place)])
    for place in range(high, -1, -1):
        _update(graph.tails, order[u64(place)])


@inlined
def _update(side: Side, operation: int) -> None:
    node = side[operation]
    node.reach = max(side[node.job].reach, side[node.machine].reach) + node.duration


@inlined
def makespan(graph: Graph, jobs: int) -> int:
    longest = 0
    for opener in graph.openers[:jobs]:
        longest = max(longest, span(graph, opener))
    return longest


@inlined
def span(graph: Graph, opener: int) -> int:
    """The longest path that begins with this job's release."""
    return int(graph.heads[graph.heads[opener].job].reach + graph.tails[opener].reach)


@inlined
def shift(
    near: Side, far: Side, place: Indices, order: Indices, spare: Indices, mover: int, goal: int
) -> None:
    """Move an operation along its machine, away from the `near` side, to just past `goal`.

    Only the stretch of the order between the two is repaired: the mover goes to its end, with
    all in it that must follow the mover.
    """
    behind, ahead, beyond = near[mover].machine, far[mover].machine, far[goal].machine
    far[behind].machine, near[ahead].machine = ahead, behind
    far[goal].machine = near[beyond].machine = mover
    near[mover].machine, far[mover].machine = goal, beyond

    free, stop = i64(place[mover]), i64(place[goal])
    step, lifted, held = 1 if stop > free else -1, u32(0xFFFFFFFF), 1
    spare[0], place[mover] = mover, lifted
    for at in range(free + step, stop + step, step):
        operation = order[u64(at)]
        node = near[operation]
        if (place[node.job] == lifted) | (place[node.machine] == lifted):
            spare[held], place[operation] = operation, lifted
            held += 1
        else:
            order[u64(free)], place[operation] = operation, free
            free += step
    for operation in spare[:held]:
        order[u64(free)], place[operation] = operation, free
        free += step


@inlined
def copy(source: Indices, target: Indices) -> None:
    for place in range(len(source)):
        target[place] = source[place]
