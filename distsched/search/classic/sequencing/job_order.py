"""A good order in which to let the jobs through a shop whose work flows one way.

Tabu search moves one operation at a time, so it hardly changes which jobs go first and which last.
Where routes share a direction, as in a flow shop, that order decides most of the makespan.
"""

from typing import NamedTuple

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Floats, Ints
from distsched.search.classic.graph import Graph
from distsched.search.core.arrays import Indices
from distsched.search.core.budget import Budget, spend, spent
from distsched.search.core.chance import Stream, below, uniform
from distsched.search.core.compiler import inlined, kernel, u64

LEAST_DIRECTION = 0.4
"""The share of the stages' variance that the machines explain. It is 1 / jobs for random routes,
0.75 where all jobs pass one half of the machines first, and 1 in a flow shop."""
TRIES_PER_PAIR = 4
POWER = 32
"""The exponent of the soft maximum over the jobs. A plain maximum would be blind to most moves."""
FIRST_THRESHOLD = 0.04
"""By what share a move may raise the sum of powers. It falls to zero."""


class MachineWork(NamedTuple):
    machine: Indices
    """Each operation's machine."""
    total: Floats
    done: Floats
    """Each machine's work for the jobs passed so far, of its `total`."""
    scale: float
    """A time near the makespan, to divide by, so that powers of times stay in range."""


def flows_one_way(routes: Routes, graph: Graph) -> bool:
    """Whether an operation's machine tells much of how far along its route it is."""
    explained = np.square(_machine_stages(routes, graph)).sum()
    return bool(explained > LEAST_DIRECTION * np.square(_stages(routes, graph)).sum())


def job_order(routes: Routes, graph: Graph, work: int, state: Stream, budget: Budget) -> Ints:
    """Johnson's order, improved by threshold accepting for at most `work` tries × operations."""
    jobs, total = _johnson(routes, graph), np.bincount(graph.machine, routes.duration).astype(float)
    loads = MachineWork(
        graph.machine, total, total.copy(), float(total.max() + routes.alone().max() + 1)
    )
    tries = min(TRIES_PER_PAIR * len(jobs) ** 2, work // len(graph.route))
    _improve(routes, loads, jobs, tries, state, budget)
    return jobs


def _johnson(routes: Routes, graph: Graph) -> Ints:
    """The rule for two machines. Here the first stands for all that tend to come early."""
    early = _machine_stages(routes, graph) < 0
    before = np.bincount(graph.route, routes.duration * early) + routes.release
    after = np.bincount(graph.route, routes.duration * ~early) + routes.shipping
    return np.lexsort((np.where(before < after, before, -after), before >= after))


def _stages(routes: Routes, graph: Graph) -> Floats:
    """How far along its route each operation is, from -0.5 at the start to 0.5 at the end."""
    step = np.arange(len(graph.route)) - routes.first[graph.route]
    return (step + 0.5) / routes.lengths[graph.route] - 0.5


def _machine_stages(routes: Routes, graph: Graph) -> Floats:
    """For each operation, the mean stage on its machine."""
    means = np.bincount(graph.machine, _stages(routes, graph)) / np.bincount(graph.machine)
    return means[graph.machine]


@kernel
def _improve(
    routes: Routes, loads: MachineWork, jobs: Ints, tries: int, state: Stream, budget: Budget
) -> None:
    current = np.inf
    for left in range(tries, 0, -1):
        if spent(budget):
            return
        spend(budget, len(routes.duration))
        source, target = below(state, len(jobs)), below(state, len(jobs))
        stride = max(abs(target - source), 1) if uniform(state) < 0.5 else 1
        _move(jobs, source, target, stride)
        after = _congestion(routes, loads, jobs)
        if after < current * (1 + FIRST_THRESHOLD * uniform(state) * left / tries):
            current = after
        else:
            _move(jobs, target, source, stride)


@inlined
def _move(jobs: Ints, source: int, target: int, stride: int) -> None:
    """Move a job in the order. With a stride of 1 the jobs between close up, or else two swap."""
    step = stride if target > source else -stride
    for place in range(source, target, step):
        jobs[place], jobs[place + step] = jobs[place + step], jobs[place]


@inlined
def _congestion(routes: Routes, loads: MachineWork, jobs: Ints) -> float:
    """The sum over the jobs of a high power of the longest path through each.

    Such a path takes the earlier jobs' work on one machine, then a stretch of the job's route,
    then the later jobs' work on another machine.
    """
    for machine in range(len(loads.done)):
        loads.done[machine] = 0
    powers = 0.0
    for job in jobs:
        head, longest = float(routes.release[job]), 0.0
        for operation in range(u64(routes.first[job]), u64(routes.first[job + 1])):
            machine, duration = loads.machine[operation], routes.duration[operation]
            if duration > 0:
                head = max(head, loads.done[machine]) + duration
                loads.done[machine] += duration
                longest = max(longest, head + loads.total[machine] - loads.done[machine])
        powers += (max(longest, head + routes.shipping[job]) / loads.scale) ** POWER
    return powers
