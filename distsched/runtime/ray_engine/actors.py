"""The Factory and the Coordinator as Ray actors.

Actors outlive a search. Each start of a Coordinator is a new *shift*, and calls name theirs, so
that a late message from one shift cannot touch the next. The search is imported only inside the
actors, which spares the driver Numba.
"""

import sys
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from distsched.model.settings import Settings
from distsched.runtime.messages import Mandate, Proposal, Report, Task
from distsched.runtime.ray_engine.window import as_finished
from distsched.runtime.ray_engine.wire import send_tables_as_ipc

if TYPE_CHECKING:
    from distsched.runtime.coordinator import Coordinator
    from distsched.runtime.factory import FactoryHost


class _NoPandas:
    """Arrow loads pandas wherever that is installed, which would slow and swell every actor."""

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


class Actor:
    def __init__(self) -> None:
        sys.meta_path.insert(0, _NoPandas())
        send_tables_as_ipc()

    def ping(self) -> None:
        """Answered by a spare thread while others work."""

    def begin(self, shift: int, settings: Settings) -> None:
        from distsched.runtime.warmup import load_kernels

        load_kernels(settings.algorithm)


class FactoryActor(Actor):
    def __init__(self) -> None:
        super().__init__()
        self._hosts: dict[int, FactoryHost] = {}

    def begin(self, shift: int, settings: Settings) -> None:
        from distsched.runtime.factory import FactoryHost

        super().begin(shift, settings)
        self._hosts[shift] = FactoryHost(settings)

    def work(self, shift: int, task: Task) -> Proposal:
        return self._hosts[shift].work(task)

    def end(self, shift: int) -> None:
        if host := self._hosts.pop(shift, None):
            host.halt()


class CoordinatorActor(Actor):
    def __init__(self) -> None:
        super().__init__()
        self._shifts: dict[int, tuple[Coordinator, Future[None]]] = {}

    def lead(self, shift: int, mandate: Mandate, factories: Mapping[int, Any]) -> None:
        """Start the search, with the Factory actor of each seat."""
        from distsched.runtime.coordinator import Coordinator

        def crew(tasks: list[Task]) -> list[Proposal]:
            calls = (factories[task.seat].work.remote(shift, task) for task in tasks)
            proposals = dict(filter(None, as_finished(calls, mandate.workers)))
            return [proposals[index] for index in range(len(tasks))]

        coordinator, office = Coordinator(mandate, crew), ThreadPoolExecutor(1)
        self._shifts[shift] = coordinator, office.submit(coordinator.run)
        office.shutdown(wait=False)

    def report(self, shift: int, timeout: float) -> Report | None:
        """Raises what ended the search, but only once all its rounds have been reported."""
        coordinator, running = self._shifts[shift]
        ended = running.done()
        report = coordinator.report(timeout)
        if ended and report is None:
            running.result()
        return report

    def end(self, shift: int) -> None:
        if shift in self._shifts:
            self._shifts.pop(shift)[0].stop()
