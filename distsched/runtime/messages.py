"""What crosses between the caller, the Coordinator and the factories.

Every `problem` holds the Arrow tables of a `Problem`, and every `timetable` is the Arrow table of
a `Timetable`. Times are ticks.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from distsched.model.arrays.problem import Tables
from distsched.model.arrays.then import Then
from distsched.model.input.settings import Settings
from distsched.model.plan.assessment import StopReason
from distsched.model.rank import Rank


def slot_count(settings: Settings, factories: int, workers: int) -> int:
    """How many Factory objects a search has. Slot `s` belongs to factory `s % factories`.

    With more workers than factories, `hybrid` gives factories further slots, so that all work.
    """
    return max(factories, workers) if settings.algorithm == "hybrid" else factories


@dataclass(frozen=True, kw_only=True)
class SearchRequest:
    """Caller to Coordinator: all that it needs to begin a search, or to carry one on."""

    settings: Settings
    problem: Tables
    factories: int
    workers: int
    bound: float
    """The cost that no schedule can beat."""
    timetable: pa.Table | None = None
    """The best schedule so far, or the user's initial one."""
    iterations: int = 0
    seconds: float = 0.0
    """How long the search has run so far, in which it has done those `iterations`."""

    @property
    def turns(self) -> int:
        """How many tasks each worker does in a row if every factory has one."""
        return math.ceil(self.factories / self.workers)


@dataclass(frozen=True, kw_only=True)
class Task:
    """Coordinator to Factory: its next piece of work, and what has changed since its last.

    Route numbers count within the task's routes.
    """

    slot: int
    factories: tuple[int, ...]
    """The factories whose schedules it may change. Its own is among them."""
    problem: Tables
    """The `numbers` of the task's routes, and what the slot lacks of them and of the shop floor."""
    changed: tuple[int, ...] = ()
    timetable: pa.Table | None = None
    """The committed schedules of `changed`. A slot that has no schedule makes the first."""
    anew: bool = False
    """Whether the slot is to forget its schedules, and so make a first one. Where factories are
    linked, `timetable` then tells only which factory makes which job."""
    trading: bool = False
    """Where factories are linked, whether jobs are to move between them."""
    polishing: bool = False
    """Whether it is only to take the roughness out of a first schedule."""
    then: Then | None = None
    """What it is to improve, once the cost is settled. `bound` is then the whole plan's cost."""
    seconds: float = math.inf
    iterations: int = 0
    """How many a colony of the paper's is to run. The fields below are for `hybrid`."""
    work: int | None = None
    """The most work, in the units that kernels count. None if only the clock ends the task."""
    bound: float = 0
    """The cost at which the task may end early."""
    progress: float = 0.0
    """How far the search has come, from 0 at its start to 1 at its limit."""
    temperature: float = 0.0
    """How much longer a schedule may typically get through a trade."""
    elite: tuple[pa.Table, ...] = ()
    """Timetables that the factory's other slots have found."""


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """Factory to Coordinator: new schedules for the factories of a task."""

    timetable: pa.Table
    ranks: tuple[Rank, ...] = ()
    """The rank of each factory's new schedule, in the order of the task's factories."""
    best: pa.Table | None = None
    """The best that it passed through, if that is not `timetable`."""
    best_ranks: tuple[Rank, ...] = ()
    elite: tuple[pa.Table, ...] = ()
    iterations: int = 0
    seconds: float = 0.0


class Report(NamedTuple):
    """Coordinator to caller: how the best whole schedule has changed since the last report."""

    factories: tuple[int, ...]
    timetable: pa.Table | None
    """The new schedules of `factories`, if there are any."""
    rank: Rank
    iterations: int = 0
    stop_reason: StopReason | None = None
    settled: Rank | None = None
    """The rank of the plan from which the search for `then` began, once it has."""
