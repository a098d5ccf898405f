"""Many independent pieces of work, side by side, on either engine."""

import warnings
from collections.abc import Callable, Generator, Iterable
from multiprocessing.pool import ThreadPool
from typing import TypeVar

from distsched.model.errors import DistschedWarning
from distsched.runtime.engines.engine import Hosting, usable_cpus
from distsched.runtime.engines.ray.driver import connect
from distsched.runtime.engines.ray.engine import Notice

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def side_by_side(
    function: Callable[[Item], Outcome], items: Iterable[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    """Each item with its result, in the order in which they finish, `workers` at a time.

    `function` must be importable and use one CPU. Closing the generator starts no further item,
    and does not wait for those in hand: Ray kills them, and threads are left to end by themselves.
    """
    run = _in_threads if hosting.engine == "threads" else _on_ray
    if listed := list(items):
        yield from run(function, listed, hosting)


def _in_threads(
    function: Callable[[Item], Outcome], items: list[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    # Unlike an executor's threads, these do not hold up the end of the process.
    with ThreadPool(hosting.workers or usable_cpus()) as pool:
        yield from pool.imap_unordered(lambda item: (item, function(item)), items)


def _on_ray(
    function: Callable[[Item], Outcome], items: list[Item], hosting: Hosting
) -> Generator[tuple[Item, Outcome]]:
    with connect(hosting.address, "tasks:run_tasks", function, items, hosting.workers) as channel:
        for _ in items:
            while isinstance(finished := channel.listen(), Notice | None):
                if finished:
                    warnings.warn(finished.text, DistschedWarning, stacklevel=1)
            index, outcome = finished
            yield items[index], outcome
