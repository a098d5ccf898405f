"""What an engine must do. It hosts the Coordinator and the factories, and decides nothing."""

import math
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from distsched.model.errors import InputError
from distsched.model.input.settings import require, require_one_of
from distsched.model.phrases import listing

ENGINES = ("ray", "threads")
POLL_SECONDS = 0.1


@dataclass(frozen=True, kw_only=True)
class Hosting:
    """The user's choices about where a search runs."""

    engine: str = "ray"
    workers: int | None = None
    actors: int | None = None
    address: str | None = None
    place: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_one_of("--engine", self.engine, ENGINES)
        require("--workers", self.workers, 1, 4096, whole=True)
        require("--actors", self.actors, 1, 10_000, whole=True)
        for option in ("address", "place", "actors"):
            if self.engine == "threads" and getattr(self, option):
                raise InputError(f"--{option} needs the ray engine. Leave out --engine threads.")

    def check_places(self, factories: Sequence[str]) -> None:
        if unknown := [name for name in self.place if name not in factories]:
            raise InputError(
                f"--place names {listing(unknown)}. The factories are {listing(factories)}."
            )


class Location(NamedTuple):
    node: str
    site: str | None


class Engine(Protocol):
    """The hosts of one search or simulation, started and with their kernels loaded."""

    workers: int
    recoveries: int
    locations: list[Location]
    """Where each factory runs now."""

    def search(self, request: Callable[[], Any]) -> Generator[Any]:
        """Run a Coordinator and give its reports, or None after `POLL_SECONDS` without one.

        After a fault it mends the hosts and asks for a fresh request. It raises `ClusterError`
        if it cannot. Closing the generator stops the search.
        """


def usable_cpus() -> int:
    """The CPUs that this process really has, under its affinity and its container's quota."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = " ".join(Path("/sys/fs/cgroup", f).read_text() for f in files).split()
            if int(quota) > 0:
                return min(cpus, math.ceil(int(quota) / int(period)))
    return cpus
