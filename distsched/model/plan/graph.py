"""A factory's disjunctive graph."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import NO_STATION
from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Mode, Route, Step
from distsched.model.input.precedence import first_pieces, following, last_pieces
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
    units: tuple[str, ...] = ()
    """The people and tools that a schedule has given it."""


class CriticalPath(NamedTuple):
    nodes: list[int]
    delivery: Ticks
    """The time of the delivery that it ends in."""
    slack: Ticks
    """How much its operations wait for nothing."""


@dataclass(frozen=True)
class DisjunctiveGraph:
    """Nodes are numbered route by route. The source and the sink are implied.

    The source leads to each job's first operations after its release time, and its last
    operations lead to its parent, or to the sink after its shipping time.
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
            is_known = all(other.machine == mode.machine for other in others)
            return is_known and mode.duration > 0 and mode.machine not in unlimited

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
        choice = operations.mode - instance.modes.first[instance.routes.operations(jobs.route)]
        names = instance.plant.staff(factory).names

        def placed(node: GraphNode, operation: int) -> GraphNode:
            centre, station = operations.centre[operation], int(operations.station[operation])
            mode = node.modes[choice[operation]]
            contested = station != NO_STATION
            numbered = contested and centres.stations[centre] > 1
            units = tuple(names[unit - 1] for unit in operations.units[operation] if unit)
            return GraphNode(
                node.job, node.step, [mode], contested, station + 1 if numbered else None, units
            )

        path = Causes.of(timeline).critical_path(number)
        critical = CriticalPath(
            own.searchsorted(path.operations[np.isin(path.operations, own)]).tolist(),
            jobs.delivery[jobs.factory == number].max().item(),
            path.parts.slack.sum().item(),
        )
        order = np.argsort(operations.start[own], kind="stable").tolist()
        nodes = map(placed, graph.nodes, own.tolist())
        return cls(graph.routes, tuple(nodes), tuple(order), critical)

    def job_arcs(self) -> list[Arc]:
        """An arc to each operation from the steps that it follows."""
        return [
            (own[earlier], own[step])
            for own in self._rows().values()
            for step, before in following(
                {s: self.nodes[n].modes[0].after for s, n in own.items()}
            ).items()
            for earlier in before
        ]

    def overlaps(self, instance: Instance) -> list[Arc]:
        """Those of the `job_arcs` along which pieces may go ahead."""

        def modes(index: int) -> list[Mode]:
            quantity = instance.order(self.nodes[index].job).quantity
            own = (mode for mode in self.nodes[index].modes if mode.work)
            return [
                m._replace(work=m.work and m.work.of_order(quantity, instance.scale)) for m in own
            ]

        return [
            (a, b)
            for a, b in self.job_arcs()
            if any(first_pieces(mode) is not None for mode in modes(a))
            and any(last_pieces(mode, 0) is not None for mode in modes(b))
        ]

    def component_arcs(self, instance: Instance) -> list[Arc]:
        """Arcs from a component's last steps to those that wait for it, where both are here."""
        rows, arcs = self._rows(), self.job_arcs()
        followed, followers = {a for a, _ in arcs}, {b for _, b in arcs}
        return [
            (a, b)
            for parent, own in rows.items()
            for component, at in instance.components.get(parent, ())
            for step, b in own.items()
            if (b not in followers if at is None else step == at)
            for a in rows.get(component, {}).values()
            if a not in followed
        ]

    def unit_arcs(self) -> list[Arc]:
        """In a directed graph, an arc from each operation to the next for each of its units."""
        queues: dict[str, list[int]] = {}
        for index in self.order or ():
            for unit in self.nodes[index].units:
                queues.setdefault(unit, []).append(index)
        return [arc for queue in queues.values() for arc in pairwise(queue)]

    def machine_edges(self) -> list[Arc]:
        """Every pair of operations of different jobs that compete for a machine."""
        pairs = (pair for queue in self._queues() for pair in combinations(queue, 2))
        return [(a, b) for a, b in pairs if self.nodes[a].job != self.nodes[b].job]

    def machine_arcs(self) -> list[Arc]:
        """In a directed graph, an arc from each operation to the next on its station."""
        return [arc for queue in self._queues() for arc in pairwise(queue)]

    def _rows(self) -> dict[str, dict[Step, int]]:
        """By job and step, the node."""
        rows: dict[str, dict[Step, int]] = {}
        for index, node in enumerate(self.nodes):
            rows.setdefault(node.job, {})[node.step] = index
        return rows

    def _queues(self) -> Iterable[list[int]]:
        queues: dict[tuple[str, int | None], list[int]] = {}
        for index in self.order or range(len(self.nodes)):
            if (node := self.nodes[index]).contested:
                queues.setdefault((node.modes[0].machine, node.station), []).append(index)
        return queues.values()
