"""What a Factory does with a task of `hybrid` on the paper's problem."""

import numpy as np
import pyarrow as pa

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.runtime.messages import Proposal, Task
from distsched.search.classic.sequencing.colony import ClassicColony, Trail
from distsched.search.classic.sequencing.tabu import TabuSearcher
from distsched.search.classic.trading.fitting import Fitter
from distsched.search.classic.trading.memory import blank_table
from distsched.search.classic.trading.trade_group import TradeGroup
from distsched.search.classic.trading.trades import anneal
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream


class ClassicFactory:
    def __init__(self, state: Stream, slot: int) -> None:
        self._stream, self._job_sets = state, blank_table(slot)
        self._colony: ClassicColony | None = None

    def work(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        search = self._sequence if len(task.factories) == 1 else self._trade
        return search(task, problem.routes, budget)

    def _sequence(self, task: Task, routes: Routes, budget: Budget) -> Proposal:
        if self._colony is None or not np.array_equal(self._colony.routes.job, routes.job):
            self._colony = ClassicColony(routes, self._stream)
        colony = self._colony
        if task.timetable is None:
            return Proposal(timetable=_packed(task, routes, colony.build(budget).start))
        colony.budget_left = 1 - task.progress
        for found in map(Timetable.from_arrow, task.elite):
            colony.learn(Trail(found.makespan(routes), found.start))
        best, new = colony.search(
            Timetable.from_arrow(task.timetable).start, int(task.bound), budget
        )
        new = sorted(new, key=lambda trail: trail.makespan)[:3]
        return Proposal(
            timetable=_packed(task, routes, best.start),
            elite=tuple(_packed(task, routes, trail.start) for trail in new),
        )

    def _trade(self, task: Task, routes: Routes, budget: Budget) -> Proposal:
        given = Timetable.from_arrow(task.timetable)
        bound = int(task.bound)
        group = TradeGroup.of(routes, given, task.factories, bound, self._job_sets)
        searcher = TabuSearcher.of(routes, self._stream, budget)
        anneal(group, searcher, Fitter.of(routes, searcher.graph), task.temperature, bound)
        current, best = (
            plans.timetable(routes, searcher.graph, task.factories).to_arrow()
            for plans in (group.current, group.best)
        )
        return Proposal(timetable=current, best=best)


def _packed(task: Task, routes: Routes, start: Ints) -> pa.Table:
    return Timetable.in_factory(routes, task.factories[0], start).to_arrow()
