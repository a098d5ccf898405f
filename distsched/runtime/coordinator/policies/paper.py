"""The rounds of the paper's algorithms: the jobs stay put, and every colony iterates in step."""

import math
from dataclasses import replace
from functools import partial

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Ints
from distsched.runtime.coordinator.ledger import Books, Ledger
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.coordinator.policies.groups import Staffing
from distsched.runtime.coordinator.policies.policy import Opening, Policy
from distsched.runtime.coordinator.workers import Proposals, Vacancies
from distsched.runtime.messages import SearchRequest, Task
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct.balance import Balancer, by_workload

WEIGHTS_PER_SECOND = 5e8
"""Roughly how many edges a colony weighs. It only sets how many iterations make a round."""
BALANCE_SECONDS = 0.2
GOOD_ENOUGH = 2
"""A given plan that costs more than so many times the bound gets the workload rule as its rival."""


class PaperPolicy(Policy):
    def __init__(self, request: SearchRequest, problem: Problem, books: Books) -> None:
        super().__init__(request, problem, books)
        self._may_rebalance = True
        if self._wants_a_new_plan(GOOD_ENOUGH) and not self._is_replanning():
            self.openings.append(partial(self._opening, by_workload(problem, request.factories)))
        else:
            self._rebalance_if_unfinished()

    def staff(self, pace: Pace, vacancies: Vacancies) -> Staffing:
        jobs = self._books.current.busy()
        self._limits = self._limits_for(list(jobs.values()), pace)
        if self._problem.is_linked:
            return {0: tuple(range(self._request.factories))}
        return {factory: (factory,) for factory in jobs}

    def limited(self, task: Task, pace: Pace) -> Task:
        return replace(task, seconds=self._limits[0], iterations=self._limits[1])

    def count(self, proposals: Proposals) -> int:
        return min(proposal.iterations for proposal in proposals.values())

    def opened(self, proposals: Proposals) -> int:
        self._rebalance_if_unfinished()
        return 0 if self.openings else self.count(proposals)

    def _opening(self, assignment: tuple[Ints, Ints], pace: Pace) -> Opening:
        jobs = Ledger(self._problem, self._request.factories).assign(*assignment)
        return Opening(assignment, *self._limits_for(list(jobs.values()), pace))

    def _limits_for(self, jobs: list[Ints], pace: Pace) -> tuple[float, int]:
        """The seconds and iterations of each task in a round of factories with these routes."""
        ants, lengths = pace.settings.parameters.ants, self._problem.routes.lengths
        weights = max(
            (ants or len(own)) * int(lengths[own].sum()) * (len(own) + 10) for own in jobs
        )
        turns = math.ceil(len(jobs) / self._request.workers)
        iterations = math.ceil(pace.round_seconds * WEIGHTS_PER_SECOND / turns / (weights + 50_000))
        left = pace.settings.most_iterations - pace.iterations
        return pace.seconds_left / turns, int(min(iterations, left))

    def _rebalance_if_unfinished(self) -> None:
        """The workload rule knows no calendars, and may give a factory more than it can do."""
        if self._may_rebalance and self._books.best.rank.unfinished:
            self._may_rebalance, balancer = False, Balancer(self._problem, self._request.factories)
            with allow() as budget:
                assignment = balancer.by_objective(BALANCE_SECONDS, stream(0), budget)
            self.openings.append(partial(self._opening, assignment))
