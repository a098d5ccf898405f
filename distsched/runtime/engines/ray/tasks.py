"""The driver's side of a batch: one Ray task per item."""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

import ray

from distsched.model.errors import ClusterError
from distsched.runtime.engines.ray.autoscaler import await_cpus, requested_cpus
from distsched.runtime.engines.ray.bounded_calls import as_finished
from distsched.runtime.engines.ray.engine import Notice
from distsched.runtime.engines.ray.faults import ActorLostError, plain_errors
from distsched.runtime.engines.ray.nodes import listed_nodes, probe, require_head


def run_tasks(
    function: Callable[[Any], object], items: Sequence[object], workers: int | None
) -> Generator[tuple[int, object] | Notice | None]:
    """Each item's index and result. Ray itself runs a task again if its process or node dies."""
    with requested_cpus(workers) as wanted:
        yield from await_cpus(wanted)
        nodes = yield from probe(listed_nodes(), trusted=())
        yield from _run_tasks(function, items, workers, sum(node.cpus for node in nodes))


def _run_tasks(
    function: Callable[[Any], object], items: Sequence[object], workers: int | None, cpus: int
) -> Generator[tuple[int, object] | None]:
    workers = workers or cpus
    task = ray.remote(_apply).options(num_cpus=min(1, 1000 * cpus // workers / 1000))
    made: list[ray.ObjectRef[object]] = []

    def calls() -> Iterator["ray.ObjectRef[object]"]:
        for item in items:
            made.append(task.remote(function, item))
            yield made[-1]

    try:
        with plain_errors():
            for finished in as_finished(calls(), workers):
                if finished is None:
                    require_head()
                yield finished
    except ActorLostError as error:
        raise ClusterError(f"Ray could not finish a task: {error}") from None
    finally:
        for call in ray.wait(made, num_returns=len(made), timeout=0)[1]:
            ray.cancel(call, force=True)


def _apply(function: Callable[[Any], object], item: object) -> object:
    """Ray takes only plain functions, and this lets `function` be a `partial`."""
    return function(item)
