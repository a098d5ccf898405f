"""What crosses between the caller, the Coordinator and the factories.

Every `problem` holds the Arrow tables of a `Problem`, and every `timetable` is the Arrow table of
a `Timetable`. Times are ticks.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from distsched.model.arrays.problem import Tables
from distsched.model.input.settings import Settings
from distsched.model.result import StopReason


@dataclass(frozen=True, kw_only=True)
class SearchRequest:
    """Caller to Coordinator: all that it needs to begin a search, or to carry one on."""

    settings: Settings
    problem: Tables
    factories: int
    workers: int
    bound: float
    """On the cost."""
    timetable: pa.Table | None = None
    iterations: int = 0
    seconds: float = 0.0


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
    """The slot forgets its schedules."""
    seconds: float = math.inf
    iterations: int = 0
    """For the paper's algorithms. The rest is for `hybrid`."""
    work: int | None = None
    """In the units that the kernels count."""
    bound: float = 0
    """There is no use in going below this."""
    progress: float = 0.0
    temperature: float = 0.0
    """How much longer a schedule may typically get through a trade."""
    elite: tuple[pa.Table, ...] = ()
    """Timetables that the factory's other slots have found."""

    @property
    def tables(self) -> list[pa.Table | None]:
        return [*self.problem.values(), self.timetable, *self.elite]


class Score(NamedTuple):
    """Of one factory's schedule."""

    cost: float
    makespan: int


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """Factory to Coordinator: new schedules for the factories of a task."""

    timetable: pa.Table
    scores: tuple[Score, ...] = ()
    """One for each of the task's factories."""
    best: pa.Table | None = None
    """The best that it passed through, if that is not `timetable`."""
    best_scores: tuple[Score, ...] = ()
    elite: tuple[pa.Table, ...] = ()
    iterations: int = 0
    seconds: float = 0.0

    @property
    def tables(self) -> list[pa.Table | None]:
        return [self.timetable, self.best, *self.elite]


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """What a round cost, or the answers of a moment where they are committed as they come.

    Bytes are those of the Arrow tables, both ways.
    """

    messages: int
    bytes: int
    coordinator_seconds: float
    """The processor time that the Coordinator's loop took."""
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Report:
    """Coordinator to caller: how the best whole schedule has changed since the last report."""

    factories: tuple[int, ...]
    timetable: pa.Table | None
    """The new schedules of `factories`, if there are any."""
    makespan: int
    cost: float
    iterations: int = 0
    traffic: tuple[Traffic, ...] = ()
    stop_reason: StopReason | None = None
