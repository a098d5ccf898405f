"""The actors that serve one search at a time, and wait for the next one afterwards."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ray

from distsched.runtime.engine import POLL_SECONDS
from distsched.runtime.ray_engine.faults import ActorLostError
from distsched.runtime.ray_engine.member import Member
from distsched.runtime.ray_engine.nodes import require_head
from distsched.runtime.ray_engine.placement import Node

PING_SECONDS = 1.0

_idle: dict[str, list["Troupe"]] = {}
"""By driver, since a caller may shut its own Ray down and start another."""


@contextmanager
def borrow_troupe() -> Iterator["Troupe"]:
    idle = _idle.setdefault(ray.get_runtime_context().get_worker_id(), [])
    try:
        troupe = idle.pop()
    except IndexError:
        troupe = Troupe()
    try:
        yield troupe
    finally:
        troupe.end_shift()
        idle.append(troupe)


class Troupe:
    """The driver owns every actor, so that no actor's death takes another with it."""

    def __init__(self) -> None:
        self.shift = 0
        self.members: list[Member] = []
        self._on_duty: list[Member] = []
        self._pinged = 0.0

    def enlist(self, role: type, node: Node, title: str) -> Member:
        """An actor for this shift: an idle one if there is one, or else a new one."""
        idle = (member for member in self.members if member not in self._on_duty)
        member = next((each for each in idle if (each.role, each.node) == (role, node)), None)
        if member is None:
            member = Member(role, node)
            self.members.append(member)
        member.title = title
        self._on_duty.append(member)
        return member

    def begin_shift(self, *arguments: object) -> Generator[None]:
        """Have the enlisted actors load their kernels, which may mean compiling them."""
        yield from self.gather(
            [m.actor.begin.remote(self.shift, *arguments) for m in self._on_duty]
        )
        for member in self._on_duty:
            member.starting = False

    def end_shift(self) -> None:
        for member in self._on_duty:
            member.actor.end.remote(self.shift)
        self._on_duty = []
        self.shift += 1

    def gather(self, calls: Sequence["ray.ObjectRef[Any]"]) -> Generator[None, None, list[Any]]:
        """The calls' results. Meanwhile it keeps watch over all actors on duty."""
        while True:
            self._watch()
            done, waiting = ray.wait(list(calls), num_returns=len(calls), timeout=2 * POLL_SECONDS)
            results = ray.get(done)
            if not waiting:
                return results
            yield

    def roll_call(self) -> Generator[None, None, list[Member]]:
        """Remove the actors that are dead or frozen, and give them."""
        for member in self.members:
            member.ping()
        while [member for member in self.members if member.is_awaited()]:
            time.sleep(POLL_SECONDS / 10)
            yield
        require_head()
        lost = [member for member in self.members if member.fate]
        for member in lost:
            self.members.remove(member)
            ray.kill(member.actor)
        return lost

    def _watch(self) -> None:
        if time.monotonic() < self._pinged + PING_SECONDS:
            return
        self._pinged = time.monotonic()
        for member in self.members:
            member.ping()
        if any(member.fate for member in self._on_duty):
            raise ActorLostError
