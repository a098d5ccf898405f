"""Improving one factory's plan for `then`, at no more cost."""

import math
import time

import numpy as np

from distsched.model.arrays.then import LatestEnds, Then
from distsched.search.core.budget import WORK, spent
from distsched.search.plant.graph.goal import Judged
from distsched.search.plant.improve.refining import AIM, refine
from distsched.search.plant.planner import Plan, Planner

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


class Refiner:
    """Anneals with a planner that knows one factory, and that is no good for other searches after.

    Where the slowest factory alone counts, no job may end after `allowance`. That is a sum too:
    of the ticks by which they do.
    """

    def __init__(self, planner: Planner, then: Then, allowance: float) -> None:
        self._planner, self._aim, goal = planner, np.zeros(1, AIM), planner.goal
        self._step, self._weight = goal["step"].item(), goal["weight"].item()
        if not planner.problem.objective.summed:
            planner.placements["target"], planner.placements["weight"] = int(allowance), 1
        aim, jobs, modes = self._aim, planner.placements, planner.shop.modes
        ends = LatestEnds(planner.problem, jobs["route"].copy(), jobs["factory"].copy())
        _, self._ends = ends.on(modes["choice"], modes["first_station"] - modes["station_1"])
        aim["pauses"] = ends.time.calendars.closes
        aim["changeover"], aim["finish"] = then.name == "changeovers", then.name == "makespan"
        aim["risk"], aim["margin"] = (then.name == "safety") * then.margin / 2, then.margin
        aim["noise"], aim["critical"] = NOISE * self._step, CRITICAL
        goal["summed"], goal["thrift"] = True, THRIFT
        if then.name == "changeovers":
            aim["critical"], goal["thrift"] = 1 - CRITICAL, 1

    def refined(self, plan: Plan, seconds: float) -> Plan:
        """The best plan of an annealing that is cold when the budget or the seconds end.

        Its rank is stale.
        """
        planner, budget, ends = self._planner, self._planner.budget, self._ends
        sequences = plan.sequence.copy(), plan.sequence.copy()
        began, work = time.perf_counter(), int(budget[WORK])
        part = min(work // STAGES + 1, SLICE_WORK)
        record: Judged = (math.inf, 0.0, 0.0, 0.0)
        while not spent(budget):
            progress = max(1 - budget[WORK] / work, (time.perf_counter() - began) / seconds)
            self._cool(int(progress * STAGES) / STAGES)  # so that ample time steers nothing
            record = refine(planner.searcher, self._aim, ends, sequences, plan.jobs, record, part)
        return plan._replace(sequence=sequences[1])

    def _cool(self, progress: float) -> None:
        """As the temperature falls the cost's price rises, so the walk comes back to it."""
        aim, goal = self._aim, self._planner.goal
        aim["temperature"] = self._step * HOT * (COLD / HOT) ** progress
        price = FIRST_PRICE * (LAST_PRICE / FIRST_PRICE) ** progress
        goal["weight"] = price * CAUTION
        aim["price"] = price / self._weight * (self._step if goal["counted"].item() else 1)
