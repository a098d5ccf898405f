"""The objective, as kernels see it.

Under a sum, a search follows a *guide* in place of the cost. It adds a little for the makespan,
which breaks ties. For a count of late jobs, which by itself would show no way down, it also rises
with how late they are.
"""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices, Record, Records, record
from distsched.search.core.compiler import either, inlined, u32
from distsched.search.plant.graph.pins import PIN_PRICE, pin_delay
from distsched.search.plant.graph.shop import Shop

GOAL = record(b1="summed counted", i8="never", f8="step weight thrift")
"""`summed` and `counted` say whether jobs' costs add up, and whether they count late jobs. `step`
is a typical operation's working time, and `weight` a typical job's weight. A delivery after
`never` has found no working time. An estimate adds `thrift` for each tick of work that a move
adds to the stations."""

UNFINISHED, TIE_BREAK = 1e6, 0.02
"""What a tick after `never`, and a tick of makespan, add to the guide, in typical job weights."""
THRIFT = 0.05
"""The usual `thrift`, in typical job weights."""
Judged = tuple[float, float, float, float]
"""The first fields of a `Rank`: unfinished, delay and cost, and then the guide or `then`."""


def goal_of(problem: Problem) -> Records:
    assert problem.plant
    goal, objective = np.zeros(1, GOAL), problem.objective
    goal["summed"], goal["counted"] = objective.summed, not objective.timed
    goal["never"] = problem.plant.calendars.never
    goal["step"] = max(problem.routes.duration.mean(), 1)
    goal["weight"] = objective.weight(max(problem.plant.orders.weight.mean(), 1))
    goal["thrift"] = THRIFT * goal["weight"]
    return goal


@inlined
def last_step(shop: Shop, gate: Record) -> int:
    """In a shop with a `Web`, the operation after which a gate's job is complete."""
    last = shop.web.ins[gate.first_in].earlier
    for arc in shop.web.ins[gate.first_in + 1 : gate.stop_in]:
        last = arc.earlier if shop.nodes[arc.earlier].done > shop.nodes[last].done else last
    return u32(last)


@inlined
def _last_of_chain(shop: Shop, job: Record) -> int:
    return u32(job.last)


@inlined
def _last_of_any(shop: Shop, job: Record) -> int:
    return last_step(shop, shop.nodes[job.gate])


last_to_end = either("web", _last_of_chain, _last_of_any)
"""The operation after which a placement is complete."""


@inlined
def delivery(shop: Shop, job: Record) -> int:
    ticks: int = shop.nodes[last_to_end(shop, job)].done + job.shipping
    return ticks


@inlined
def latest_delivery(shop: Shop, jobs: Indices) -> int:
    latest = 0
    for index in jobs:
        latest = max(latest, delivery(shop, shop.placements[index]))
    return latest


@inlined
def judge(shop: Shop, goal: Record, jobs: Indices) -> Judged:
    """Under a sum, how good these jobs' plan is."""
    unfinished, cost, guide, latest = 0.0, 0.0, 0.0, 0
    for index in jobs:
        time = delivery(shop, shop.placements[index])
        own = job_costs(goal, shop.placements[index], time)
        cost, guide, latest = cost + own[0], guide + own[1], max(latest, time)
        unfinished += max(time - goal.never, 0)
    delay = pin_delay(shop, jobs) if len(shop.pins) else 0.0
    return unfinished, delay, cost, guide + TIE_BREAK * goal.weight * latest


@inlined
def energy(goal: Record, judged: Judged) -> float:
    """The one number that annealing lowers: the guide, with a price on the pins' delay."""
    return float(judged[3] + PIN_PRICE * goal.weight * judged[1])


@inlined
def job_costs(goal: Record, job: Record, time: int) -> tuple[float, float]:
    """What a job that is delivered at this time adds to the cost and to the guide."""
    late = max(time - job.target, 0)
    cost = guide = job.weight * late
    if goal.counted and late:
        cost, guide = job.weight, job.weight * 2 * goal.step * (0.5 + late / (late + 2 * goal.step))
    if time > goal.never:
        guide += UNFINISHED * goal.weight * (time - goal.never)
    return cost, guide


@inlined
def urgency(goal: Record, job: Record, time: int) -> tuple[float, int]:
    """Roughly what a tick's delay adds to the guide, and the latest delivery that costs no more."""
    late = time - job.target
    if time > goal.never:
        return UNFINISHED * goal.weight, time
    if late <= 0:
        return 0.0, min(time - late, ENDLESS // 2)
    if goal.counted:
        return job.weight * (2 * goal.step / (late + 2 * goal.step)) ** 1.5, ENDLESS // 2
    return job.weight, time
