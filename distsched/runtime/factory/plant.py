"""What a Factory does with a task of `hybrid` in a whole plant."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.plant.descents import quick_cooling
from distsched.search.plant.methods import method_for
from distsched.search.plant.planner import Plan, Planner
from distsched.search.plant.refiner import Refiner


class PlantFactory:
    def __init__(self, state: Stream) -> None:
        self._state, self._random = state, np.random.default_rng(state)
        self._jobs = np.zeros(0, np.int64)
        """The jobs that its colony was made for."""

    def work(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        planner = Planner(problem, task.factories, self._state, budget)
        method = method_for(problem.objective)
        if task.timetable is None:
            plan = min(method.first_plans(planner, self._state), key=lambda plan: plan.rank)
            return Proposal(timetable=_packed(planner, [plan]))
        given = Timetable.from_arrow(task.timetable).split(task.factories)
        plans = {factory: planner.adopted(own) for factory, own in given.items()}
        if task.then:
            refiner, [plan, *others] = Refiner(planner, task.then, task.bound), plans.values()
            new = (
                refiner.traded(plans).values() if others else [refiner.refined(plan, task.seconds)]
            )
            return Proposal(timetable=_packed(planner, new))
        if len(plans) > 1:
            trader = method.trader(planner, plans, task.bound, self._random)
            trader.anneal(task.progress)
            current, best = (
                _packed(planner, own.values()) for own in (trader.current, trader.best)
            )
            return Proposal(timetable=current, best=best)
        [plan] = plans.values()
        if task.polishing:
            _, plan = planner.annealed(plan, *quick_cooling(plan), 0)
            return Proposal(timetable=_packed(planner, [plan]))
        if not np.array_equal(self._jobs, problem.routes.job):
            self._colony, self._jobs = method.colony(self._random), problem.routes.job
        return self._sequence(task, planner, plan)

    def _sequence(self, task: Task, planner: Planner, plan: Plan) -> Proposal:
        for found in map(Timetable.from_arrow, task.elite):
            self._colony.learn(planner, planner.adopted(found), task.progress)
        best, new = self._colony.search(planner, plan, task.bound, task.progress)
        elite = (_packed(planner, [each]) for each in sorted(new, key=lambda each: each.rank)[:3])
        return Proposal(timetable=_packed(planner, [best]), elite=tuple(elite))


def _packed(planner: Planner, plans: Iterable[Plan]) -> pa.Table:
    return Timetable.join(map(planner.timetable, plans)).to_arrow()
