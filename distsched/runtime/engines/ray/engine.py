"""The caller's side of a search on Ray. It never waits for Ray, so it always keeps its deadline."""

import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from distsched.model.errors import DistschedWarning
from distsched.runtime.engines.engine import Engine, Hosting, Location
from distsched.runtime.engines.ray.channel import Channel
from distsched.runtime.engines.ray.driver import connect
from distsched.runtime.engines.roles import Roles


class Ready(NamedTuple):
    """The actors are up, and wait for a request."""

    workers: int
    locations: list[Location]


class Notice(NamedTuple):
    """Something that the user should know."""

    text: str
    recovery: bool = False


News = object
"""One of those two, a report of the Coordinator, or None."""


@contextmanager
def open_engine(hosting: Hosting, roles: Roles, factories: tuple[str, ...]) -> Iterator[Engine]:
    with connect(hosting.address, "supervisor:supervise", hosting, roles, factories) as channel:
        yield RayEngine(channel)


class RayEngine:
    workers: int
    locations: list[Location]

    def __init__(self, channel: Channel) -> None:
        self.recoveries = 0
        self._channel = channel
        while not isinstance(self._listen(), Ready):
            pass

    def search(self, request: Callable[[], Any]) -> Generator[Any]:
        self._channel.answer(request())
        try:
            while True:
                news = self._listen()
                if isinstance(news, Ready):
                    self._channel.answer(request())
                yield None if isinstance(news, Ready | Notice) else news
        finally:
            self._channel.close()

    def _listen(self) -> News:
        news: News = self._channel.listen()
        match news:
            case Ready():
                self.workers, self.locations = news
            case Notice(text, recovery):
                self.recoveries += recovery
                warnings.warn(text, DistschedWarning, stacklevel=1)
        return news
