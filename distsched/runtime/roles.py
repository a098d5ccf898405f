"""What an engine hosts: the Coordinator and the factories of a search, or of a simulation.

Roles pass through Ray's driver, which must not load Numba. So they import their classes late.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from distsched.model.input.settings import Settings
from distsched.runtime.coordinator.workers import NodeSlots
from distsched.runtime.engines.engine import slot_count

Submit = Callable[[Any], Future[Any]]
"""Takes a task to the host of its `slot`."""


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
        """Without `nodes`, all slots are on one machine."""


@dataclass(frozen=True)
class SearchRoles:
    settings: Settings
    kept: ClassVar[str] = "the best schedule so far"

    def slot_count(self, factories: int, workers: int) -> int:
        return slot_count(self.settings, factories, workers)

    def load_kernels(self) -> None:
        from distsched.runtime.warmup import load_kernels

        load_kernels(self.settings.kernels)

    def host(self) -> Host:
        from distsched.runtime.factory.factory import FactoryHost

        return FactoryHost(self.settings)

    def coordinator(self, request: Any, submit: Submit, nodes: Sequence[NodeSlots]) -> Coordinating:
        from distsched.runtime.coordinator.coordinator import Coordinator

        return Coordinator(request, submit, nodes)
