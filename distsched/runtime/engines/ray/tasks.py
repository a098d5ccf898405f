"""The driver's side of a batch: one Ray task per item."""

from collections.abc import Callable, Generator, Sequence
from itertools import islice
from typing import Any

import ray

from distsched.model.errors import ClusterError
from distsched.runtime.engines.engine import POLL_SECONDS
from distsched.runtime.engines.ray.autoscaler import await_cpus, requested_cpus
from distsched.runtime.engines.ray.engine import Notice
from distsched.runtime.engines.ray.faults import ActorLostError, plain_errors
from distsched.runtime.engines.ray.nodes import listed_nodes, probe, require_head


def run_tasks(
    function: Callable[[Any], object], items: Sequence[object], workers: int | None
) -> Generator[tuple[int, object] | Notice | None]:
    """Each item's index and result. Ray itself runs a task again if its process or node dies."""
    with requested_cpus(workers) as wanted:
        cpus = yield from _answering_cpus(wanted)
        yield from _run_tasks(function, items, workers, cpus)


def count_cpus() -> Generator[int | Notice | None]:
    """How many tasks the cluster can run at a time."""
    with requested_cpus(None) as wanted:
        cpus = yield from _answering_cpus(wanted)
        yield cpus


def _answering_cpus(wanted: int) -> Generator[Notice | None, None, int]:
    yield from await_cpus(wanted)
    nodes = yield from probe(listed_nodes(), trusted=())
    return sum(node.cpus for node in nodes)


def _run_tasks(
    function: Callable[[Any], object], items: Sequence[object], workers: int | None, cpus: int
) -> Generator[tuple[int, object] | None]:
    workers = workers or cpus
    task = ray.remote(_apply).options(num_cpus=min(1, 1000 * cpus // workers / 1000))
    waiting = iter(enumerate(items))
    running: dict[ray.ObjectRef[object], int] = {}
    try:
        with plain_errors():
            while True:
                for index, item in islice(waiting, workers - len(running)):
                    running[task.remote(function, item)] = index
                if not running:
                    return
                if finished := ray.wait(list(running), timeout=POLL_SECONDS)[0]:
                    yield running.pop(finished[0]), ray.get(finished[0])
                else:
                    require_head()
                    yield None
    except ActorLostError as error:
        raise ClusterError(f"Ray could not finish a task: {error}") from None
    finally:
        for call in running:
            ray.cancel(call, force=True)


def _apply(function: Callable[[Any], object], item: object) -> object:
    """Ray takes only plain functions, and this lets `function` be a `partial`."""
    return function(item)
