"""Rounds of the paper's algorithms: the jobs stay put, and every colony iterates in step."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.ledger import Ledger
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.holdings import Mirror, Subproblem
from distsched.runtime.messages import SearchRequest, Task
from distsched.search.core.chance import stream
from distsched.search.paper.workload import assign
from distsched.search.plant.construct.balance import balance

WEIGHTS_PER_SECOND = 5e8
"""Roughly how many edges a colony weighs. It only sets how many iterations make a round."""


class PaperRounds:
    def __init__(self, request: SearchRequest, problem: Problem, given: Timetable | None) -> None:
        self._request, self._problem = request, problem
        self._mirrors = defaultdict[int, Mirror](lambda: Mirror(problem))
        self._may_rebalance = problem.plant is not None
        self.best = Ledger(problem, request.factories, given)
        route, factory = assign(problem.routes, request.factories) if given is None else given[:2]
        self._hand_out(self.best.copy(), route, factory)

    @property
    def is_starting(self) -> bool:
        return not self.best.schedules

    def plan(self, pace: Pace, vacancies: Vacancies) -> Iterator[Task]:
        turns = math.ceil(len(self._parts) / vacancies.count)
        iterations = math.ceil(pace.round_seconds * WEIGHTS_PER_SECOND / (turns * self._weights))
        iterations = int(min(iterations, pace.settings.most_iterations - pace.iterations))
        seconds = pace.seconds_left / turns
        for factory, part in self._parts.items():
            task = self._mirrors[factory].task(factory, part, {})
            yield replace(task, seconds=seconds, iterations=iterations)

    def commit(self, proposals: Proposals) -> int:
        ledger = self._current
        for factory, proposal in proposals.items():
            new, old = self._mirrors[factory].read(proposal), ledger.schedules.get(factory)
            if old is None or new[factory].score < old.score:
                ledger.commit(new)
        self.best = ledger
        timetables = (entry.timetable for entry in ledger.schedules.values())
        if self._may_rebalance and any(len(self._problem.unfinished(own)) for own in timetables):
            self._rebalance()
            return 0
        return min(proposal.iterations for proposal in proposals.values())

    def _hand_out(self, ledger: Ledger, route: Ints, factory: Ints) -> None:
        jobs, self._current = ledger.assign(route, factory), ledger
        self._parts = {f: Subproblem(own, (f,)) for f, own in jobs.items()}
        ants, lengths = self._request.settings.parameters.ants, self._problem.routes.lengths
        self._weights = max(
            (ants or len(own)) * int(lengths[own].sum()) * (len(own) + 10) + 50_000
            for own in jobs.values()
        )

    def _rebalance(self) -> None:
        """The workload rule knows no calendars, and has given a factory more than it can do."""
        problem, factories = self._problem, self._request.factories
        self._may_rebalance = False
        self._hand_out(Ledger(problem, factories), *balance(problem, factories, 0.2, stream(0)))
