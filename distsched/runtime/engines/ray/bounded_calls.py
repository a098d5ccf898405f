"""Ray calls, a limited number at a time."""

from collections.abc import Generator, Iterable
from itertools import islice
from typing import Any

import ray

from distsched.runtime.engines.engine import POLL_SECONDS


def as_finished(
    calls: Iterable["ray.ObjectRef[Any]"], width: int
) -> Generator[tuple[int, Any] | None]:
    """Each call's index and result, or None after `POLL_SECONDS` without one.

    `calls` must be lazy: taking a call from it is what makes the call.
    """
    waiting = ((call, index) for index, call in enumerate(calls))
    running = dict(islice(waiting, width))
    while running:
        if finished := ray.wait(list(running), timeout=POLL_SECONDS)[0]:
            result = running.pop(finished[0]), ray.get(finished[0])
            running.update(islice(waiting, 1))
            yield result
        else:
            yield None
