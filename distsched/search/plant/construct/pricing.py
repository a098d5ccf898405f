"""A rough plan for a sum of costs, by putting prices on the machines' time.

This is an augmented Lagrangian relaxation of the machines' capacities, in the manner of Luh and
Hoitomt. Each machine's working time is cut into periods. Job after job, again and again, takes the
factory, the modes and the times that cost least in lateness and in prices. A period's price rises
while it is overbooked. So the jobs that can best afford it give way, before any is sequenced.
"""

from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Floats, Ints, spans
from distsched.search.core.arrays import Indices, Record, Records, record
from distsched.search.core.budget import Budget, spent
from distsched.search.core.chance import Stream, below
from distsched.search.core.compiler import i64, inlined, kernel, u32
from distsched.search.plant.construct.loads import Loads
from distsched.search.plant.graph.goal import goal_of, job_costs
from distsched.search.plant.graph.links import starts
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import run

PERIODS, MOST_SWEEPS = 48, 60
HORIZON = 1.5
"""Time has a price up to this multiple of when balanced loads could end. Later time is free."""
PENALTY = 3.0
"""How much a price rises for a period that is booked twice over, in typical weights."""
USABLE = 0.85
"""The share of a machine's time that a real sequence can fill."""
MOVING_PRICE = 2.0
"""The price of a job away from its home, in delays of a typical job by a typical operation."""
RIVALS = 3
"""How many other factories a job looks at in one sweep."""
IMPATIENCE = 0.02
"""What a tick of a job's way costs even if it is early, in typical weights."""
LABELS_PER_SECOND = 20_000_000

LABEL = record(i8="time start", f8="cost", i4="previous mode")
"""The cheapest way for a job to be through some steps by a `time` in one period of the clock."""


class Tariff(NamedTuple):
    """The tables have a row per machine and a column per period."""

    machine: Ints
    """Each mode's machine."""
    work: Floats
    pace: Floats
    """Each machine's periods in a tick of its working time."""
    stations: Floats
    booked: Floats
    multiplier: Floats
    running_price: Floats
    """The price of all the machine's time before each period."""
    clock_pace: float
    penalty: float
    moving_price: float


class Draft(NamedTuple):
    """Each operation's mode is in its node."""

    chosen: Ints
    """Each job's placement."""
    start: Ints
    """Each operation's, in working time. Below zero until its job has been booked."""
    rest: Ints
    """The least time from each operation's start to its delivery."""
    labels: Records

    def steps(self, shop: Shop) -> tuple[Indices, Ints, Ints]:
        """The chosen placements' operations, with their `Shop.choices` and starts by the clock."""
        jobs = shop.placements[self.chosen]
        first, stop = (each.astype(np.int64) for each in (jobs["first"], jobs["last"] + 1))
        operations = spans(first, stop).astype(np.uint32)
        work, start = shop.modes["work"][shop.nodes["mode"][operations]], self.start[operations]
        shop.nodes["end"][operations] = start + work
        starts(shop, operations, start)
        return operations, shop.choices(operations), start


def draft(problem: Problem, loads: Loads, seconds: float, state: Stream, budget: Budget) -> Draft:
    """Price all jobs of the loads' shop, in about so many seconds or until the budget ends."""
    routes, goal, shop = problem.routes, goal_of(problem), loads.shop
    chosen = loads.balance(seconds / 60, state)
    rest = (routes.tails() + routes.duration)[routes.operations(shop.placements["route"])]
    horizon = int(HORIZON * loads.horizon) + 1
    periods, machines = PERIODS, len(loads.stations)
    tariff = Tariff(
        machine=loads.machine,
        work=loads.work,
        pace=periods / loads.open_for(horizon),
        stations=loads.stations,
        booked=np.zeros((machines, periods)),
        multiplier=np.zeros((machines, periods)),
        running_price=np.zeros((machines, periods + 1)),
        clock_pace=periods / horizon,
        penalty=PENALTY * goal["weight"].item(),
        moving_price=MOVING_PRICE * (goal["weight"] * goal["step"]).item(),
    )
    steps = int((shop.placements["last"] - shop.placements["first"]).max()) + 2
    rough = Draft(chosen, np.full(shop.size, -1), rest, np.zeros((steps, periods), LABEL))
    labels = periods * len(shop.modes) * min((RIVALS + 1) * len(chosen) / len(shop.placements), 1)
    random = np.random.default_rng(state)
    for _ in range(int(np.clip(seconds * LABELS_PER_SECOND / labels, 2, MOST_SWEEPS))):
        _sweep(shop, goal, tariff, rough, loads.options, random.permutation(len(chosen)), state)
        if spent(budget):
            break
    return rough


@kernel
def _sweep(
    shop: Shop,
    goal: Records,
    tariff: Tariff,
    rough: Draft,
    options: Ints,
    jobs: Ints,
    state: Stream,
) -> None:
    for job in jobs:
        own, count = rough.chosen[job], options[job + 1] - options[job]
        if rough.start[shop.placements[own].first] >= 0:
            _book(shop, tariff, rough, shop.placements[own], -1.0)
        least, turn = np.inf, below(state, count)
        for tried in range(min(count, RIVALS) + 1):
            option = options[job] + (turn + tried) % count if tried else own
            if option != own or not tried:
                placement = shop.placements[option]
                cost, period = _cheapest(shop, goal[0], tariff, rough, placement, least)
                cost += tariff.moving_price * placement.away
                if cost < least:
                    least, rough.chosen[job] = cost, option
                    _trace(shop, rough, placement, period)
        _book(shop, tariff, rough, shop.placements[rough.chosen[job]], 1.0)
    for machine in range(len(tariff.stations)):
        for period in range(tariff.booked.shape[1]):
            tariff.multiplier[machine, period] = _price(tariff, machine, period, 0.0)
        _reprice(tariff, machine)


@inlined
def _cheapest(
    shop: Shop, goal: Record, tariff: Tariff, rough: Draft, job: Record, limit: float
) -> tuple[float, int]:
    """The least cost of a placement if that is within `limit`, and the period of its last label."""
    labels, periods = rough.labels, rough.labels.shape[1]
    low = min(int(job.release * tariff.clock_pace), periods - 1)
    for period in range(low, periods):
        label = labels[0, period]
        label.time, label.cost = max(job.release, int(period / tariff.clock_pace)), 0.0
    for step in range(job.last + 1 - job.first):
        before, after = labels[step], labels[step + 1]
        for period in range(low, periods):
            after[period].cost = np.inf
        for period in range(low, periods):
            own = job_costs(goal, job, before[period].time + rough.rest[job.first + step])[1]
            if own > limit:
                break
            if before[period].cost + own <= limit:
                _extend(shop, goal, tariff, job.first + step, before[period], period, after)
        while low < periods and after[low].cost == np.inf:
            low += 1
        for period in range(low + 1, periods):  # the job may also wait
            time, earlier = int(period / tariff.clock_pace), after[period - 1]
            cost = earlier.cost + IMPATIENCE * goal.weight * (time - earlier.time)
            if cost < after[period].cost:
                after[period] = earlier
                after[period].time, after[period].cost = time, cost
    least, at = np.inf, 0
    for period in range(low, periods):
        label = labels[job.last + 1 - job.first, period]
        cost = label.cost + job_costs(goal, job, label.time + job.shipping)[1]
        if cost < least:
            least, at = cost, period
    return least, at


@inlined
def _extend(
    shop: Shop,
    goal: Record,
    tariff: Tariff,
    operation: int,
    label: Record,
    period: int,
    after: Records,
) -> None:
    """Do the operation in each of its modes, as soon as the label's job arrives."""
    for index in range(shop.nodes[operation].first_mode, shop.nodes[operation].stop_mode):
        mode, machine = shop.modes[index], tariff.machine[index]
        free, work = shop.nodes[mode.first_station].end, i64(tariff.work[index])
        _, end, done = run(shop.windows, mode, label.time, free, work)
        cost = label.cost + _price_until(tariff, machine, end)
        cost -= _price_until(tariff, machine, end - work)
        cost += IMPATIENCE * goal.weight * (done - label.time)
        rival = after[max(int(min(done * tariff.clock_pace, len(after) - 1)), period)]
        if cost + 0.3 * goal.weight * (done - rival.time) < rival.cost:
            rival.cost, rival.time, rival.start = cost, done, end - work
            rival.previous, rival.mode = period, index


@inlined
def _trace(shop: Shop, rough: Draft, job: Record, period: int) -> None:
    for operation in range(i64(job.last), i64(job.first) - 1, -1):
        label = rough.labels[operation - job.first + 1, period]
        shop.nodes[operation].mode, rough.start[operation] = label.mode, label.start
        period = label.previous


@kernel
def _book(shop: Shop, tariff: Tariff, rough: Draft, job: Record, sign: float) -> None:
    for operation in range(job.first, job.last + 1):
        mode = shop.nodes[operation].mode
        machine = tariff.machine[mode]
        at = rough.start[operation] * tariff.pace[machine]
        end = min(at + tariff.work[mode] * tariff.pace[machine], tariff.booked.shape[1])
        while at < end:
            tariff.booked[machine, int(at)] += sign * (min(int(at) + 1.0, end) - at)
            at = int(at) + 1.0
        _reprice(tariff, machine)


@inlined
def _reprice(tariff: Tariff, machine: int) -> None:
    """Update a machine's running prices, as they are for a job that adds a little load itself."""
    total, length = 0.0, 1 / tariff.pace[machine]
    for period in range(tariff.booked.shape[1]):
        total += _price(tariff, machine, period, 0.3) * length
        tariff.running_price[machine, period + 1] = total


@inlined
def _price(tariff: Tariff, machine: int, period: int, more: float) -> float:
    over = (tariff.booked[machine, period] + more) / tariff.stations[machine] - USABLE
    price: float = max(tariff.multiplier[machine, period] + tariff.penalty * over, 0.0)
    return price


@inlined
def _price_until(tariff: Tariff, machine: int, time: int) -> float:
    at = min(time * tariff.pace[machine], tariff.booked.shape[1] - 1e-6)
    low, high = tariff.running_price[machine, u32(at)], tariff.running_price[machine, u32(at + 1)]
    price: float = low + (at - u32(at)) * (high - low)
    return price
