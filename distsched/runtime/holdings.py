"""A Factory keeps the jobs and schedules of its last task, and is sent only what differs.

`Holdings` is the Factory's side, and `Mirror` the Coordinator's record of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model import ragged
from distsched.model.arrays.problem import Orders, Problem, Tables
from distsched.model.arrays.then import Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints, ints, owned
from distsched.model.rank import Rank
from distsched.model.time.calendars import NEVER
from distsched.runtime.messages import Proposal, Task

OF_JOBS = ("routes", "orders", "modes", "arcs", "demands")
"""A problem's tables that describe jobs. The others describe the shop floor."""


class Ranked(NamedTuple):
    """One factory's schedule, with its rank."""

    timetable: Timetable
    rank: Rank


Schedules = Mapping[int, Ranked]
"""Some factories' schedules, by factory."""


class Subproblem(NamedTuple):
    """The part of the problem that a task needs. Within the task, its routes count from 0."""

    routes: Ints
    """The numbers of its routes in the whole problem, in rising order."""
    factories: tuple[int, ...]
    until: int = NEVER
    """The tick up to which it needs calendars."""

    def pack(self, timetables: Iterable[Timetable]) -> pa.Table:
        whole = Timetable.join(timetables)
        return whole._replace(route=self.routes.searchsorted(whole.route)).to_arrow()

    def unpack(self, table: pa.Table, factories: Sequence[int]) -> dict[int, Timetable]:
        whole = Timetable.from_arrow(table)
        return whole._replace(route=self.routes[whole.route]).split(factories)

    def schedules(self, table: pa.Table, ranks: Sequence[Rank]) -> Schedules:
        timetables = self.unpack(table, self.factories).values()
        return dict(zip(self.factories, map(Ranked, timetables, ranks), strict=True))


NOTHING = Subproblem(ints([]), ())


class Mirror:
    def __init__(self, problem: Problem) -> None:
        self.part = NOTHING
        self._problem = problem
        self._schedules: Schedules = {}

    def task(self, slot: int, part: Subproblem, schedules: Schedules) -> Task:
        """A task that brings the slot up to date."""
        changed = {f: new for f, new in schedules.items() if new is not self._schedules.get(f)}
        return Task(
            slot=slot,
            factories=part.factories,
            problem=self._news(part),
            changed=tuple(changed),
            timetable=part.pack(new.timetable for new in changed.values()) if changed else None,
        )

    def read(self, proposal: Proposal) -> Schedules:
        """The schedules that the slot has proposed, and now holds."""
        self._schedules = self.part.schedules(proposal.timetable, proposal.ranks)
        return self._schedules

    def _news(self, part: Subproblem) -> Tables:
        held = self.part
        same_floor = set(held.factories) == set(part.factories) and held.until >= part.until
        self.part = part._replace(until=held.until) if same_floor else part
        if same_floor and np.array_equal(held.routes, part.routes):
            return {}
        new = np.setdiff1d(part.routes, held.routes, assume_unique=True)
        tables = self._problem.take(new, part.factories, part.until).to_arrow()
        needed = {name: tables[name] for name in tables if name in OF_JOBS or not same_floor}
        return needed | {"numbers": pa.table({"route": part.routes})}


class Holdings:
    problem: Problem

    def __init__(self) -> None:
        self._part = NOTHING
        self._floor: Tables = {}
        self._then = Then()
        self._schedules: dict[int, Timetable] = {}

    def complete(self, task: Task) -> Task:
        """Take in what has changed. Gives the task with all its schedules, if there are any."""
        routes = self._take_in(task) if task.problem else self._part.routes
        part = self._part = Subproblem(routes, task.factories)
        self._then = task.then or Then()
        if task.anew:
            self._schedules = {}
        if task.timetable is not None:
            self._schedules |= part.unpack(task.timetable, task.changed)
        if not self._schedules:
            return task
        return replace(task, timetable=part.pack(self._schedules[f] for f in task.factories))

    def keep(self, proposal: Proposal) -> Proposal:
        """Hold on to a proposal's schedules. Gives the proposal with their ranks."""
        self._schedules = self._part.unpack(proposal.timetable, self._part.factories)
        best = () if proposal.best is None else self._ranks(proposal.best)
        return replace(proposal, ranks=self._ranks(proposal.timetable), best_ranks=best)

    def _ranks(self, table: pa.Table) -> tuple[Rank, ...]:
        timetables = Timetable.from_arrow(table).split(self._part.factories)
        return tuple(self._then.rank(self.problem, own) for own in timetables.values())

    def _take_in(self, task: Task) -> Ints:
        held, wanted = self._part.routes, owned(task.problem["numbers"]["route"])
        tables = {**self._floor, **task.problem}
        self._floor = {name: table for name, table in tables.items() if name not in OF_JOBS}
        problem = Problem.from_arrow(tables)
        if len(held):
            numbers = np.concatenate([held, np.setdiff1d(wanted, held, assume_unique=True)])
            order = np.argsort(numbers)
            rows = order[numbers[order].searchsorted(wanted)]
            problem = _joined(self.problem, problem).take(rows, task.factories)
        self.problem = problem
        return wanted


def _joined(old: Problem, new: Problem) -> Problem:
    """The routes of both, on the shop floor of the new one."""
    plant = new.plant
    if old.plant and plant:
        orders = Orders._make(map(np.concatenate, zip(old.plant.orders, plant.orders, strict=True)))
        plant = plant._replace(orders=orders, modes=ragged.join([old.plant.modes, plant.modes]))
        if old.ties and (ties := plant.ties):
            arcs = ragged.join([old.ties.arcs, ties.arcs])
            demands = ragged.join([old.ties.demands, ties.demands])
            plant = plant._replace(ties=ties._replace(arcs=arcs, demands=demands))
    return new._replace(routes=ragged.join([old.routes, new.routes]), plant=plant)
