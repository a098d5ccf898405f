"""The `threads` engine: the Coordinator and the factories in the caller's own process."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor

from distsched.model.settings import Settings
from distsched.runtime.coordinator import Coordinator
from distsched.runtime.engine import POLL_SECONDS, Hosting, Location, usable_cpus
from distsched.runtime.factory import FactoryHost
from distsched.runtime.messages import Mandate, Report


class ThreadsEngine:
    recoveries = 0

    def __init__(self, hosting: Hosting, settings: Settings, factories: tuple[str, ...]) -> None:
        self.workers = hosting.workers or usable_cpus()
        self.locations = [Location("127.0.0.1", None)] * len(factories)
        self._host = FactoryHost(settings)

    def search(self, mandate: Callable[[], Mandate]) -> Generator[Report | None]:
        with ThreadPoolExecutor(self.workers) as workers, ThreadPoolExecutor(1) as office:
            coordinator = Coordinator(
                mandate(), lambda tasks: list(workers.map(self._host.work, tasks))
            )
            running = office.submit(coordinator.run)
            try:
                while True:
                    if running.done():
                        running.result()
                    yield coordinator.report(POLL_SECONDS)
            finally:
                coordinator.stop()
                self._host.halt()
