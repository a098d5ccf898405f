"""Finding out where a plan can gain: its slack, its flows, and a critical path."""

from distsched.search.core.arrays import Indices, Record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import either, inlined, kernel, u32
from distsched.search.plant.graph import sensitivity
from distsched.search.plant.graph.goal import (
    TIE_BREAK,
    delivery,
    last_to_end,
    latest_delivery,
    urgency,
)
from distsched.search.plant.graph.pins import hold_pins, overdue_pin
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.tied import sensitivity as tied

trace_back = either("web", sensitivity.trace_back, tied.trace_back)
_walk_back = either("web", sensitivity.walk_back, tied.walk_back)


@kernel
def analyse(shop: Shop, goal: Record, order: Indices, jobs: Indices, record: int) -> None:
    """Work out slack and flows. Under one `record`, only what precedes a change needs it again."""
    latest = latest_delivery(shop, jobs)
    if goal.summed and len(shop.pins):
        hold_pins(shop, jobs)
    for index in jobs:
        job = shop.placements[index]
        gate, time = shop.nodes[job.gate], delivery(shop, job)
        flow, deadline = urgency(goal, job, time) if goal.summed else (0.0, record - 1)
        gate.job_flow = flow + TIE_BREAK * goal.weight * (time == latest)
        gate.needed = deadline - job.shipping
    trace_back(shop, goal, order)


@inlined
def critical_path(shop: Shop, jobs: Indices, path: Indices, state: Stream) -> int:
    """Write what a costly job or a late pin waits for into `path`, backwards. Gives its length."""
    operation = _costly_job(shop, jobs, state)
    if len(shop.pins):
        operation = overdue_pin(shop, jobs, operation, state)
    return _walk_back(shop, operation, path, state)


@inlined
def _costly_job(shop: Shop, jobs: Indices, state: Stream) -> int:
    """The last operation of a job drawn by its flow."""
    total = 0.0
    for index in jobs:
        total += shop.nodes[shop.placements[index].gate].job_flow
    mark = uniform(state) * total
    for index in jobs:
        mark -= shop.nodes[shop.placements[index].gate].job_flow
        if mark < 0:
            break
    return u32(last_to_end(shop, shop.placements[index]))
