"""A factory's disjunctive graph."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import NO_STATION
from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Mode, Route, Step
from distsched.model.plan.causes import Causes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timeline import Timeline

Arc = tuple[int, int]


class GraphNode(NamedTuple):
    """An operation, as a node of the graph."""

    job: str
    step: Step
    modes: list[Mode]
    """The ways to do it, or the one that a schedule has chosen."""
    contested: bool
    """Whether it must hold a machine that is known and limited."""
    station: int | None = None
    """Its station's number from 1, where a schedule has chosen one of several."""


class CriticalPath(NamedTuple):
    nodes: list[int]
    delivery: Ticks
    """The time of the delivery that it ends in."""
    slack: Ticks
    """How much its operations wait for nothing."""


@dataclass(frozen=True)
class DisjunctiveGraph:
    """Nodes are numbered route by route. The source and the sink are implied.

    The source leads to each job's first operation after its release time, and its last
    operation leads to the sink after its shipping time.
    """

    routes: tuple[Route, ...]
    nodes: tuple[GraphNode, ...]
    order: tuple[int, ...] | None = None
    """The nodes by start time, once a schedule has directed the graph."""
    critical: CriticalPath | None = None
    """The critical path, if the graph is directed and has any nodes."""

    @classmethod
    def undirected(cls, routes: Iterable[Route], unlimited: Container[str | None] = ()) -> Self:
        def contested(mode: Mode, *others: Mode) -> bool:
            return not others and mode.duration > 0 and mode.machine not in unlimited

        routes = tuple(routes)
        nodes = (
            GraphNode(route.job, step, modes, contested(*modes))
            for route in routes
            for step, modes in route.modes().items()
        )
        return cls(routes, tuple(nodes))

    @classmethod
    def directed(cls, instance: Instance, schedule: Schedule, factory: str) -> Self:
        """The graph of one factory as a valid schedule directs it."""
        timeline, number = Timeline.of(instance, schedule), instance.factories.index(factory)
        jobs, operations, centres, *_ = timeline
        own = np.flatnonzero(jobs.factory[operations.job] == number)
        if not len(own):
            return cls((), (), ())
        graph = cls.undirected(map(instance.route, jobs.route[jobs.factory == number]))

        def placed(node: GraphNode, operation: int) -> GraphNode:
            centre, station = operations.centre[operation], int(operations.station[operation])
            machine = instance.machines[centres.machine[centre]]
            mode = instance.mode(node.job, node.step, factory, machine)
            assert mode, "the schedule is valid"
            contested = station != NO_STATION
            numbered = contested and centres.stations[centre] > 1
            return GraphNode(
                node.job, node.step, [mode], contested, station + 1 if numbered else None
            )

        path = Causes.of(timeline).critical_path(number)
        critical = CriticalPath(
            own.searchsorted(path.operations).tolist(),
            jobs.delivery[jobs.factory == number].max().item(),
            path.parts.slack.sum().item(),
        )
        order = np.argsort(operations.start[own], kind="stable").tolist()
        nodes = map(placed, graph.nodes, own.tolist())
        return cls(graph.routes, tuple(nodes), tuple(order), critical)

    def job_arcs(self) -> list[Arc]:
        pairs = pairwise(range(len(self.nodes)))
        return [(a, b) for a, b in pairs if self.nodes[a].job == self.nodes[b].job]

    def machine_edges(self) -> list[Arc]:
        """Every pair of operations of different jobs that compete for a machine."""
        pairs = (pair for queue in self._queues() for pair in combinations(queue, 2))
        return [(a, b) for a, b in pairs if self.nodes[a].job != self.nodes[b].job]

    def machine_arcs(self) -> list[Arc]:
        """In a directed graph, an arc from each operation to the next on its station."""
        return [arc for queue in self._queues() for arc in pairwise(queue)]

    def _queues(self) -> Iterable[list[int]]:
        queues: dict[tuple[str, int | None], list[int]] = {}
        for index in self.order or range(len(self.nodes)):
            if (node := self.nodes[index]).contested:
                queues.setdefault((node.modes[0].machine, node.station), []).append(index)
        return queues.values()
