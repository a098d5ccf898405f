"""Improving factories' plans among those of equal cost."""

import math
import time

import numpy as np

from distsched.model.arrays.then import LatestEnds, Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.objective import TARDINESS
from distsched.model.rank import Rank
from distsched.search.core.budget import WORK, spent
from distsched.search.plant.graph.goal import Judged
from distsched.search.plant.improve.refining import AIM, refine
from distsched.search.plant.planner import EMPTY, Plan, Planner, Plans
from distsched.search.plant.sequences import cells

HOT, COLD = 0.3, 0.015
"""The first and last temperatures, in typical operations."""
FIRST_PRICE, LAST_PRICE = 1.0, 20.0
"""What it adds to the energy if a typical job's cost rises by a tick."""
CAUTION = 0.1
"""The share of that price at which an estimate counts a missed deadline, since it may be wrong."""
NOISE, THRIFT = 0.3, 0.1
"""The noise of estimates in typical operations, and what they add for a tick of further work."""
CRITICAL = 0.9
"""The share of moves on critical paths. For changeovers, it is the share of the others."""
STAGES, SLICE_WORK = 40, 300_000
"""The temperature falls in so many stages. The clock is read at least after so much work."""
TRIAL_WORK, LEAST_GAIN = 1500, 0.05
"""A trade gets so much work for each operation, and must save so much risk."""
NO_RECORD: Judged = (math.inf, 0.0, 0.0, 0.0)


class Refiner:
    """The search for `then`. It changes its planner's goal, so no other search can follow it.

    Where the slowest factory alone counts, no job may end after `allowance`. That is a sum too:
    of the ticks by which they do. The ranks of the plans that it gives are not to be used.
    """

    def __init__(self, planner: Planner, then: Then, allowance: float) -> None:
        self._planner, self._aim, goal = planner, np.zeros(1, AIM), planner.goal
        self._then = then
        self._step, self._weight = goal["step"].item(), goal["weight"].item()
        if not planner.problem.objective.summed:
            planner.placements["target"], planner.placements["weight"] = int(allowance), 1
        aim, jobs, modes = self._aim, planner.placements, planner.shop.modes
        ends = LatestEnds(planner.problem, jobs["route"].copy(), jobs["factory"].copy())
        _, self._ends = ends.on(modes["choice"], modes["first_station"] - modes["station_1"])
        aim["pauses"] = ends.time.calendars.closes or planner.shop.is_tied
        aim["changeover"], aim["finish"] = then.name == "changeovers", then.name == "makespan"
        aim["risk"], aim["margin"] = (then.name == "safety") * then.margin / 2, then.margin
        aim["noise"], aim["critical"] = NOISE * self._step, CRITICAL
        goal["summed"], goal["thrift"] = True, THRIFT
        if then.name == "changeovers":
            aim["critical"], goal["thrift"] = 1 - CRITICAL, 1

    def refined(self, plan: Plan, seconds: float) -> Plan:
        """The best plan of an annealing that is cold when the budget or the seconds end."""
        planner, budget, ends = self._planner, self._planner.budget, self._ends
        sequences = plan.sequence.copy(), plan.sequence.copy()
        rows = cells(planner.shop, sequences[0]), cells(planner.shop, sequences[1])
        began, work, record = time.perf_counter(), int(budget[WORK]), NO_RECORD
        part = min(work // STAGES + 1, SLICE_WORK)
        while not spent(budget):
            progress = max(1 - budget[WORK] / work, (time.perf_counter() - began) / seconds)
            self._cool(int(progress * STAGES) / STAGES)  # so that ample time steers nothing
            record = refine(planner.searcher, self._aim, ends, rows, plan.jobs, record, part)
        return plan._replace(sequence=sequences[1])

    def traded(self, plans: Plans) -> Plans:
        """The plans once the likeliest jobs have tried other factories, while the budget lasts.

        A job may have no margin, or end last, though it waits for nothing. Only a move helps it.
        """
        planner, placements = self._planner, self._planner.placements
        self._cool(1)
        plans = {factory: self._settled(plan, 0) for factory, plan in plans.items()}
        for job in self._movers(plans):
            for there in np.flatnonzero(placements["job"] == job).tolist():
                if spent(planner.budget):
                    return plans
                plans |= self._moved(plans, job, there)
        return plans

    def _movers(self, plans: Plans) -> list[int]:
        """The jobs that may move and have something to gain by it, the most first."""
        planner = self._planner
        jobs = planner.placements[np.concatenate([plan.jobs for plan in plans.values()])]
        timetable = Timetable.join(map(planner.timetable, plans.values()))
        if self._then.name == "safety":  # those that are on time, but not safely so
            risks = self._then.risks(planner.problem, timetable)
            stakes = risks * ((risks > LEAST_GAIN) & (risks <= 1))
        elif self._then.name == "makespan":
            stakes = timetable.end[timetable.last] + jobs["shipping"]
        else:
            stakes = np.add.reduceat(timetable.changeover, timetable.first[:-1])
        order = np.argsort(-stakes, kind="stable")
        return list(jobs["job"][order[((stakes > 0) & (jobs["pinned"] == 0))[order]]])

    def _moved(self, plans: Plans, job: int, there: int) -> Plans:
        """The two plans that change if a job takes another placement, if that pays."""
        planner, placements = self._planner, self._planner.placements
        placed = np.concatenate([plan.jobs for plan in plans.values()])
        [here] = placed[placements["job"][placed] == job]
        leaving, coming = planner.assembly(here), planner.assembly(there)
        if here == there or placements["pinned"][leaving].any():
            return {}
        source, goal = placements["factory"][[here, there]].tolist()
        target, placements["target"][coming] = placements["target"][coming], 0  # this hurries it
        joined = planner.with_job(plans[goal], coming)
        placements["target"][coming] = target
        trial = {source: planner.without(plans[source], leaving), goal: joined}
        trial = {factory: self._settled(plan, TRIAL_WORK) for factory, plan in trial.items()}
        old, new = (Rank.of(TARDINESS, (own[f].rank for f in trial)) for own in (plans, trial))
        if self._then.name == "makespan":
            ends = (
                sorted((own[f].rank.then for f in trial), reverse=True) for own in (trial, plans)
            )
            return trial if (new[:3], next(ends)) < (old[:3], next(ends)) else {}
        least = LEAST_GAIN * self._aim["risk"].item()
        return trial if new < old._replace(then=old.then - least) else {}

    def _settled(self, plan: Plan, effort: int) -> Plan:
        """A plan, with its rank here, after so much work for each operation at one temperature."""
        if not len(plan.jobs):
            return EMPTY
        sequences, work = (plan.sequence.copy(), plan.sequence.copy()), effort * len(plan.sequence)
        searcher, shop = self._planner.searcher, self._planner.shop
        rows = cells(shop, sequences[0]), cells(shop, sequences[1])
        judged = refine(searcher, self._aim, self._ends, rows, plan.jobs, NO_RECORD, work)
        return Plan(Rank(*judged), plan.jobs, sequences[1])

    def _cool(self, progress: float) -> None:
        """As the temperature falls the cost's price rises, so the walk comes back to it."""
        aim, goal = self._aim, self._planner.goal
        aim["temperature"] = self._step * HOT * (COLD / HOT) ** progress
        price = FIRST_PRICE * (LAST_PRICE / FIRST_PRICE) ** progress
        goal["weight"] = price * CAUTION
        aim["price"] = price / self._weight * (self._step if goal["counted"].item() else 1)
