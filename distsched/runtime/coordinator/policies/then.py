"""The rounds that follow any search, among plans of equal cost."""

import math
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.then import Then
from distsched.model.input.settings import THEN_SHARE
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Staffing
from distsched.runtime.coordinator.policies.hybrid import ROUND_WORK
from distsched.runtime.coordinator.policies.plant import PlantPolicy
from distsched.runtime.coordinator.policies.policy import Policy
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.messages import SearchRequest, Task, slot_count

FIRST_WORK, GROWTH, MOST_WORK = 4000, 3, 400_000_000
"""A factory's first turn has so much work for each operation. Each next one has a multiple."""
PATIENCE, SMALLEST_GAIN = 3, 0.005
"""A factory has stalled after so many turns in a row that gain less than this share."""
TASKS_PER_WORKER = 4
"""The most in one round, so that many factories' gains are reported as they come."""
SHORTEST_SECONDS = 0.02


class ThenPolicy(Policy):
    """Each factory alone anneals its best plan, ever longer. These rounds are no iterations."""

    def __init__(self, request: SearchRequest, problem: Problem, books: Books, pace: Pace) -> None:
        super().__init__(request, problem, books)
        self._then, self._pace = Then.of(request.settings.then, problem), pace
        books.rank_by(self._then)
        self._turns, self._in_vain = np.zeros((2, request.factories), np.int64)
        self._before = books.best
        self._work_left = math.inf
        """What each worker may still do under `--iterations`."""
        if request.settings.repeatable:
            most = request.settings.most_iterations
            rounds = most - pace.iterations + math.ceil(THEN_SHARE * most)
            self._work_left = rounds * ROUND_WORK / PlantPolicy.work_cost

    @property
    def is_over(self) -> bool:
        """Short of the bound, a search by the clock uses all its time, as the cost may yet fall."""
        is_optimal = self._books.best.rank.reaches(self._request.bound)
        stalled = (is_optimal or self._pace.settings.repeatable) and not len(self._hopeful())
        return stalled or self._work_left < 1 or self._pace.seconds_left <= 0

    def staff(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        books, request = self._books, self._request
        books.go_back_to_best()
        self._before, hopeful = books.best, self._hopeful()
        cost = books.best.rank.cost
        books.current.free = self._problem.objective.allowance(cost, cost)
        wanted = hopeful if len(hopeful) else np.array(list(books.best.busy()))
        waiting = wanted[self._turns[wanted] == self._turns[wanted].min()]
        self._factories = waiting[: TASKS_PER_WORKER * request.workers].tolist()
        in_a_row = math.ceil(len(waiting) / request.workers)
        self._seconds = max(pace.share(1 / in_a_row), SHORTEST_SECONDS)
        self._most_work = min(self._work_left / in_a_row, MOST_WORK)
        slots = slot_count(request.settings, request.factories, request.workers)
        return {s: (f,) for f in self._factories for s in range(f, slots, request.factories)}

    def limited(self, task: Task, pace: Pace) -> Task:
        return replace(
            task,
            then=self._then,
            seconds=min(self._seconds, pace.seconds_left),
            work=self._work(task.factories[0]),
            bound=self._books.best.rank.cost,
        )

    def count(self, proposals: Proposals) -> int:
        in_a_row = math.ceil(len(self._factories) / self._request.workers)
        self._work_left -= in_a_row * max(map(self._work, self._factories))
        for factory in self._factories:
            ranks = (each.schedules[factory].rank for each in (self._before, self._books.best))
            old, new = map(self._then.figure, ranks)
            self._in_vain[factory] += 1
            self._in_vain[factory] *= new >= (1 - SMALLEST_GAIN) * old
            self._turns[factory] += 1
        return 0

    def _work(self, factory: int) -> int:
        operations = len(self._before.schedules[factory].timetable.start)
        work = FIRST_WORK * operations * GROWTH ** min(int(self._turns[factory]), 20)
        return math.ceil(min(work, self._most_work))

    def _hopeful(self) -> Ints:
        """The factories that have something to gain, and have not stalled."""
        best, factories = self._books.best, range(self._request.factories)
        figures = np.array([self._then.figure(best.schedules[f].rank) for f in factories])
        counts = figures == max(figures.max(), 1) if self._then.name == "makespan" else figures > 0
        return np.flatnonzero(counts & (self._in_vain < PATIENCE))
