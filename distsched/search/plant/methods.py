"""The two methods for whole plants: one for the makespan, and one for sums of jobs' costs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.ties import NONE
from distsched.model.ragged import Ints
from distsched.search.core.arrays import Indices, order_by
from distsched.search.core.budget import spent
from distsched.search.core.chance import Stream
from distsched.search.plant.colony import MakespanColony, PlantColony, SumColony
from distsched.search.plant.construct.folding import fold
from distsched.search.plant.construct.loads import Loads
from distsched.search.plant.construct.pricing import draft
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.planner import Plan, Planner
from distsched.search.plant.trades import MakespanTrader, SumTrader, Trader

PRICING_SECONDS = 0.1
"""How long one factory's prices are planned to take."""


class Method(NamedTuple):
    first_plans: Callable[[Planner, Indices, Stream], Iterator[Plan]]
    """A few ways to dispatch some placements: all of one host's that have a job."""
    colony: type[PlantColony]
    trader: type[Trader]


def method_for(problem: Problem) -> Method:
    if problem.objective.summed:
        return Method(_assemblies_by_urgency if problem.ties else _by_urgency, SumColony, SumTrader)
    first_plans = _assemblies_by_work_left if problem.ties else _by_work_left
    return Method(first_plans, MakespanColony, MakespanTrader)


def _by_work_left(planner: Planner, jobs: Indices, state: Stream) -> Iterator[Plan]:
    routes = planner.problem.routes.take(planner.placements["route"][jobs])
    rest = routes.tails() + routes.duration
    yield planner.dispatched(
        planner.operations(jobs[order_by(routes.release - rest[routes.first[:-1]])])
    )
    yield planner.dispatched_by(planner.operations(jobs), routes.heads() - rest)


def _by_urgency(planner: Planner, jobs: Indices, state: Stream) -> Iterator[Plan]:
    """Dispatch by due date, or else by earliest delivery, and then by prices if there is time."""
    own, problem = planner.placements[jobs], planner.problem
    dated = problem.objective.needs_due_dates
    urgency = own["target"] if dated else problem.routes.alone()[own["route"]]
    yield planner.dispatched(planner.operations(jobs[order_by(urgency)]))
    if not spent(planner.budget):
        rough = draft(problem, Loads(problem, planner.shop), PRICING_SECONDS, state, planner.budget)
        yield planner.drafted(*rough.steps(planner.shop))


def _assemblies_by_work_left(planner: Planner, jobs: Indices, state: Stream) -> Iterator[Plan]:
    operations, own, assembly = _by_operation(planner, jobs)
    heads = planner.waits.heads(operations, own["release"])
    tails = planner.waits.tails(operations, own["shipping"])
    yield _in_turn(planner, operations, _least(heads - tails, assembly), assembly, -tails)
    if not spent(planner.budget):
        yield planner.dispatched_by(operations, heads - tails)
        yield planner.dispatched_by(operations, -tails)


def _assemblies_by_urgency(planner: Planner, jobs: Indices, state: Stream) -> Iterator[Plan]:
    operations, own, assembly = _by_operation(planner, jobs)
    problem, tails = planner.problem, planner.waits.tails(operations, own["shipping"])
    urgency = own["target"]
    if not problem.objective.needs_due_dates:
        urgency = -_least(-own["release"] - tails, assembly)
    yield _in_turn(planner, operations, _least(urgency, assembly), assembly, -tails)
    if not spent(planner.budget):
        factory = planner.placements["factory"][jobs]
        part = np.unique((planner.assemblies[jobs] << 32) + factory, return_inverse=True)[1]
        chains, real = fold(problem, planner.shop, jobs.astype(np.int64), part, factory)
        shop = Shop.of(chains, np.arange(len(chains.routes.job)), chains.routes.factory)
        rough = draft(chains, Loads(chains, shop), PRICING_SECONDS, state, planner.budget)
        _, choice, start = (each[real != NONE] for each in rough.steps(shop))
        operations = real[real != NONE].astype(np.uint32)
        yield planner.dispatched_by(operations, start)
        yield planner.drafted(operations, choice, start)


def _by_operation(planner: Planner, jobs: Indices) -> tuple[Indices, np.ndarray, Ints]:
    """Some placements' operations, each with its placement and the number of its assembly."""
    operations = planner.operations(jobs)
    own = planner.shop.nodes["placement"][operations]
    return operations, planner.placements[own], planner.assemblies[own]


def _least(values: Ints, assembly: Ints) -> Ints:
    """For each operation, the least value in its assembly."""
    least = np.full(assembly.max() + 1, values.max())
    np.minimum.at(least, assembly, values)
    return least[assembly]


def _in_turn(planner: Planner, operations: Indices, *keys: Ints) -> Plan:
    """Dispatch by several keys, of which the first decides."""
    return planner.dispatched_by(operations, np.lexsort(keys[::-1]).argsort())
