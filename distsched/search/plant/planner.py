"""Plans of single factories as values, and the ways to make one from another."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import NO_STATION, Timetable, no_units
from distsched.model.ragged import Ints, ints, offsets, spans
from distsched.model.rank import Rank
from distsched.search.core.arrays import Indices, Records, order_by
from distsched.search.core.budget import Budget, spend
from distsched.search.core.chance import Stream
from distsched.search.plant.construct.dispatch import clear, dispatch, postpone, withdraw
from distsched.search.plant.construct.gaps import fill_idle_time, make_room
from distsched.search.plant.graph.goal import goal_of
from distsched.search.plant.graph.links import STEP, load, save, starts
from distsched.search.plant.graph.shop import Shop, placements
from distsched.search.plant.improve.annealing import anneal
from distsched.search.plant.improve.searcher import Searcher, insert
from distsched.search.plant.improve.tabu import improve

REPAIR_TEMPERATURES = 0.5, 0.1
"""The first and last temperatures of a short annealing, in units of `Planner.unit`."""


class Plan(NamedTuple):
    """One factory's schedule."""

    rank: Rank
    jobs: Indices
    """Its jobs' placements, in rising order."""
    sequence: Records
    """Its operations in a topological order, each with its mode and station."""


Plans = dict[int, Plan]
"""Plans by the numbers of their factories."""
EMPTY = Plan(Rank(), np.zeros(0, np.uint32), np.zeros(0, STEP))


class Planner:
    """Makes and times plans for some factories. It knows a job in one factory as a *placement*."""

    def __init__(
        self, problem: Problem, factories: Sequence[int], state: Stream, budget: Budget
    ) -> None:
        self.problem, self.budget = problem, budget
        self.shop = Shop.of(problem, *placements(problem.routes, factories))
        self.goal = goal_of(problem)
        self.unit: float = (self.goal["step"] * self.goal["weight"]).item()
        """What it costs if a typical job is delayed by a typical operation."""
        self.never: int = self.goal["never"].item()
        """Work that ends after this tick has found no working time."""
        self.placements = self.shop.placements
        self.searcher = Searcher.of(self.shop, self.goal, state, budget)
        self._keys = (self.placements["job"] << 32) + self.placements["factory"]
        self._first = self.placements["first"].astype(np.int64)
        self._stop = self.placements["last"].astype(np.int64) + 1

    def find(self, job: Ints, factory: Ints | int) -> Indices:
        """The placements of these jobs in one factory, or each in its own."""
        return np.array(self._keys.searchsorted((job << 32) + factory), np.uint32)

    def operations(self, jobs: Indices | Ints) -> Indices:
        return spans(self._first[jobs], self._stop[jobs]).astype(np.uint32)

    def first(self, plan: Plan) -> Ints:
        """Where each job's operations start among the plan's, and where the last job's end."""
        return offsets(self._stop[plan.jobs] - self._first[plan.jobs])

    def dispatched(self, operations: Indices, thrift: float = 1.0) -> Plan:
        """Each of these operations in turn takes its best station and gap."""
        clear(self.shop, operations)
        dispatch(self.shop, operations, thrift)
        spend(self.budget, 30 * len(operations))
        return self.timed(self._sequence(operations))

    def filled(self, plans: Plans, options: Iterable[range]) -> Plans:
        """The plans with further jobs in their gaps and at their ends, where they delay nothing.

        Each job is a range of placements. It takes the one that finds working time, is not `away`
        and is delivered first.
        """
        shop, jobs = self.shop, {factory: plan.jobs.tolist() for factory, plan in plans.items()}
        clear(shop, np.arange(shop.size, dtype=np.uint32))
        for plan in plans.values():
            self._load(plan)

        def trial(job: int) -> tuple[bool, int, int]:
            dispatch(shop, operations := self._own(job), 1.0)
            withdraw(shop, operations)
            placement, done = self.placements[job], shop.nodes["done"][operations[-1]]
            return done > self.never, placement["away"], done + placement["shipping"]

        for own in options:
            dispatch(shop, self._own(best := min(own, key=trial)), 1.0)
            jobs[self.placements["factory"][best]].append(best)
        return plans | {
            factory: self.timed(self._sequence(self.operations(ints(own))))
            for factory, own in jobs.items()
            if len(own) > len(plans[factory].jobs)
        }

    def postponed(self, sequence: Records, earliest: Ints, until: int) -> Timetable:
        """The times of whole jobs in any factories, if no entry starts before its `earliest`.

        An operation that cannot start before `until`, or finds no working time, delays no other
        on its station.
        """
        clear(self.shop, sequence["operation"].copy())
        postpone(self.shop, sequence, earliest, until, self.never)
        jobs = np.unique(self.shop.nodes["placement"][sequence["operation"]])
        return self._timetable(EMPTY._replace(jobs=jobs))

    def with_room(self, sequence: Records, pinned: Indices) -> Records:
        """A sequence in which nothing delays these pinned operations but what they need."""
        nodes, operations = self.shop.nodes, sequence["operation"].copy()
        needed = spans(self._first[nodes["placement"][pinned]], pinned.astype(np.int64) + 1)
        held = np.isin(operations, needed)
        clear(self.shop, operations)
        self._load(EMPTY._replace(sequence=sequence[held]))
        make_room(self.shop, sequence, held.astype(np.uint32))
        return self._sequence(operations)

    def without_idling(self, plan: Plan) -> Plan:
        """A plan in which waiting work has taken each idle time where it delays nothing."""
        self._load(plan)
        operations = self._sequence(self.operations(plan.jobs))["operation"].copy()
        fill_idle_time(self.shop, operations)
        return self.timed(self._sequence(operations))

    def drafted(self, jobs: Ints, start: Ints) -> Plan:
        """Dispatch these jobs in the modes that their nodes hold, by the shop's working times."""
        nodes, operations = self.shop.nodes, self.operations(jobs)
        own = nodes[operations]
        nodes["first_mode"][operations], nodes["stop_mode"][operations] = self.shop.alike(
            own["mode"]
        )
        nodes["end"][operations] = start[operations] + self.shop.modes["work"][own["mode"]]
        plan = self.dispatched(operations[order_by(self._starts(operations))])
        for field in ("first_mode", "stop_mode"):
            nodes[field][operations] = own[field]
        return plan

    def adopted(self, own: Timetable) -> Plan:
        """The plan with the stations and orders of one factory's timetable, timed anew."""
        assert self.problem.plant
        sequence = np.zeros(len(own.start), STEP)
        sequence["operation"] = self.operations(
            self.find(self.problem.routes.job[own.route], own.factory)
        )
        counts = np.diff(self.problem.plant.modes.first)
        if (own.mode >= counts[self.problem.routes.operations(own.route)]).any():
            raise ValueError("The timetable has a mode that its operation lacks.")
        index, station = self.shop.locate(sequence["operation"], own.mode, own.station.clip(0))
        sequence["mode"], sequence["station"], mode = index, station, self.shop.modes[index]
        if ((station < mode["first_station"]) | (station >= mode["stop_station"])).any():
            raise ValueError("The timetable has a station that its operation cannot take.")
        return self.timed(sequence[order_by(own.start)])

    def timed(self, sequence: Records) -> Plan:
        jobs = np.unique(self.shop.nodes["placement"][sequence["operation"]])
        return self.improved(EMPTY._replace(jobs=jobs, sequence=sequence), 0)[0]

    def improved(self, plan: Plan, patience: int, enough: float = 0.0) -> tuple[Plan, int]:
        """A plan after `patience` steps of tabu search, or as much annealing, and the steps left.

        The search stops once the cost is down to `enough`.
        """
        if not len(plan.jobs):
            return EMPTY, 0
        if self.problem.objective.summed:
            work = patience * (3 * len(plan.sequence) + 600)
            return self.annealed(plan, *REPAIR_TEMPERATURES, work, enough)[1], 0
        sequence = plan.sequence.copy()
        makespan, delay, left = improve(self.searcher, sequence, plan.jobs, patience, float(enough))
        rank = Rank(max(makespan - self.never, 0), delay, makespan, 0, makespan, (makespan,))
        return Plan(rank, plan.jobs, sequence), left

    def annealed(
        self, plan: Plan, hot: float, cold: float, work: int, enough: float
    ) -> tuple[Plan, Plan]:
        """Anneal from `hot` to `cold`. Gives the last plan, with a stale rank, and the best."""
        last, best, unit = plan.sequence.copy(), plan.sequence.copy(), self.unit
        cooling = hot * unit, cold * unit, work
        judged = anneal(self.searcher, last, best, plan.jobs, cooling, float(enough))
        return plan._replace(sequence=last), Plan(
            Rank(*judged[:3], guide=judged[3]), plan.jobs, best
        )

    def without(self, plan: Plan, job: int) -> Plan:
        """A plan without one placement. Its rank is stale until it is `timed`."""
        kept = self.shop.nodes["placement"][plan.sequence["operation"]] != job
        return plan._replace(jobs=plan.jobs[plan.jobs != job], sequence=plan.sequence[kept])

    def with_job(self, plan: Plan, job: int, earliest: int = 0, haste: float = 1.0) -> Plan:
        """A plan with one more placement. Its rank is stale until it is `timed`.

        The job is inserted as if it were released at `earliest`, and `haste` times as weighty.
        """
        nodes, placement = self.shop.nodes, self.placements[job]
        operations = self._own(job)
        steps = np.zeros(len(operations), STEP)
        steps["operation"], steps["mode"] = operations, nodes["first_mode"][operations]
        steps["station"] = len(nodes) - 1
        sequence = np.concatenate([steps, plan.sequence], dtype=STEP)
        jobs = np.sort(np.append(plan.jobs, np.uint32(job)))
        gate, weight = nodes[placement["gate"]], placement["weight"]
        gate["done"], placement["weight"] = max(placement["release"], earliest), weight * haste
        insert(self.searcher, sequence, jobs, operations)
        gate["done"], placement["weight"] = placement["release"], weight
        return plan._replace(jobs=jobs, sequence=sequence)

    def starts(self, plan: Plan) -> Ints:
        """The starts of a plan's operations, in the order of their numbers."""
        self._load(plan)
        return self._starts(self.operations(plan.jobs))

    def timetable(self, plan: Plan) -> Timetable:
        self._load(plan)
        return self._timetable(plan)

    def _timetable(self, plan: Plan) -> Timetable:
        """The times that the shop now holds for a plan's jobs."""
        operations, jobs = self.operations(plan.jobs), self.placements[plan.jobs]
        start, nodes = self._starts(operations), self.shop.nodes[operations]
        modes, queued = self.shop.modes[nodes["mode"]], self.shop.nodes["queued"][nodes["station"]]
        return Timetable(
            jobs["route"].copy(),
            jobs["factory"].copy(),
            self.first(plan),
            start,
            nodes["done"] - modes["wait"],
            self.shop.choices(operations),
            np.where(queued, nodes["station"].astype(np.int64) - modes["station_1"], NO_STATION),
            nodes["changeover"].copy(),
            no_units(start),
        )

    def _own(self, job: int) -> Indices:
        return np.arange(self._first[job], self._stop[job], dtype=np.uint32)

    def _load(self, plan: Plan) -> None:
        load(self.shop, plan.sequence, np.zeros(len(plan.sequence), np.uint32))

    def _sequence(self, operations: Indices) -> Records:
        """These operations as the shop now holds them, by rising start."""
        operations, sequence = np.sort(operations), np.zeros(len(operations), STEP)
        save(self.shop, operations[order_by(self._starts(operations))], sequence)
        return sequence

    def _starts(self, operations: Indices) -> Ints:
        start = np.zeros(len(operations), np.int64)
        starts(self.shop, operations, start)
        return start
