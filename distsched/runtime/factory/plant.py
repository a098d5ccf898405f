"""What a Factory does with a task of `hybrid` in a whole plant."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.arrays import Indices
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
        method = method_for(problem)
        if task.timetable is None or task.anew:
            first_plans = method.first_plans(planner, assigned(planner, task), self._state)
            return Proposal(timetable=_packed(planner, [min(first_plans, key=lambda p: p.rank)]))
        plans = planner.plans_of(Timetable.from_arrow(task.timetable), task.factories)
        if task.then:
            refiner, [plan, *others] = Refiner(planner, task.then, task.bound), plans.values()
            new = (
                refiner.traded(plans).values() if others else [refiner.refined(plan, task.seconds)]
            )
            return Proposal(timetable=_packed(planner, new))
        if len(plans) > 1 or (task.trading and problem.is_linked):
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
        if not np.array_equal(self._jobs, jobs := _jobs_of(planner, plan)):
            self._colony, self._jobs = method.colony(self._random), jobs
        return self._sequence(task, planner, plan)

    def _sequence(self, task: Task, planner: Planner, plan: Plan) -> Proposal:
        for found in map(Timetable.from_arrow, task.elite):
            if np.array_equal((other := planner.adopted(found)).jobs, plan.jobs):
                self._colony.learn(planner, other, task.progress)
        best, new = self._colony.search(planner, plan, task.bound, task.progress)
        elite = (_packed(planner, [each]) for each in sorted(new, key=lambda each: each.rank)[:3])
        return Proposal(timetable=_packed(planner, [best]), elite=tuple(elite))


def assigned(planner: Planner, task: Task) -> Indices:
    """The placements that a task's first schedule is to have."""
    if task.timetable is None or not planner.problem.is_linked:
        return np.arange(len(planner.placements), dtype=np.uint32)
    route, factory, *_ = Timetable.from_arrow(task.timetable)
    return np.sort(planner.find(planner.problem.routes.job[route], factory))


def _jobs_of(planner: Planner, plan: Plan) -> Ints:
    """What tells a plan's placements from any others, whichever planner has them."""
    jobs = planner.placements[plan.jobs]
    return np.array(jobs["job"] + (jobs["factory"] << 32) * planner.problem.is_linked)


def _packed(planner: Planner, plans: Iterable[Plan]) -> pa.Table:
    return Timetable.join(map(planner.timetable, plans)).to_arrow()
