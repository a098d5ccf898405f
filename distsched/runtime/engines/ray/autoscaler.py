"""Asking an autoscaling cluster for CPUs. It cannot see our actors' need, as they reserve none."""

import json
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress

import ray
from ray.autoscaler.sdk import request_resources

from distsched.runtime.engines.engine import POLL_SECONDS
from distsched.runtime.engines.ray.engine import Notice
from distsched.runtime.engines.ray.nodes import listed_nodes, require_head

GROWING_SECONDS = 120.0
FIXED_NODE_TYPE = "node_"
"""How Ray begins the type of a node that no autoscaler has launched."""


@contextmanager
def requested_cpus(workers: int | None) -> Iterator[int]:
    """Ask the autoscaler, if any, to keep CPUs up until the block ends. Gives how many."""
    wanted = workers or (0 if _cpus() else 1)
    if not (wanted and _has_autoscaler()):
        yield 0
        return
    request_resources(num_cpus=wanted)
    try:
        yield wanted
    finally:
        require_head()
        request_resources(num_cpus=0)


def await_cpus(wanted: int) -> Generator[Notice | None]:
    if (present := _cpus()) >= wanted:
        return
    yield Notice(
        f"The cluster has {present} of the {wanted} CPUs wanted. "
        f"Waiting up to {GROWING_SECONDS:g} s for its autoscaler."
    )
    deadline = time.monotonic() + GROWING_SECONDS
    while (present := _cpus()) < wanted and time.monotonic() < deadline:
        time.sleep(5 * POLL_SECONDS)
        yield None
    if 0 < present < wanted:
        yield Notice(f"Going ahead with {present} CPUs.")


def _cpus() -> int:
    return sum(node.cpus for node in listed_nodes())


def _has_autoscaler() -> bool:
    """Ray has no public way to tell. If these ways break, the cluster is taken as it is."""
    for node_types in (_node_types_v1, _node_types_v2):
        with suppress(Exception):
            if any(name and not name.startswith(FIXED_NODE_TYPE) for name in node_types()):
                return True
    return False


def _node_types_v1() -> list[str]:
    from ray.experimental.internal_kv import _internal_kv_get

    status = json.loads(_internal_kv_get("__autoscaling_status"))
    return list(status["autoscaler_report"]["active_nodes"])


def _node_types_v2() -> list[str]:
    from ray.autoscaler.v2.sdk import get_cluster_status

    status = get_cluster_status(ray.get_runtime_context().gcs_address)
    return [node.ray_node_type_name for node in [*status.active_nodes, *status.idle_nodes]]
