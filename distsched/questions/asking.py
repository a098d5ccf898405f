"""What the questions share: how much effort they get, and working out their parts side by side."""

import inspect
import math
import secrets
import time
import timeit
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeVar

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import warn
from distsched.model.checker import check
from distsched.model.errors import ClusterError
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from distsched.model.stopping import INTERRUPTIONS
from distsched.replanning import replan
from distsched.runtime.engines.batch import side_by_side
from distsched.runtime.engines.engine import Hosting
from distsched.solving import solve

Ending = Literal["answered", "interrupted", "cluster_lost"]
Counter = Callable[[int, int], object] | None
"""Is told how many parts of a question are done, and how many there are."""
ENDINGS = {"interrupted": "It was interrupted", "cluster_lost": "The cluster was lost"}

HANDLING = 25
"""Mending a plan before a search and finishing the new one take as long as so many checks."""

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


def effort_of(question: str, search: Mapping[str, Any]) -> tuple[Settings, Hosting]:
    """The limits and the engine among keywords of `solve`. A warning names any others."""
    signature = inspect.signature(solve)
    signature.bind(None, **search)
    defaults = {name: each.default for name, each in signature.parameters.items()}
    given: dict[str, Any] = defaults | dict(search, proof=True)
    if given["seed"] is None:
        given["seed"] = secrets.randbits(32)
    settings = Settings(**{name: given.pop(name) for name in ("time_limit", "iterations", "seed")})
    hosting = Hosting(**{name: given.pop(name) for name in ("engine", "workers", "address")})
    unused = [f"--{name}" for name, value in given.items() if value not in (defaults[name], {})]
    if unused:
        warn(f"{question} does not use {', '.join(unused)}.")
    return settings, hosting


def handling_seconds(plan: Result) -> float:
    """About how long the work around a search takes for such a plan, on this machine, now."""
    return HANDLING * min(
        timeit.repeat(partial(check, plan.instance, plan.schedule), number=1, repeat=2)
    )


def search_within(settings: Settings, seconds: float, handling: float) -> Settings:
    """The effort for a search that is to take so long with its handling. It gets at least half."""
    return replace(settings, time_limit=max(seconds - handling, seconds / 2, 0.001))


def mended(instance: Instance, schedule: Schedule, now: MomentLike | None) -> Result:
    """The plan in force, fitted to today's input with no search. Questions start from that."""
    return replan(instance, schedule, now=now, mend_only=True)


def work_out(
    function: Callable[[Part], Outcome],
    parts: Sequence[Part],
    hosting: Hosting,
    progress: Counter,
    seconds: float = math.inf,
) -> tuple[dict[Part, Outcome], Ending]:
    """The outcomes of the parts that were finished, in the parts' order, and why that was all.

    A single part is worked out in this thread, which spares it the engine's start. The rest are
    given up `seconds` after the first part is done, when the engine has surely started.
    """
    found: dict[Part, Outcome] = {}
    ending: Ending = "answered"

    def follow(finished: Iterable[tuple[Part, Outcome]]) -> None:
        until = math.inf
        for part, outcome in finished:
            found[part] = outcome
            if progress:
                progress(len(found), len(parts))
            until = time.perf_counter() + seconds if part == parts[0] else until
            if time.perf_counter() >= until:
                return

    if progress:
        progress(0, len(parts))
    try:
        if len(parts) == 1:
            follow([(parts[0], function(parts[0]))])
        else:
            with closing(side_by_side(function, parts, hosting)) as finished:
                follow(finished)
    except (*INTERRUPTIONS, ClusterError) as stop:
        if not found:
            raise
        ending = "cluster_lost" if isinstance(stop, ClusterError) else "interrupted"
        if ending == "cluster_lost":
            warn(str(stop))
    return {part: found[part] for part in parts if part in found}, ending
