"""What the scheduler of rounds asks of a policy."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from distsched.model.arrays.problem import Problem
from distsched.model.input.routes import ANYWHERE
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

    def _wants_a_new_plan(self, good_enough: float) -> bool:
        """Whether there is no plan, or only a given one that is over so many times the bound."""
        best, request = self._books.best, self._request
        if not best.schedules:
            return True
        return not (request.iterations or best.rank.reaches(good_enough * request.bound))

    def _is_replanning(self) -> bool:
        """Whether the given plan's jobs have factories that they should leave only for a gain."""
        plant = self._problem.plant
        return bool(self._books.best.schedules and plant and (plant.orders.home != ANYWHERE).any())
