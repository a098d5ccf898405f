"""The latest news under each name, for any number of tabs, as server-sent events."""

import asyncio
import json
from collections.abc import AsyncIterator, Callable
from threading import Lock


class Bulletin:
    """A tab that falls behind skips to the latest news, so a slow one holds nothing up."""

    def __init__(self) -> None:
        self._events: dict[str, str] = {}
        self._followers: set[Callable[[], object]] = set()
        self._lock = Lock()

    def post(self, name: str, news: object) -> None:
        """Any thread may post."""
        event = f"event: {name}\ndata: {json.dumps(news, separators=(',', ':'))}\n\n"
        with self._lock:
            self._events[name] = event
            for wake in self._followers:
                wake()

    def close(self) -> None:
        """End every stream, for which the server would otherwise wait."""
        self.post("closed", True)

    async def follow(self) -> AsyncIterator[str]:
        """All the news so far, and then whatever changes."""
        loop, fresh, sent = asyncio.get_running_loop(), asyncio.Event(), dict[str, str]()

        def wake() -> None:
            loop.call_soon_threadsafe(fresh.set)

        with self._lock:
            self._followers.add(wake)
        try:
            while "closed" not in sent:
                fresh.clear()
                with self._lock:
                    news = {n: event for n, event in self._events.items() if sent.get(n) != event}
                sent |= news
                if news:
                    yield "".join(news.values())
                else:
                    await fresh.wait()
        finally:
            with self._lock:
                self._followers.discard(wake)
