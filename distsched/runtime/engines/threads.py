"""The `threads` engine: the Coordinator and the factories in the caller's own process."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from distsched.runtime.engines.engine import POLL_SECONDS, Hosting, Location, usable_cpus
from distsched.runtime.engines.roles import Roles


class ThreadsEngine:
    recoveries = 0

    def __init__(self, hosting: Hosting, roles: Roles, factories: tuple[str, ...]) -> None:
        self.workers = hosting.workers or usable_cpus()
        self.locations = [Location("127.0.0.1", None)] * len(factories)
        roles.load_kernels()
        self._roles, self._host = roles, roles.host()

    def search(self, request: Callable[[], Any]) -> Generator[Any]:
        with ThreadPoolExecutor(self.workers) as workers, ThreadPoolExecutor(1) as thread:
            coordinator = self._roles.coordinator(
                request(), lambda task: workers.submit(self._host.work, task), ()
            )
            running = thread.submit(coordinator.run)
            try:
                while True:
                    if running.done():
                        running.result()
                    yield coordinator.report(POLL_SECONDS)
            finally:
                coordinator.stop()
                self._host.halt()
