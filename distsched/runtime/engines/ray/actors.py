"""The Factory and the Coordinator as Ray actors.

Actors outlive a search. Each start of a Coordinator is a new *epoch*, and calls name theirs, so
that a late message from one epoch cannot touch the next. `Roles` say what they do in it.
"""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from distsched.runtime.engines.loading import collector_paused, do_without_pandas
from distsched.runtime.engines.ray.arrow_ipc import send_tables_as_ipc
from distsched.runtime.engines.roles import Coordinating, Host, NodeSlots, Roles


class Actor:
    def __init__(self) -> None:
        do_without_pandas()
        send_tables_as_ipc()

    def ping(self) -> None:
        """Answered by a spare thread while others work."""

    def begin(self, epoch: int, roles: Roles) -> None:
        with collector_paused():
            roles.load_kernels()


class FactoryActor(Actor):
    def __init__(self) -> None:
        super().__init__()
        self._hosts: dict[int, Host] = {}

    def begin(self, epoch: int, roles: Roles) -> None:
        super().begin(epoch, roles)
        self._hosts[epoch] = roles.host()

    def work(self, epoch: int, task: object) -> object:
        return self._hosts[epoch].work(task)

    def end(self, epoch: int) -> None:
        if host := self._hosts.pop(epoch, None):
            host.halt()


class CoordinatorActor(Actor):
    def __init__(self) -> None:
        super().__init__()
        self._epochs: dict[int, tuple[Coordinating, Future[None]]] = {}

    def start(
        self,
        epoch: int,
        roles: Roles,
        request: object,
        factories: Mapping[int, Any],
        nodes: list[NodeSlots],
    ) -> None:
        """Start the work, with the Factory actor of each slot."""

        def submit(task: Any) -> Future[Any]:
            answer: Future[Any] = factories[task.slot].work.remote(epoch, task).future()
            return answer

        coordinator, thread = roles.coordinator(request, submit, nodes), ThreadPoolExecutor(1)
        self._epochs[epoch] = coordinator, thread.submit(coordinator.run)
        thread.shutdown(wait=False)

    def report(self, epoch: int, timeout: float) -> object:
        """Raises what ended the search, but only once all its rounds have been reported."""
        coordinator, running = self._epochs[epoch]
        ended = running.done()
        report = coordinator.report(timeout)
        if ended and report is None:
            running.result()
        return report

    def end(self, epoch: int) -> None:
        if epoch in self._epochs:
            self._epochs.pop(epoch)[0].stop()
