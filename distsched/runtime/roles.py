"""What an engine hosts for a search.

Roles pass through Ray's driver, which must not load Numba. So they import their classes late.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from distsched.model.input.settings import Settings
from distsched.runtime.engines.roles import Coordinating, Host, NodeSlots, Submit
from distsched.runtime.messages import slot_count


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
