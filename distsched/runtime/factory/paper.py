"""What a Factory does with a task of one of the paper's algorithms."""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.arrays import order_by
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.paper.colony import PaperColony
from distsched.search.plant.planner import Planner

MENDING_PATIENCE = 1000
"""Steps of search for a whole plant's schedule in which some work finds no working time."""


class PaperFactory:
    def __init__(self, state: Stream, settings: Settings) -> None:
        self._stream, self._settings = state, settings
        self._colony: PaperColony | None = None

    def work(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        """Iterate, and propose the colony's best schedule if it beats the committed one."""
        settings, routes, colony = self._settings, problem.routes, self._colony
        if colony is None or not np.array_equal(colony.shop.routes.job, routes.job):
            colony = PaperColony(routes, settings.algorithm, settings.parameters, self._stream)
        self._colony, done = colony, 0
        while done < task.iterations and colony.iterate(budget):
            done += 1
        known = [] if task.timetable is None else [Timetable.from_arrow(task.timetable)]
        known.append(self._timetable(task, problem, colony.start, budget))
        return Proposal(timetable=min(known, key=problem.rank).to_arrow(), iterations=done)

    def _timetable(self, task: Task, problem: Problem, start: Ints, budget: Budget) -> Timetable:
        """A colony knows only each step's quickest mode, so a whole plant dispatches its order."""
        if problem.plant is None:
            return Timetable.in_factory(problem.routes, task.factories[0], start)
        planner = Planner(problem, task.factories, self._stream, budget)
        plan = planner.dispatched(order_by(start), thrift=0.0)
        if plan.rank.unfinished:
            plan, _ = planner.improved(plan, MENDING_PATIENCE)
        return planner.timetable(plan)
