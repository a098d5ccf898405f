"""OR-Tools CP-SAT as a peer, with the model of `distsched.proof` and a fair start."""

import time
from typing import NamedTuple

import numpy as np

from distsched import Instance, Result, Schedule
from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.bounds import lower_bounds
from distsched.model.input.routes import Routes
from distsched.proof import prove
from distsched.search.classic.graph import Graph
from distsched.search.classic.sequencing.dispatch import dispatch
from distsched.search.paper.workload import assign


class Answer(NamedTuple):
    makespan: float
    proved: bool
    seconds: float
    cost: float


def solve_with_cpsat(
    instance: Instance,
    seconds: float,
    workers: int = 2,
    use_bound: bool = True,
    hint: Timetable | None = None,
) -> Answer:
    """Its schedule passes our checker. Without `use_bound`, its proofs owe nothing to ours.

    Building the model is not held against its seconds.
    """
    problem, factories = Problem.of(instance), len(instance.factories)
    if hint is None and instance.is_classic:
        hint = greedy_schedule(instance.routes, factories)
    bound = lower_bounds(problem, factories).cost if use_bound else 0
    began = time.monotonic()
    proof = prove(instance, hint, bound=bound, workers=workers, max_time_in_seconds=seconds)
    took = round(time.monotonic() - began, 2)
    result = Result.of(instance, Schedule.of(instance, proof.timetable))
    return Answer(result.makespan, proof.proved, took, result.cost)


def greedy_schedule(routes: Routes, factories: int) -> Timetable:
    """The workload rule, then most work remaining first."""
    route, factory = assign(routes, factories)
    parts = []
    for place in np.unique(factory):
        own = route[factory == place]
        shop = routes.take(own)
        graph = Graph.of(shop)
        start = graph.starts(dispatch(shop, graph, -shop.tails()))
        parts.append(Timetable.of(routes, own, np.full_like(own, place), start))
    return Timetable.join(parts)
