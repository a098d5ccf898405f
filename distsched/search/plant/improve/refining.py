"""Simulated annealing on one factory's sequence for `then`, while a price holds the cost down.

Its *energy* is in ticks: of changeover time, of the makespan, or of a job with no margin.
"""

import math

from distsched.model.ragged import Floats
from distsched.search.core.arrays import Indices, Record, Records, record
from distsched.search.core.budget import WORK, spend, spent
from distsched.search.core.chance import Stream, below, uniform
from distsched.search.core.compiler import inlined, kernel
from distsched.search.plant.graph.goal import Judged, delivery, judge, latest_delivery, urgency
from distsched.search.plant.graph.pins import PIN_PRICE, hold_pins
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.analysis import critical_path, trace_back
from distsched.search.plant.improve.annealing import DRAWS, draw
from distsched.search.plant.improve.moves import REACH
from distsched.search.plant.improve.searcher import Searcher
from distsched.search.plant.sequences import load, move, restore, save

AIM = record(b1="pauses", f8="changeover finish risk margin price temperature noise critical")
"""The energy has these multiples of the `changeover` time, of the latest delivery (`finish`) and
of the jobs' `risk`, whose `margin` is that of `Then`. A unit of cost has a `price`. Estimates are
blurred by `noise`, and the share `critical` of the moves lie on critical paths. Unless some machine
`pauses`, a job's last step has its least margin."""
WHIMS = 0.05
"""The share of draws whose estimates count for nothing, so that a poor one bars no move."""
WHIM_NOISE = 1e4


@kernel
def refine(
    searcher: Searcher,
    aims: Records,
    ends: Floats,
    sequences: tuple[Records, Records],
    jobs: Indices,
    record: Judged,
    work: int,
) -> Judged:
    """Walk from the first sequence at one temperature, and keep in the second what beats `record`.

    Gives the new record: a `Rank` up to its `then`. `ends` are the modes' `LatestEnds`.
    """
    shop, chooser, budget, aim = searcher.shop, searcher.chooser, searcher.budget, aims[0]
    (sequence, best), goal, state = sequences, chooser.goal[0], chooser.state
    order = searcher.order[: len(sequence)]
    load(shop, sequence, order)
    now = _judge(shop, goal, aim, ends, order, jobs)
    record = now if now < record else record
    stop, changed = budget[WORK] - work, True
    while budget[WORK] > stop and not spent(budget):
        if changed:
            _analyse(shop, goal, aim, ends, order, jobs)
        if uniform(state) < (0.5 if now[:3] > record[:3] else aim.critical):
            path = searcher.path[: critical_path(shop, jobs, searcher.path, state)]
        else:
            path = searcher.path[: _stretch(shop, order, searcher.path, state)]
        spend(budget, changed * (len(order) + len(jobs)) + len(path) + len(jobs) // 2)
        changed = False
        for _ in range(len(path) // DRAWS + 1):
            rise = -aim.temperature * math.log(1 - uniform(state))
            goal.step = aim.noise * (WHIM_NOISE if uniform(state) < WHIMS else 1)
            if draw(searcher, path) > rise:
                continue
            node = shop.nodes[chooser.choice[0].operation]
            back = chooser.choice[0].operation, node.mode, node.station, node.before
            log = searcher.log[: move(shop, order, searcher.spare, searcher.log, chooser.choice[0])]
            spend(budget, 2 * len(log) + len(jobs) + len(order) // 8 + 30)
            new = _judge(shop, goal, aim, ends, order, jobs)
            if new[0] or _rise(goal, aim, now, new) > rise:
                restore(shop, order, searcher.spare, log, back)
                continue
            now, changed = new, True
            if new < record:
                record = new
                save(shop, order, best)
            break
    save(shop, order, sequence)
    return record


@inlined
def _judge(
    shop: Shop, goal: Record, aim: Record, ends: Floats, order: Indices, jobs: Indices
) -> Judged:
    unfinished, delay, cost, _ = judge(shop, goal, jobs)
    then = 0.0
    if aim.finish:
        then += aim.finish * latest_delivery(shop, jobs)
    if aim.changeover:
        ticks = 0
        for operation in order:
            ticks += shop.nodes[operation].changeover
        then += aim.changeover * ticks
    if aim.risk:
        for index in jobs:
            then += aim.risk * _risk(shop, aim, ends, shop.placements[index])[0]
    return unfinished, delay, cost, then


@inlined
def _rise(goal: Record, aim: Record, old: Judged, new: Judged) -> float:
    """How much the energy rises from one plan to another."""
    pins = PIN_PRICE * goal.weight * (new[1] - old[1])
    return float(pins + aim.price * (new[2] - old[2]) + new[3] - old[3])


@inlined
def _risk(shop: Shop, aim: Record, ends: Floats, job: Record) -> tuple[float, float]:
    """A job's risk, as `Then` counts it, and what a tick's delay adds to it."""
    margin = math.inf
    for node in shop.nodes[job.first if aim.pauses else job.last : job.last + 1]:
        margin = min(margin, ends[node.mode] - node.end)
    root = aim.margin / (aim.margin + abs(margin))
    return 2 - root * root if margin < 0 else root * root, 2 * root * root * root / aim.margin


@inlined
def _analyse(
    shop: Shop, goal: Record, aim: Record, ends: Floats, order: Indices, jobs: Indices
) -> None:
    """Work out slack and flows for the energy. In a count, a late job costs no more if later."""
    latest = latest_delivery(shop, jobs)
    hold_pins(shop, jobs)
    for index in jobs:
        job = shop.placements[index]
        gate, time = shop.nodes[job.gate], delivery(shop, job)
        flow, deadline = urgency(goal, job, time)
        gate.job_flow = aim.price * flow * (not goal.counted) + aim.finish * (time == latest)
        if aim.risk:
            gate.job_flow += aim.risk * _risk(shop, aim, ends, job)[1]
        gate.needed = (min(deadline, latest) if aim.finish else deadline) - job.shipping
    trace_back(shop, goal, order)


@inlined
def _stretch(shop: Shop, order: Indices, path: Indices, state: Stream) -> int:
    """Write part of a station's queue into `path`, backwards. Gives its length.

    Changeovers lie on no critical path, so the stretch is mostly one around a changeover.
    """
    nodes, count, operation = shop.nodes, 0, order[below(state, len(order))]
    for _ in range(DRAWS):
        if not nodes[operation].changeover:
            operation = order[below(state, len(order))]
    for _ in range(REACH):
        if nodes[operation].after < shop.size:
            operation = nodes[operation].after
    while operation < shop.size and count < 2 * REACH:
        path[count], operation, count = operation, nodes[operation].before, count + 1
    return count
