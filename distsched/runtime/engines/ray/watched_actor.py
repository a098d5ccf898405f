"""One actor, as the driver watches it."""

import time
from typing import Any

import ray
from ray.exceptions import RayError

from distsched.runtime.engines.ray.nodes import on
from distsched.runtime.engines.ray.placement import Node

FROZEN_SECONDS = 6.0
STARTING_SECONDS = 90.0
"""Many actors that start at once on few CPUs are slow to answer."""
SPARE_THREADS = 8


class WatchedActor:
    """A frozen actor raises nothing, so only an overdue ping gives it away."""

    def __init__(self, role: type, node: Node) -> None:
        self.role, self.node = role, node
        self.title = "An idle actor"
        self.starting = True
        self.failure: str | None = None
        """What has happened to it, if it is of no more use."""
        threads = node.cpus + SPARE_THREADS
        self.handle: Any = ray.remote(role).options(max_concurrency=threads, **on(node)).remote()
        self._ping: ray.ObjectRef[None] | None = None
        self._pinged = 0.0

    def ping(self) -> None:
        """Ask for a sign of life, unless the last request is still open."""
        if not (self.is_awaited() or self.failure):
            self._ping, self._pinged = self.handle.ping.remote(), time.monotonic()

    def is_awaited(self) -> bool:
        """Look for the answer to the last ping, which may settle `failure`."""
        if self._ping is None or self.failure:
            return False
        patience = STARTING_SECONDS if self.starting else FROZEN_SECONDS
        if ray.wait([self._ping], timeout=0)[0]:
            try:
                ray.get(self._ping)
            except RayError:
                self.failure = "died"
            self._ping = None
        elif time.monotonic() - self._pinged > patience:
            self.failure = "stopped answering"
        return self._ping is not None and not self.failure
