"""What a Factory does with a task of one of the paper's algorithms."""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints
from distsched.runtime.factory.plant import assigned
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.arrays import Indices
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
        planner = Planner(problem, task.factories, self._stream, budget) if problem.plant else None
        if planner and problem.is_linked:  # to the colony, they are one factory with more machines
            jobs = planner.placements[assigned(planner, task)]
            routes = routes.take(jobs["route"].copy())
            machine = routes.machine * len(task.factories) + jobs["factory"].repeat(routes.lengths)
            routes = routes._replace(machine=machine)
        if colony is None or not all(map(np.array_equal, colony.shop.routes, routes)):
            colony = PaperColony(routes, settings.algorithm, settings.parameters, self._stream)
        self._colony, done = colony, 0
        while done < task.iterations and colony.iterate(budget):
            done += 1
        known = (
            [] if task.timetable is None or task.anew else [Timetable.from_arrow(task.timetable)]
        )
        if planner:
            known.append(_dispatched(planner, assigned(planner, task), colony.start))
        else:
            known.append(Timetable.in_factory(routes, task.factories[0], colony.start))
        return Proposal(timetable=min(known, key=problem.rank).to_arrow(), iterations=done)


def _dispatched(planner: Planner, jobs: Indices, start: Ints) -> Timetable:
    """A colony knows only each step's quickest mode, so a whole plant dispatches its order."""
    plan = planner.dispatched_by(planner.operations(jobs), start, thrift=0.0)
    if plan.rank.unfinished:
        plan, _ = planner.improved(plan, MENDING_PATIENCE)
    return planner.timetable(plan)
