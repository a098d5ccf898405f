"""The rounds that follow any search, among plans of equal cost."""

import math
from dataclasses import replace

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.then import Then
from distsched.model.input.settings import THEN_SHARE
from distsched.model.ragged import Floats, Ints
from distsched.runtime.coordinator.ledger import Books, Ledger
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Group, Grouping, Staffing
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
TRADING_SHARE = 0.15
"""The most of what is left that one round of trades may take."""
SHORTEST_SECONDS = 0.02


class ThenPolicy(Policy):
    """Each factory alone anneals its best plan, ever longer. Trades come in between.

    These rounds count as no iterations.
    """

    def __init__(self, request: SearchRequest, problem: Problem, books: Books, pace: Pace) -> None:
        super().__init__(request, problem, books)
        self._then, self._pace = Then.of(request.settings.then, problem), pace
        books.rank_by(self._then)
        self._turns, self._in_vain = np.zeros((2, request.factories), np.int64)
        self._before = books.best
        self._trades = request.factories > 1 and request.settings.algorithm == "hybrid"
        self._trades &= not problem.is_linked
        self._trades_next = False
        random = np.random.default_rng(request.settings.seed)
        self._grouping = Grouping(request, len(problem.routes.by_job()) - 1, random)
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
        books, cost = self._books, self._books.best.rank.cost
        books.go_back_to_best()
        books.current.free = self._problem.objective.allowance(cost, cost)
        self._before = books.best
        staffing = self._traders(pace, vacancies) if self._trades_next else self._annealers(pace)
        self._groups = list(dict.fromkeys(staffing.values()))
        return staffing

    def limited(self, task: Task, pace: Pace) -> Task:
        return replace(
            task,
            then=self._then,
            seconds=min(self._seconds, pace.seconds_left),
            work=self._work(task.factories),
            bound=self._books.best.rank.cost,
        )

    def count(self, proposals: Proposals) -> int:
        in_a_row = math.ceil(len(self._groups) / self._request.workers)
        self._work_left -= in_a_row * max(self._work(group) for group in self._groups)
        for group in self._groups:
            old, new = (self._figure(each, group) for each in (self._before, self._books.best))
            has_annealed = len(group) == 1 or self._problem.is_linked
            self._turns[list(group)] += has_annealed
            self._in_vain[list(group)] += has_annealed
            self._in_vain[list(group)] *= new >= (1 - SMALLEST_GAIN) * old
        return 0

    def _annealers(self, pace: Pace) -> Staffing:
        """The factories that have had the fewest turns, each on all its slots."""
        request, hopeful = self._request, self._hopeful()
        if self._problem.is_linked:
            self._allow(pace, 1)
            return self._grouping.as_one(Vacancies(request.workers))
        wanted = hopeful if len(hopeful) else np.array(list(self._books.best.busy()))
        waiting = wanted[self._turns[wanted] == self._turns[wanted].min()]
        chosen = waiting[: TASKS_PER_WORKER * request.workers].tolist()
        self._trades_next = self._trades and len(chosen) == len(waiting)
        self._allow(pace, 1 / math.ceil(len(waiting) / request.workers))
        slots = slot_count(request.settings, request.factories, request.workers)
        return {slot: (f,) for f in chosen for slot in range(f, slots, request.factories)}

    def _traders(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        self._trades_next = False
        self._allow(pace, TRADING_SHARE)
        ranked = np.argsort(-self._figures(), kind="stable")
        return self._grouping.trading(ranked, len(ranked), vacancies)

    def _allow(self, pace: Pace, share: float) -> None:
        """Let each of the next tasks use at most this share of what is left."""
        self._seconds = max(pace.share(share), SHORTEST_SECONDS)
        self._most_work = min(share * self._work_left, MOST_WORK)

    def _figure(self, ledger: Ledger, group: Group) -> float:
        return sum(self._then.figure(ledger.schedules[factory].rank) for factory in group)

    def _figures(self) -> Floats:
        factories = range(self._request.factories)
        return np.array([self._figure(self._books.best, (factory,)) for factory in factories])

    def _work(self, group: Group) -> int:
        factory, own = group[0], group if self._problem.is_linked else group[:1]
        operations = sum(len(self._before.schedules[each].timetable.start) for each in own)
        work = FIRST_WORK * operations * GROWTH ** min(int(self._turns[factory]), 20)
        return max(math.ceil(min(work, self._most_work)), 1)

    def _hopeful(self) -> Ints:
        """The factories that have something to gain, and have not stalled."""
        figures = self._figures()
        counts = figures == max(figures.max(), 1) if self._then.name == "makespan" else figures > 0
        return np.flatnonzero(counts & (self._in_vain < PATIENCE))
