"""What the rounds of `hybrid` have in common, on any problem.

First, groups of several factories *trade* jobs. Then each factory's colony *sequences* its own.
"""

import math
from abc import abstractmethod
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Grouping, Staffing, has_spare_factories
from distsched.runtime.coordinator.policies.policy import Policy
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.messages import SearchRequest, Task

ROUND_WORK = 28_000_000
"""A task's work under `--iterations`: about 0.1 s of the classic search."""
FIRST_TEMPERATURE, LAST_TEMPERATURE = 0.038, 0.011
"""How readily the classic search accepts a worse trade, as shares of Cmax / √jobs."""
TURNS_SHARE = 0.5
"""The most of the remaining tasks that may go on giving every colony a turn."""
GOOD_ENOUGH = 1.2
"""A given plan that costs more than so many times the bound gets a new one as its rival."""


class HybridPolicy(Policy):
    work_cost = 1
    """How many times as long as in the classic search a unit of work takes."""

    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        super().__init__(request, problem, books)
        self._jobs = len(problem.routes.by_job()) - 1
        hosts = 1 if problem.is_linked else request.factories
        self._operations = float(problem.routes.lengths.mean() * self._jobs / hosts)
        """How many operations a typical factory has."""
        self._random = np.random.default_rng([request.settings.seed, request.iterations])
        self._grouping = Grouping(request, self._jobs, self._random)
        self._sequenced = np.zeros(request.factories, bool)
        self._answers = 0

    def staff(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        books, request = self._books, self._request
        if sequencing := self._is_sequencing(pace) or request.factories == 1:
            books.go_back_to_best()
        if self._problem.is_linked:
            return self._grouping.as_one(vacancies)
        ranked = self._by_need()
        if spare := has_spare_factories(request):
            ranked = ranked[books.holders[ranked] == 0]
        costly = ranked[books.current.above(self._bound(1))[ranked]]
        if not sequencing:
            # Among few factories, only a large group is likely to have the same jobs much later.
            most = 1 if vacancies.distant and not spare else len(costly)
            return self._grouping.trading(ranked, most, vacancies)
        waiting = ranked[~self._sequenced[ranked] & books.current.above(0)[ranked]]
        if len(waiting) <= TURNS_SHARE * pace.rounds_left * request.workers:
            costly = np.concatenate([waiting, costly[self._sequenced[costly]]])
        staffing = self._grouping.alone(costly, vacancies)
        self._sequenced[[factory for [factory] in staffing.values()]] = True
        return staffing

    def limited(self, task: Task, pace: Pace) -> Task:
        books, size = self._books, len(task.factories)
        cooling, bound = pace.progress / self._trading_share(), self._bound(size)
        temperature = FIRST_TEMPERATURE + (LAST_TEMPERATURE - FIRST_TEMPERATURE) * cooling
        within = size == 1 and books.current.schedules[task.factories[0]].rank.reaches(bound)
        return replace(
            task,
            seconds=pace.seconds_left,
            work=ROUND_WORK // self.work_cost if pace.settings.repeatable else None,
            bound=0 if within else bound,
            progress=pace.progress,
            trading=not self._is_sequencing(pace),
            temperature=temperature * books.best.rank.makespan / math.sqrt(self._jobs),
        )

    def count(self, proposals: Proposals) -> int:
        """An iteration ends with as many answers as there are tasks still out."""
        self._answers += len(proposals)
        if not proposals or self._answers < len(self._books.out):
            return 0
        self._answers = 0
        return 1

    @abstractmethod
    def _trading_share(self) -> float:
        """The share of the search, from its start, that goes to trades."""

    def _is_sequencing(self, pace: Pace) -> bool:
        return pace.progress / self._trading_share() >= 1

    def _by_need(self) -> Ints:
        """The factories, with the one that most needs a worker first."""
        return np.argsort(-self._books.current.makespans, kind="stable")

    def _bound(self, factories: int) -> float:
        """The cost below which a group of so many factories need not go."""
        bound = self._request.bound
        others = 0 if factories == self._request.factories else bound
        allowed: float = self._problem.objective.allowance(bound, others)
        return allowed
