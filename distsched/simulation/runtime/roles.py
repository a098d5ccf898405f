"""What an engine hosts for a simulation."""

from collections.abc import Sequence
from typing import Any, ClassVar

from distsched.runtime.engines.roles import Coordinating, Host, NodeSlots, Submit
from distsched.simulation.runtime.coordinator import SimulationCoordinator


class SimulationRoles:
    kept: ClassVar[str] = "the runs so far"

    def slot_count(self, factories: int, workers: int) -> int:
        return max(factories, workers)

    def load_kernels(self) -> None:
        from distsched.simulation.kernel import KERNELS

        KERNELS.load()

    def host(self) -> Host:
        from distsched.simulation.runtime.factory import SimulationHost

        return SimulationHost()

    def coordinator(self, request: Any, submit: Submit, nodes: Sequence[NodeSlots]) -> Coordinating:
        return SimulationCoordinator(request, submit)
