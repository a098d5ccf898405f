"""The driver's side of a search: place the actors, pass on reports, start afresh after a fault."""

from collections import defaultdict
from collections.abc import Generator
from typing import Any

import pyarrow as pa
import ray

from distsched.model.errors import ClusterError
from distsched.model.phrases import listing
from distsched.runtime.engines.engine import POLL_SECONDS, Hosting, Location
from distsched.runtime.engines.ray.actors import CoordinatorActor, FactoryActor
from distsched.runtime.engines.ray.autoscaler import await_cpus, requested_cpus
from distsched.runtime.engines.ray.engine import News, Notice, Ready
from distsched.runtime.engines.ray.faults import ActorLostError, plain_errors
from distsched.runtime.engines.ray.nodes import listed_nodes, probe
from distsched.runtime.engines.ray.placement import Node, place_actors, wanted_sites
from distsched.runtime.engines.ray.pool import ActorPool, borrow_pool
from distsched.runtime.engines.roles import NodeSlots, Roles

MOST_FRUITLESS_FAULTS = 4
"""The most faults in a row with no round between them. More suggest that the work is the cause."""


def supervise(hosting: Hosting, roles: Roles, factories: tuple[str, ...]) -> Generator[News, Any]:
    """`Ready` must be answered with a request. It runs until it is closed."""
    with requested_cpus(hosting.workers) as wanted, borrow_pool() as pool:
        yield from await_cpus(wanted)
        yield from Supervisor(hosting, roles, factories, pool).run()


class Supervisor:
    def __init__(
        self, hosting: Hosting, roles: Roles, factories: tuple[str, ...], pool: ActorPool
    ) -> None:
        self._hosting, self._roles, self._factories = hosting, roles, factories
        self._pool = pool
        self._fruitless, self._has_recovered = 0, False
        nodes = [node for node in listed_nodes() if node.cpus]
        self._sites = wanted_sites(factories, hosting.place, nodes)

    def run(self) -> Generator[News, Any]:
        yield from self._pool.remove_lost()
        while True:
            try:
                with plain_errors():
                    yield from self._epoch()
            except ActorLostError as error:
                yield from self._recover(error)

    def _epoch(self) -> Generator[News, Any]:
        """One Coordinator's search, which only a fault ends."""
        pool = self._pool
        home, nodes = yield from self._find_nodes()
        workers = self._hosting.workers or sum(node.cpus for node in nodes)
        count = self._roles.slot_count(len(self._factories), workers)
        coordinator = pool.acquire(CoordinatorActor, home, "The Coordinator").handle
        actors, locations = dict[int, Any](), dict[int, Location]()
        slots = defaultdict[Node, list[int]](list)
        for node, own in place_actors(count, self._sites, nodes, self._hosting.actors):
            actor = pool.acquire(FactoryActor, node, self._title(own)).handle
            slots[node] += own
            actors |= dict.fromkeys(own, actor)
            locations |= dict.fromkeys(own, Location(node.address, node.site))
        pa.array([0])  # Arrow's first array is slow to make: not on the search's clock
        yield from pool.begin_epoch(self._roles)

        request = yield Ready(workers, [locations[slot] for slot in range(len(self._factories))])
        layout = [NodeSlots(node.cpus, own) for node, own in slots.items()]
        yield from pool.gather(
            [coordinator.start.remote(pool.epoch, self._roles, request, actors, layout)]
        )
        while True:
            asked = coordinator.report.remote(pool.epoch, POLL_SECONDS)
            [report] = yield from pool.gather([asked])
            if report:
                self._fruitless = 0
            yield report

    def _find_nodes(self) -> Generator[News, Any, tuple[Node, list[Node]]]:
        """The caller's own node, which takes the Coordinator, and the nodes for the factories."""
        listed = listed_nodes()
        alone = len(listed) == 1 and self._hosting.address is None
        trusted = set(listed) if alone else {actor.node for actor in self._pool.actors}
        nodes = yield from probe(listed, trusted, hurried=self._has_recovered)
        if silent := [str(node) for node in listed if node.cpus and node not in nodes]:
            yield Notice(f"Leaving out the nodes that do not answer: {', '.join(silent)}.")
        own = ray.get_runtime_context().get_node_id()
        candidates = [*nodes, *(node for node in listed if not node.cpus)]
        return next((node for node in candidates if node.id == own), nodes[0]), nodes

    def _recover(self, error: ActorLostError) -> Generator[News, Any]:
        self._pool.end_epoch()
        lost = yield from self._pool.remove_lost()
        causes = [f"{actor.title} on {actor.node} {actor.failure}." for actor in lost]
        cause = " ".join(causes[:3]) or f"A call between actors failed: {error}"
        self._fruitless, self._has_recovered = self._fruitless + 1, True
        if self._fruitless > MOST_FRUITLESS_FAULTS:
            raise ClusterError(
                f"{cause} That makes {self._fruitless} faults in a row with no round finished. "
                "Check that the nodes have memory enough."
            )
        yield Notice(f"{cause} Going on from {self._roles.kept}.", recovery=True)

    def _title(self, slots: list[int]) -> str:
        names = dict.fromkeys(self._factories[slot % len(self._factories)] for slot in slots)
        return f"The Factory actor of {listing(list(names))}"
