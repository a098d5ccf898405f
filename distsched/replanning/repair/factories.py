"""The factories' plans of the remainder, as freezing, mending and returning change them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from distsched.model.arrays.problem import Problem, whole_plant
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.rank import Rank
from distsched.model.time.calendars import ENDLESS
from distsched.replanning.operations import Operation
from distsched.replanning.remainder import Remainder
from distsched.runtime.compiling import Kernels
from distsched.runtime.warmup import load_kernels, search_kernels
from distsched.search.core.arrays import Records
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.construct import dispatch
from distsched.search.plant.graph.links import STEP
from distsched.search.plant.planner import EMPTY, Planner, Plans

GONE = ENDLESS
"""In place of the planned start of an operation that has no old station to go back to."""


class Factories:
    """One `Planner` for all factories. It times even the paper's problem as a whole plant."""

    def __init__(self, remainder: Remainder) -> None:
        search_kernels(kernels := Settings(whole_plant=True).kernels).announce("search")
        load_kernels(kernels)
        rest, homes = remainder.instance, remainder.homes
        orders = {job: rest.order(job)._replace(home=homes.get(job)) for job in rest.jobs}
        self.instance = instance = replace(rest, orders={**rest.orders, **orders}, notes=())
        """The remainder, in which each order knows its factory in the plan in force."""
        self.numbers, plant = range(len(instance.factories)), whole_plant(instance)
        self.problem = Problem(instance.routes, plant, instance.goal)
        with allow() as budget:
            self.planner = planner = Planner(self.problem, self.numbers, stream(0), budget)
        Kernels("replanning", (dispatch.__name__,), partial(dispatch.rehearse, planner.shop)).load()
        placements = planner.placements
        self.is_home = plant.orders.home[placements["route"]] == placements["factory"]
        """By placement, whether the plan in force has its job in that factory."""

    def adopted(self, timetable: Timetable) -> Plans:
        parts = timetable.split(self.numbers).items()
        return {f: self.planner.adopted(own) if len(own.route) else EMPTY for f, own in parts}

    def timetable(self, plans: Plans) -> Timetable:
        return Timetable.join(self.planner.timetable(p) for p in plans.values() if len(p.jobs))

    def rank(self, plans: Plans) -> Rank:
        return Rank.of(self.problem.objective, (plan.rank for plan in plans.values()))

    def placements_in(self, sequence: Records) -> Ints:
        """For each entry of a sequence, its job's placement."""
        return np.array(self.planner.shop.nodes["placement"][sequence["operation"]], np.int64)

    def as_planned(self, plan: Sequence[Operation]) -> tuple[Records, Ints]:
        """The jobs that have a home, as a sequence on their old stations, and its planned starts.

        No step starts before an earlier one of its job. So from a step that is new or has lost its
        station, the rest of the job has the start `GONE`. A step of no work needs no station.
        """
        instance, shop = self.instance, self.planner.shop
        at_home = np.flatnonzero(self.is_home)
        route = shop.placements["route"][at_home]
        own, nodes = instance.routes.operations(route), self.planner.operations(at_home)
        job = instance.routes.job[route].repeat(instance.routes.lengths[route])
        numbers = {name: number for number, name in enumerate(instance.machines)}
        rows = {e.key: (numbers.get(e.machine, -1), e.station or 1, e.start) for e in plan}
        keys = zip(job.tolist(), instance.steps[own].tolist(), strict=True)
        old = (rows.get((instance.jobs[number], step), (-1, 1, 0)) for number, step in keys)
        machine, station, start = map(ints, zip(*old, strict=True))

        first = offsets(np.diff(instance.modes.first)[own])
        owner, choice = owners(first), np.zeros_like(own)
        fits = instance.modes.machine[instance.modes.of_operations(own)] == machine[owner]
        known, fitting = np.unique(owner[fits], return_index=True)
        choice[known] = np.flatnonzero(fits)[fitting] - first[known]
        mode, station = shop.locate(nodes, choice, station - 1)
        low, high, work = (shop.modes[f][mode] for f in ("first_station", "stop_station", "work"))
        is_there = np.isin(np.arange(len(mode)), known) & (station >= low) & (station < high)
        sequence = np.zeros(len(mode), STEP)
        sequence["operation"], sequence["mode"] = nodes, mode
        sequence["station"] = np.where(is_there, station, low)
        start = _rising(np.where(is_there | (work == 0), start, GONE), job)
        order = np.argsort(start, kind="stable")
        return sequence[order], start[order]


def _rising(values: Ints, group: Ints) -> Ints:
    """The greatest value so far within each group. The groups' numbers must not fall."""
    distinct, rank = np.unique(values, return_inverse=True)
    base = group * len(distinct)
    return np.take(distinct, np.maximum.accumulate(base + rank) - base)
