"""A factory's disjunctive graph, and its critical path."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import NamedTuple, Self

from distsched.model.instance import Instance, Route
from distsched.model.schedule import Schedule

Arc = tuple[int, int]


class Node(NamedTuple):
    """An operation. Its duration is in ticks."""

    job: str
    step: int | float
    machine: str
    duration: int


@dataclass(frozen=True)
class DisjunctiveGraph:
    """Nodes are numbered route by route. The source and the sink are implied.

    The source leads to each job's first operation after its release time, and its last
    operation leads to the sink after its shipping time.
    """

    routes: tuple[Route, ...]
    nodes: tuple[Node, ...]
    order: tuple[int, ...] | None = None
    """The nodes by start time, once a schedule has directed the graph."""

    @classmethod
    def undirected(cls, routes: Iterable[Route]) -> Self:
        routes = tuple(routes)
        nodes = (
            Node(route.job, *operation)
            for route in routes
            for operation in zip(route.steps, route.machines, route.durations, strict=True)
        )
        return cls(routes, tuple(nodes))

    @classmethod
    def directed(cls, instance: Instance, schedule: Schedule, factory: str) -> Self:
        """The graph of one factory as a valid schedule directs it."""
        jobs = [job for job in schedule.routed(instance) if job[1][0].factory == factory]
        starts = [row.start for _, rows in jobs for row in rows]
        graph = cls.undirected(instance.route(index) for index, _ in jobs)
        return replace(graph, order=tuple(sorted(range(len(starts)), key=starts.__getitem__)))

    def job_arcs(self) -> list[Arc]:
        pairs = pairwise(range(len(self.nodes)))
        return [(a, b) for a, b in pairs if self.nodes[a].job == self.nodes[b].job]

    def machine_edges(self) -> list[Arc]:
        """Every pair of operations of different jobs that compete for a machine."""
        pairs = (pair for queue in self._queues() for pair in combinations(queue, 2))
        return [(a, b) for a, b in pairs if self.nodes[a].job != self.nodes[b].job]

    def machine_arcs(self) -> list[Arc]:
        """In a directed graph, an arc from each operation to the next on its machine."""
        return [arc for queue in self._queues() for arc in pairwise(queue)]

    def critical_path(self) -> tuple[int, list[int]]:
        """The length in ticks and the nodes of a longest path through a directed graph."""
        assert self.order is not None, "only a directed graph has a critical path"
        routes = {route.job: route for route in self.routes}
        before: list[list[int]] = [[] for _ in self.nodes]
        for a, b in self.job_arcs() + self.machine_arcs():
            before[b].append(a)
        end: dict[int, int] = {}
        cause: dict[int, int] = {}
        for index in self.order:
            start = routes[self.nodes[index].job].release
            for other in before[index]:
                if end[other] >= start:
                    start, cause[index] = end[other], other
            end[index] = start + self.nodes[index].duration
        if not end:
            return 0, []
        length, last = max((t + routes[self.nodes[i].job].shipping, i) for i, t in end.items())
        path = [last]
        while path[-1] in cause:
            path.append(cause[path[-1]])
        return length, path[::-1]

    def _queues(self) -> Iterable[list[int]]:
        """Each machine's operations. One that takes no time does not need its machine."""
        queues: dict[str, list[int]] = {}
        for index in self.order or range(len(self.nodes)):
            if self.nodes[index].duration:
                queues.setdefault(self.nodes[index].machine, []).append(index)
        return queues.values()
