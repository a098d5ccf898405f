"""Which of the cluster's nodes can be used now. Ray lists a dead node as alive for 15 s or more."""

import math
import time
from collections.abc import Callable, Collection, Generator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import ray
from ray.exceptions import RayError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from distsched.model.errors import ClusterError
from distsched.runtime.engines.engine import POLL_SECONDS
from distsched.runtime.engines.ray.address import is_listening, split_address
from distsched.runtime.engines.ray.engine import Notice
from distsched.runtime.engines.ray.placement import Node

STRAGGLER_SECONDS = 8.0
"""A node is late if it takes this much longer than the first to answer."""
PROBE_SECONDS = 60.0
"""The longest wait for any. A busy node can take much of that to start a process."""


def on(node: Node) -> dict[str, Any]:
    """Ray's options for running on this node. We count the CPUs ourselves."""
    return {"num_cpus": 0, "scheduling_strategy": NodeAffinitySchedulingStrategy(node.id, False)}


def require_head() -> None:
    """Most of Ray's calls would block without it."""
    address = ray.get_runtime_context().gcs_address
    if not is_listening(*split_address(address)):
        raise ClusterError(f"The Ray cluster was lost: its head at {address} does not answer.")


def listed_nodes() -> dict[Node, int]:
    """The nodes that Ray believes to be alive, with their ports."""
    require_head()
    listed = {
        Node(
            id=node["NodeID"],
            address=node["NodeManagerAddress"],
            site=node["Labels"].get("site"),
            cpus=int(node["Resources"].get("CPU", 0)),
        ): node["NodeManagerPort"]
        for node in ray.nodes()  # type: ignore[no-untyped-call]
        if node["Alive"]
    }
    return dict(sorted(listed.items(), key=lambda item: (item[0].address, item[0].site or "")))


def probe(
    listed: dict[Node, int], trusted: Collection[Node], *, hurried: bool = False
) -> Generator[Notice | None, None, list[Node]]:
    """The nodes that have CPUs and answer. All must have our version of the package.

    A late node is waited for, unless the caller is `hurried` because a search's clock is running.
    """
    nodes = [node for node in listed if node.cpus]
    fit = {node for node in nodes if node in trusted}
    doubted = [node for node in nodes if node not in fit]
    with ThreadPoolExecutor(64) as pool:
        listening = pool.map(lambda node: is_listening(node.address, listed[node]), doubted)
    identify = _identifier()
    task = ray.remote(max_retries=0)(identify)
    asked = {
        task.options(**on(node)).remote(): node
        for node, is_open in zip(doubted, listening, strict=True)
        if is_open
    }
    deadline, late, is_told = time.monotonic() + PROBE_SECONDS, math.inf, False
    while asked and (now := time.monotonic()) < (min(deadline, late) if hurried else deadline):
        late = min(late, now + STRAGGLER_SECONDS) if fit else late
        if now > late and not is_told:
            is_told, names = True, ", ".join(map(str, asked.values()))
            yield Notice(f"Waiting up to {PROBE_SECONDS:g} s for nodes that are slow: {names}.")
        for answer in ray.wait(list(asked), timeout=POLL_SECONDS)[0]:
            node = asked.pop(answer)
            try:
                _require_same(node, ray.get(answer), identify())
            except RayError:
                continue
            fit.add(node)
        yield None
    if not fit:
        raise ClusterError("The Ray cluster has no node that has a CPU and answers.")
    return [node for node in nodes if node in fit]


def _require_same(node: Node, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise ClusterError(
            f"The node {node} has {theirs}, but this machine has {ours}. "
            "Install the same package on every node."
        )


def _identifier() -> Callable[[], str]:
    """An inner function travels as code, so it also runs on a node without the package."""

    def identify() -> str:
        import hashlib
        from importlib import metadata, util
        from pathlib import Path

        package = util.find_spec("distsched")
        if package is None or package.origin is None:
            return "no distsched"
        sources = sorted(Path(package.origin).parent.rglob("*.py"))
        digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
        versions = [each.version for each in metadata.distributions(name="distsched")]
        return " ".join(["distsched", *versions[:1], f"(source {digest[:8]})"])

    return identify
