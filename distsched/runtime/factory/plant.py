"""What a Factory does with a task of a whole plant."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.arrays import order_by
from distsched.search.core.budget import Budget, allow
from distsched.search.core.chance import Stream
from distsched.search.plant.colony import Colony
from distsched.search.plant.methods import first_plan, redrafted
from distsched.search.plant.planner import Plan, Planner
from distsched.search.plant.trades import Trader

MENDING_PATIENCE = 1000
DRAFT_WORK = 30_000_000
"""For annealing a new draft. The prices alone may use up a task, and a rough draft always loses."""


class PlantFactory:
    def __init__(self, state: Stream) -> None:
        self._state = state
        self._random = np.random.default_rng(state)
        self._colony, self._jobs = Colony(self._random), np.zeros(0, np.int64)
        self._has_drafted = False

    def work(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        planner = Planner(problem, task.factories, self._state, budget)
        has_drafted, self._has_drafted = self._has_drafted, True
        if task.timetable is None:
            return Proposal(timetable=_packed(planner, [first_plan(planner, self._state)]))
        given = Timetable.from_arrow(task.timetable).split(task.factories)
        plans = {factory: planner.adopted(own) for factory, own in given.items()}
        if len(plans) == 1:
            return self._sequence(task, planner, plans[task.factories[0]])
        trader = Trader(planner, plans, task.bound, self._random)
        if problem.objective.summed and not has_drafted:
            # The plans come from elsewhere. If they are far off, single trades are too slow.
            with allow(DRAFT_WORK) as own:
                drafter = Planner(problem, task.factories, self._state, own)
                trader.offer(redrafted(drafter, task.factories, self._state))
        trader.anneal(task.progress)
        current, best = (_packed(planner, each.values()) for each in (trader.current, trader.best))
        return Proposal(timetable=current, best=best)

    def time_tour(self, task: Task, problem: Problem, start: Ints, budget: Budget) -> Timetable:
        """The paper's colonies know only each step's quickest mode. This times their order."""
        planner = Planner(problem, task.factories, self._state, budget)
        plan = planner.dispatched(order_by(start), thrift=0.0)
        if len(problem.unfinished(planner.timetable(plan))):
            plan, _ = planner.improved(plan, MENDING_PATIENCE)
        return planner.timetable(plan)

    def _sequence(self, task: Task, planner: Planner, plan: Plan) -> Proposal:
        if not np.array_equal(self._jobs, jobs := planner.problem.routes.job):
            self._colony, self._jobs = Colony(self._random), jobs
        for found in map(Timetable.from_arrow, task.elite):
            self._colony.learn(planner, planner.adopted(found), task.progress)
        best, new = self._colony.search(planner, plan, task.bound, task.progress)
        elite = (_packed(planner, [each]) for each in sorted(new, key=lambda each: each.rank)[:3])
        return Proposal(timetable=_packed(planner, [best]), elite=tuple(elite))


def _packed(planner: Planner, plans: Iterable[Plan]) -> pa.Table:
    return Timetable.join(map(planner.timetable, plans)).to_arrow()
