"""The driver's side of a search: place the actors, pass on reports, start afresh after a fault."""

from collections.abc import Generator
from typing import Any

import pyarrow as pa
import ray

from distsched.model.errors import ClusterError
from distsched.model.instance import listing
from distsched.model.settings import Settings
from distsched.runtime.engine import POLL_SECONDS, Hosting, Location, seats
from distsched.runtime.ray_engine.actors import CoordinatorActor, FactoryActor
from distsched.runtime.ray_engine.engine import News, Notice, Ready
from distsched.runtime.ray_engine.faults import ActorLostError, plain_errors
from distsched.runtime.ray_engine.nodes import listed_nodes, survey
from distsched.runtime.ray_engine.placement import Node, Post, posts, wanted_sites
from distsched.runtime.ray_engine.troupe import Troupe, borrow_troupe

MOST_FRUITLESS_FAULTS = 4
"""Faults in a row with no round between them. More would mean that the work itself is the cause."""


def supervise(
    hosting: Hosting, settings: Settings, factories: tuple[str, ...]
) -> Generator[News, Any]:
    """`Ready` must be answered with a mandate. It runs until it is closed."""
    with borrow_troupe() as troupe:
        yield from Supervisor(hosting, settings, factories, troupe).run()


class Supervisor:
    def __init__(
        self, hosting: Hosting, settings: Settings, factories: tuple[str, ...], troupe: Troupe
    ) -> None:
        self._hosting, self._settings, self._factories = hosting, settings, factories
        self._troupe = troupe
        self._fruitless = 0
        nodes = [node for node in listed_nodes() if node.cpus]
        self._sites = wanted_sites(factories, hosting.place, nodes)

    def run(self) -> Generator[News, Any]:
        yield from self._troupe.roll_call()
        while True:
            try:
                with plain_errors():
                    yield from self._shift()
            except ActorLostError as error:
                yield from self._recover(error)

    def _shift(self) -> Generator[News, Any]:
        """One Coordinator's search, which only a fault ends."""
        troupe = self._troupe
        home, nodes = yield from self._find_nodes()
        workers = self._hosting.workers or sum(node.cpus for node in nodes)
        count = seats(self._settings, len(self._factories), workers)
        coordinator = troupe.enlist(CoordinatorActor, home, "The Coordinator").actor
        actors, locations = {}, {}
        for post in posts(count, self._sites, nodes, self._hosting.actors):
            actor = troupe.enlist(FactoryActor, post.node, self._title(post)).actor
            for seat in post.seats:
                actors[seat], locations[seat] = actor, Location(post.node.address, post.node.site)
        pa.array([0])  # Arrow's first array is slow to make: not on the search's clock
        yield from troupe.begin_shift(self._settings)

        mandate = yield Ready(workers, [locations[seat] for seat in range(len(self._factories))])
        yield from troupe.gather([coordinator.lead.remote(troupe.shift, mandate, actors)])
        while True:
            asked = coordinator.report.remote(troupe.shift, POLL_SECONDS)
            [report] = yield from troupe.gather([asked])
            if report:
                self._fruitless = 0
            yield report

    def _find_nodes(self) -> Generator[News, Any, tuple[Node, list[Node]]]:
        """The caller's own node, which takes the Coordinator, and the nodes for the factories."""
        listed = listed_nodes()
        alone = len(listed) == 1 and self._hosting.address is None
        trusted = set(listed) if alone else {member.node for member in self._troupe.members}
        nodes = yield from survey(listed, trusted)
        if silent := [str(node) for node in listed if node.cpus and node not in nodes]:
            yield Notice(f"Leaving out the nodes that do not answer: {', '.join(silent)}.")
        own = ray.get_runtime_context().get_node_id()
        candidates = [*nodes, *(node for node in listed if not node.cpus)]
        return next((node for node in candidates if node.id == own), nodes[0]), nodes

    def _recover(self, error: ActorLostError) -> Generator[News, Any]:
        self._troupe.end_shift()
        lost = yield from self._troupe.roll_call()
        causes = [f"{member.title} on {member.node} {member.fate}." for member in lost]
        cause = " ".join(causes[:3]) or f"A call between actors failed: {error}"
        self._fruitless += 1
        if self._fruitless > MOST_FRUITLESS_FAULTS:
            raise ClusterError(
                f"{cause} That makes {self._fruitless} faults in a row with no round finished. "
                "Check that the nodes have memory enough."
            )
        yield Notice(f"{cause} Going on from the best schedule so far.", recovery=True)

    def _title(self, post: Post) -> str:
        names = dict.fromkeys(self._factories[seat % len(self._factories)] for seat in post.seats)
        return f"The Factory actor of {listing(list(names))}"
