"""Rounds of `hybrid` in a whole plant. They differ in the first assignment and in who is next."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.clock import WEEK
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Group
from distsched.runtime.coordinator.rounds import HybridRounds
from distsched.runtime.coordinator.workers import Vacancies
from distsched.runtime.messages import SearchRequest, Task
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct.balance import balance

BALANCE_SECONDS, BALANCE_SECONDS_PER_FACTORY = 0.15, 0.03
"""The most that the first assignment delays the first schedule."""
PRICING_COST, PRICING_SHARE = 5, 0.25
"""Prices are planned for so many times as long as loads, but get only this share of the time left:
once for the assignment, and once for the factories' first plans."""
WORK_COST = 3
"""A unit of work takes about so many times as long as in the paper's problem."""
MOST_TRADING = 0.85
SMALL_FACTORY = 150
"""Operations. Under a sum, a larger factory gains more from annealing than from trades."""


class PlantRounds(HybridRounds):
    def __init__(self, request: SearchRequest, problem: Problem, given: Timetable | None) -> None:
        super().__init__(request, problem, given)
        self._large = self._sequencing = False
        operations = problem.routes.lengths.mean() * self._jobs / request.factories
        self._trading_share = MOST_TRADING
        if problem.objective.summed:
            self._trading_share = min(MOST_TRADING, (SMALL_FACTORY / operations) ** 2)
            if given is None and not request.settings.repeatable:
                self._starts_left = 2  # prices can take seconds, so one start does without them
        self._turns = np.zeros(request.factories)

    def plan(self, pace: Pace, vacancies: Vacancies) -> Iterator[Task]:
        for task in super().plan(pace, vacancies):
            yield replace(task, work=task.work and task.work // WORK_COST)

    def _start(self, pace: Pace) -> Iterator[Task]:
        turns = math.ceil(self._request.factories / self._request.workers)
        for task in super()._start(pace):
            yield replace(task, seconds=self._pricing_seconds(pace) / turns)

    def _pricing_seconds(self, pace: Pace) -> float:
        if pace.settings.repeatable:
            return math.inf
        return 0 if self._starts_left > 1 else PRICING_SHARE * pace.seconds_left

    def _assignment(self, pace: Pace) -> tuple[Ints, Ints]:
        problem, factories, state = (
            self._problem,
            self._request.factories,
            stream(pace.settings.seed),
        )
        if self._starts_left > 1:
            return balance(problem, factories, 0, state)
        seconds = BALANCE_SECONDS + BALANCE_SECONDS_PER_FACTORY * factories
        seconds = min(seconds, math.inf if pace.settings.repeatable else pace.seconds_left / 10)
        if not problem.objective.summed:
            return balance(problem, factories, seconds, state)
        with allow(seconds=self._pricing_seconds(pace)) as budget:
            return balance(problem, factories, PRICING_COST * seconds, state, budget)

    def _ranked(self) -> Ints:
        """Under a sum, factories take turns, and the costly ones more often."""
        if not self._problem.objective.summed:
            return super()._ranked()
        claim = np.sqrt(self._current.costs) / (1 + self._turns)
        return np.lexsort((self._random.random(len(claim)), -claim))

    def _bound(self, group: Group) -> float:
        whole = len(group) == self._request.factories
        return self._request.bound if whole or not self._problem.objective.summed else 0

    def _reach(self, group: Group) -> int:
        self._turns[list(group)] += 1 / len(group)
        return 3 * self._current.cmax + 4 * WEEK
