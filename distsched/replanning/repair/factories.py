"""The factories' plans of the remainder, as mending and returning change them."""

from collections.abc import Mapping

import numpy as np

from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints
from distsched.model.rank import Rank
from distsched.model.time.calendars import NEVER
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.planner import EMPTY, Plan, Planner, Plans


class Factories:
    """The paper's problem is timed here as a whole plant too."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.numbers = instance, range(len(instance.factories))
        self.problem = Problem(instance.routes, whole_plant(instance), instance.goal)
        with allow() as budget:
            self.planner = Planner(self.problem, self.numbers, stream(0), budget)

    def adopted(self, timetable: Timetable) -> Plans:
        parts = timetable.split(self.numbers).items()
        return {f: self.planner.adopted(own) if len(own.route) else EMPTY for f, own in parts}

    def schedule(self, plans: Plans) -> Schedule:
        parts = (self.planner.timetable(plan) for plan in plans.values() if len(plan.jobs))
        return Schedule.of(self.instance, Timetable.join(parts))

    def rank(self, plans: Plans) -> Rank:
        return Rank.of(self.problem.objective, (plan.rank for plan in plans.values()))

    def at_home(self, plans: Plans, homes: Mapping[str, str]) -> Plans:
        """With only the jobs that are in these factories. They are yet to be timed."""
        instance, kept = self.instance, dict(plans)
        for factory, plan in plans.items():
            for placement, job in zip(
                plan.jobs, self.planner.placements["job"][plan.jobs], strict=True
            ):
                if homes.get(instance.jobs[job]) != instance.factories[factory]:
                    kept[factory] = self.planner.without(kept[factory], placement)
        return kept

    def without(self, plan: Plan, placement: int) -> Plan:
        return self.planner.timed(self.planner.without(plan, placement).sequence)

    def with_job(self, plan: Plan, placement: int) -> Plan:
        return self.planner.timed(self.planner.with_job(plan, placement).sequence)

    def unfinished(self, plan: Plan) -> Ints:
        """The placements that find no working time."""
        if not plan.rank.unfinished:
            return np.zeros(0, np.int64)
        timetable = self.planner.timetable(plan)
        return plan.jobs[timetable.end[timetable.last] > NEVER].astype(np.int64)
