"""What an engine hosts: the Coordinator and the factories of a search, or of a simulation."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, ClassVar, NamedTuple, Protocol

Submit = Callable[[Any], Future[Any]]
"""Takes a task to the host of its `slot`."""


class NodeSlots(NamedTuple):
    """One node of a cluster: how many CPUs it has, and which slots live there."""

    cpus: int
    slots: Sequence[int]


class Host(Protocol):
    """The factories that live in one process."""

    def work(self, task: Any) -> Any: ...

    def halt(self) -> None: ...


class Coordinating(Protocol):
    """`run` works in one thread while others call `report` and `stop`."""

    def run(self) -> None: ...

    def report(self, timeout: float) -> Any: ...

    def stop(self) -> None: ...


class Roles(Protocol):
    kept: ClassVar[str]
    """What the caller holds, and the work goes on from after a fault."""

    def slot_count(self, factories: int, workers: int) -> int: ...

    def load_kernels(self) -> None: ...

    def host(self) -> Host: ...

    def coordinator(self, request: Any, submit: Submit, nodes: Sequence[NodeSlots]) -> Coordinating:
        """A new Coordinator for a request. Without `nodes`, all slots are on one machine."""
