"""What the scheduler of rounds asks of a policy."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.model.time.calendars import NEVER
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Staffing
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.messages import SearchRequest, Task


class Opening(NamedTuple):
    """A round before the search proper, in which each factory that has jobs works alone."""

    assignment: tuple[Ints, Ints] | None
    """Each job's route and factory, for first schedules. With None, the last ones are polished."""
    seconds: float = math.inf
    iterations: int = 0
    """How many iterations each task of the paper's algorithms runs, within those `seconds`."""


class Policy(ABC):
    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        self._request, self._problem, self._books = request, problem, books
        self.openings = deque[Callable[[Pace], Opening]]()
        """The openings to come. The search goes on from the best of them and of any given plan."""

    @abstractmethod
    def staff(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        """Choose the groups of factories to work on next, and the slots that do it."""

    @abstractmethod
    def limited(self, task: Task, pace: Pace) -> Task:
        """The task, with how long and how it is to search."""

    @abstractmethod
    def count(self, proposals: Proposals) -> int:
        """How many iterations some answers complete, once they are committed."""

    def opened(self, proposals: Proposals) -> int:
        """How many iterations the answers of an opening complete, once they are committed."""
        return 0

    def horizon(self) -> int:
        """The tick up to which a task needs its calendars."""
        return NEVER
