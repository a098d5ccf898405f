"""The actors that serve one search at a time, and wait for the next one afterwards."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ray

from distsched.runtime.engines.engine import POLL_SECONDS
from distsched.runtime.engines.ray.faults import ActorLostError
from distsched.runtime.engines.ray.nodes import require_head
from distsched.runtime.engines.ray.placement import Node
from distsched.runtime.engines.ray.watched_actor import WatchedActor

PING_SECONDS = 1.0

_idle: dict[str, list["ActorPool"]] = {}
"""The pools not in use, by driver, since a caller may shut its own Ray down and start another."""


@contextmanager
def borrow_pool() -> Iterator["ActorPool"]:
    idle = _idle.setdefault(ray.get_runtime_context().get_worker_id(), [])
    try:
        pool = idle.pop()
    except IndexError:
        pool = ActorPool()
    try:
        yield pool
    finally:
        pool.end_epoch()
        idle.append(pool)


class ActorPool:
    """The driver owns every actor, so that no actor's death takes another with it."""

    def __init__(self) -> None:
        self.epoch = 0
        self.actors: list[WatchedActor] = []
        self._in_use: list[WatchedActor] = []
        self._pinged = 0.0

    def acquire(self, role: type, node: Node, title: str) -> WatchedActor:
        """An actor for this epoch: an idle one if there is one, or else a new one."""
        idle = (actor for actor in self.actors if actor not in self._in_use)
        actor = next((each for each in idle if (each.role, each.node) == (role, node)), None)
        if actor is None:
            actor = WatchedActor(role, node)
            self.actors.append(actor)
        actor.title = title
        self._in_use.append(actor)
        return actor

    def begin_epoch(self, *arguments: object) -> Generator[None]:
        """Have the acquired actors load their kernels, which may mean compiling them."""
        yield from self.gather(
            [actor.handle.begin.remote(self.epoch, *arguments) for actor in self._in_use]
        )
        for actor in self._in_use:
            actor.starting = False

    def end_epoch(self) -> None:
        for actor in self._in_use:
            actor.handle.end.remote(self.epoch)
        self._in_use = []
        self.epoch += 1

    def gather(self, calls: Sequence["ray.ObjectRef[Any]"]) -> Generator[None, None, list[Any]]:
        """The calls' results. Meanwhile it keeps watch over all actors in use."""
        while True:
            self._watch()
            done, waiting = ray.wait(list(calls), num_returns=len(calls), timeout=2 * POLL_SECONDS)
            results = ray.get(done)
            if not waiting:
                return results
            yield

    def remove_lost(self) -> Generator[None, None, list[WatchedActor]]:
        """Remove the actors that are dead or frozen, and give them."""
        for actor in self.actors:
            actor.ping()
        while [actor for actor in self.actors if actor.is_awaited()]:
            time.sleep(POLL_SECONDS / 10)
            yield
        require_head()
        lost = [actor for actor in self.actors if actor.failure]
        for actor in lost:
            self.actors.remove(actor)
            ray.kill(actor.handle)
        return lost

    def _watch(self) -> None:
        if time.monotonic() < self._pinged + PING_SECONDS:
            return
        self._pinged = time.monotonic()
        for actor in self.actors:
            actor.ping()
        if any(actor.failure for actor in self._in_use):
            raise ActorLostError
