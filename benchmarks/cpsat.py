"""The same problem as a model for OR-Tools CP-SAT, given a fair start."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from distsched import Instance, Result, Schedule
from distsched.model.bounds import lower_bound
from distsched.model.routes import ANYWHERE, Routes
from distsched.model.timetable import Timetable
from distsched.search.hybrid.dispatch import dispatch
from distsched.search.hybrid.graph import Graph
from distsched.search.workload import assign


class Answer(NamedTuple):
    makespan: float
    proved: bool
    seconds: float


def solve_with_cpsat(
    instance: Instance, seconds: float, workers: int = 2, use_bound: bool = True
) -> Answer:
    """Its schedule passes our checker. Without `use_bound`, its proofs owe nothing to ours."""
    routes, factories = instance.routes, len(instance.factories)
    greedy = greedy_schedule(routes, factories)
    model = Model(instance, greedy, lower_bound(routes, factories) if use_bound else 0)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(model.model)
    assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN), status
    found = greedy if status == cp_model.UNKNOWN else model.timetable(solver)
    result = Result.of(instance, Schedule.of(instance, found))
    return Answer(result.makespan, status == cp_model.OPTIMAL, round(solver.wall_time, 2))


def greedy_schedule(routes: Routes, factories: int) -> Timetable:
    """The workload rule, then most work remaining first. Like factories open in job order."""
    route, factory = assign(routes, factories)
    if (routes.factory == ANYWHERE).all():
        opened = list(dict.fromkeys(factory.tolist()))
        factory = np.array([opened.index(f) for f in factory])
    parts = []
    for place in np.unique(factory):
        own = route[factory == place]
        shop = routes.take(own)
        graph = Graph.of(shop)
        start = graph.starts(dispatch(shop, graph, -shop.tails()))
        parts.append(Timetable.of(routes, own, np.full_like(own, place), start))
    return Timetable.join(parts)


class Model:
    """A start per operation of each route, and an optional interval per factory that uses it."""

    def __init__(self, instance: Instance, hint: Timetable, bound: int) -> None:
        self.model, self.routes = cp_model.CpModel(), instance.routes
        horizon = hint.makespan(self.routes)
        self.cmax = self.model.new_int_var(bound, horizon, "")
        self.starts = [self.model.new_int_var(0, horizon, "") for _ in self.routes.duration]
        self.chosen = {
            (route, f): self.model.new_bool_var("")
            for job in instance.jobs
            for f, factory in enumerate(instance.factories)
            if (route := instance.route_index(job, factory)) is not None
        }
        self._add_jobs()
        self._add_machines()
        if (self.routes.factory == ANYWHERE).all():
            self._break_symmetry(len(instance.jobs), len(instance.factories))
        self._add_hint(hint)
        self.model.minimize(self.cmax)

    def timetable(self, solver: cp_model.CpSolver) -> Timetable:
        route, factory = np.array([key for key, on in self.chosen.items() if solver.value(on)]).T
        start = [solver.value(self.starts[o]) for o in self.routes.operations(route)]
        return Timetable.of(self.routes, route, factory, np.array(start))

    def _operations(self, route: int) -> range:
        return range(self.routes.first[route], self.routes.first[route + 1])

    def _add_jobs(self) -> None:
        routes, starts = self.routes, self.starts
        ways = defaultdict(dict)
        for (route, _), chosen in self.chosen.items():
            ways[routes.job[route]].setdefault(route, []).append(chosen)
        for own in ways.values():
            self.model.add_exactly_one(chosen for places in own.values() for chosen in places)
            for route, places in own.items():
                steps = self._operations(route)
                delivery = starts[steps[-1]] + routes.duration[steps[-1]] + routes.shipping[route]
                rules = [starts[steps[0]] >= routes.release[route], delivery <= self.cmax]
                rules += [starts[a] + routes.duration[a] <= starts[b] for a, b in pairwise(steps)]
                for condition in places if len(own) > 1 else [[]]:
                    for rule in rules:
                        self.model.add(rule).only_enforce_if(condition)

    def _add_machines(self) -> None:
        queues = defaultdict(list)
        for (route, factory), chosen in self.chosen.items():
            for operation in self._operations(route):
                if duration := int(self.routes.duration[operation]):
                    queue = queues[factory, self.routes.machine[operation]]
                    queue.append((self.starts[operation], duration, chosen))
        for queue in queues.values():
            interval = self.model.new_optional_fixed_size_interval_var
            self.model.add_no_overlap(interval(*operation, "") for operation in queue)
            self.model.add(sum(duration * chosen for _, duration, chosen in queue) <= self.cmax)

    def _break_symmetry(self, jobs: int, factories: int) -> None:
        """A job may use a factory only if an earlier job uses the one before it."""
        for job in range(jobs):
            for factory in range(1, factories):
                earlier = [self.chosen[other, factory - 1] for other in range(job)]
                self.model.add_bool_or([~self.chosen[job, factory], *earlier])

    def _add_hint(self, hint: Timetable) -> None:
        start = np.zeros_like(self.routes.duration)
        start[self.routes.operations(hint.route)] = hint.start
        for variable, value in zip(self.starts, start.tolist(), strict=True):
            self.model.add_hint(variable, value)
        taken = set(zip(hint.route.tolist(), hint.factory.tolist(), strict=True))
        for key, chosen in self.chosen.items():
            self.model.add_hint(chosen, key in taken)
        self.model.add_hint(self.cmax, hint.makespan(self.routes))
