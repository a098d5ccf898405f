"""Many independent pieces of work, side by side, on either engine."""

import warnings
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing import TimeoutError as NotYetError
from multiprocessing.pool import ThreadPool
from threading import Event
from typing import Any, TypeVar

from distsched.model.errors import DistschedWarning
from distsched.model.stopping import heed_stop, stopped_by
from distsched.runtime.engines.engine import POLL_SECONDS, Hosting, usable_cpus
from distsched.runtime.engines.ray.channel import Channel
from distsched.runtime.engines.ray.driver import connect
from distsched.runtime.engines.ray.engine import Notice

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def side_by_side(
    function: Callable[[Item], Outcome], items: Iterable[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    """Each item with its result, in the order in which they finish, `workers` at a time.

    `function` must be importable and use one CPU. Closing the generator starts no further item,
    and does not wait for those in hand: Ray kills them, and threads are told to stop.
    """
    run = _in_threads if hosting.engine == "threads" else _on_ray
    if listed := list(items):
        yield from run(function, listed, hosting)


def count_workers(hosting: Hosting) -> int:
    """How many items `side_by_side` would have in hand at a time. Only Ray knows its cluster."""
    if hosting.workers or hosting.engine == "threads":
        return hosting.workers or usable_cpus()
    with connect(hosting.address, "tasks:count_cpus") as channel:
        count: int = _next_answer(channel)
    return count


def _in_threads(
    function: Callable[[Item], Outcome], items: list[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    closed = Event()

    def work(item: Item) -> tuple[Item, Outcome]:
        with stopped_by(closed):
            return item, function(item)

    # Unlike an executor's threads, these do not hold up the end of the process.
    with ThreadPool(count_workers(hosting)) as pool:
        finished = pool.imap_unordered(work, items)
        try:
            while True:
                heed_stop()
                with suppress(NotYetError):
                    yield finished.next(POLL_SECONDS)
        except StopIteration:
            return
        finally:
            closed.set()


def _on_ray(
    function: Callable[[Item], Outcome], items: list[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    with connect(hosting.address, "tasks:run_tasks", function, items, hosting.workers) as channel:
        for _ in items:
            index, outcome = _next_answer(channel)
            yield items[index], outcome


def _next_answer(channel: Channel) -> Any:
    while isinstance(news := channel.listen(), Notice | None):
        if news:
            warnings.warn(news.text, DistschedWarning, stacklevel=1)
    return news
