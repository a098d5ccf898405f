"""Plans of single factories as values, and the ways to make one from another."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints, ints, offsets, spans
from distsched.model.rank import Rank
from distsched.search.core.arrays import Indices, Records
from distsched.search.core.budget import Budget, spend
from distsched.search.core.chance import Stream
from distsched.search.plant.construct.placing import (
    clear,
    dispatch,
    fill_idle_time,
    make_room,
    postpone,
    withdraw,
)
from distsched.search.plant.graph.goal import goal_of
from distsched.search.plant.graph.links import STEP
from distsched.search.plant.improve.annealing import anneal
from distsched.search.plant.improve.searcher import Searcher, insert
from distsched.search.plant.improve.tabu import improve
from distsched.search.plant.sequencer import Sequencer
from distsched.search.plant.sequences import cells

REPAIR_TEMPERATURES = 0.5, 0.1
"""The first and last temperatures of a short annealing, in units of `Planner.unit`."""


class Plan(NamedTuple):
    """One factory's schedule, or where factories are linked, that of all."""

    rank: Rank
    jobs: Indices
    """Its jobs' placements, in rising order."""
    sequence: Records
    """Its operations in a topological order, each with its mode, station and any units."""


Plans = dict[int, Plan]
"""Plans by their hosts: the numbers of their factories, or 0 for linked ones."""
EMPTY = Plan(Rank(), np.zeros(0, np.uint32), np.zeros(0, STEP))


class Planner(Sequencer):
    """Makes and times plans for some factories."""

    def __init__(
        self, problem: Problem, factories: Sequence[int], state: Stream, budget: Budget
    ) -> None:
        super().__init__(problem, factories)
        self.budget, self.goal = budget, goal_of(problem)
        self.unit: float = (self.goal["step"] * self.goal["weight"]).item()
        """What it costs if a typical job is delayed by a typical operation."""
        self.never: int = self.goal["never"].item()
        """Work that ends after this tick has found no working time."""
        self.searcher = Searcher.of(self.shop, self.goal, state, budget)

    def first(self, plan: Plan) -> Ints:
        """Where each job's operations start among the plan's, and where the last job's end."""
        return offsets(self._stop[plan.jobs] - self._first[plan.jobs])

    def dispatched_by(self, operations: Indices, key: np.ndarray, thrift: float = 1.0) -> Plan:
        """Dispatch these operations `in_order` of their keys."""
        return self.dispatched(operations[self.in_order(operations, key)], thrift)

    def dispatched(self, operations: Indices, thrift: float = 1.0) -> Plan:
        """Each of these operations in turn takes its best station and gap."""
        clear(self.shop, operations)
        dispatch(self.shop, operations, thrift)
        spend(self.budget, 30 * len(operations))
        return self.timed(self._sequence(operations))

    def filled(self, plans: Plans, options: Iterable[Sequence[int | Indices]]) -> Plans:
        """The plans with further jobs in their gaps and at their ends, where they delay nothing.

        Each job comes as its placements, or each assembly as arrays of them. It takes the one that
        finds working time, is not `away` and is delivered first.
        """
        shop, jobs = self.shop, {host: plan.jobs.tolist() for host, plan in plans.items()}
        clear(shop, np.arange(shop.size, dtype=np.uint32))
        for plan in plans.values():
            self._load(plan.sequence)

        def trial(option: int | Indices) -> tuple[bool, int, int]:
            dispatch(shop, operations := self._own(option), 1.0)
            own, done = self.placements[option], shop.nodes["done"][operations].max()
            withdraw(shop, operations)
            return done > self.never, own["away"].sum(), done + own["shipping"].max()

        for own in options:
            dispatch(shop, self._own(best := np.atleast_1d(min(own, key=trial))), 1.0)
            jobs[self.hosts[best[0]]] += best.tolist()
        sequences = {
            host: self._sequence(self.operations(ints(own)))
            for host, own in jobs.items()
            if len(own) > len(plans[host].jobs)
        }
        return plans | {host: self.timed(own) for host, own in sequences.items()}

    def postponed(self, sequence: Records, earliest: Ints, until: int) -> Timetable:
        """The times of whole jobs in any factories, if no entry starts before its `earliest`.

        An operation that cannot start before `until`, or finds no working time, delays no other
        on its station.
        """
        clear(self.shop, sequence["operation"].copy())
        postpone(self.shop, cells(self.shop, sequence), earliest, until, self.never)
        jobs = np.unique(self.shop.nodes["placement"][sequence["operation"]])
        return self._timetable(jobs)

    def with_room(self, sequence: Records, pinned: Indices) -> Records:
        """A sequence in which nothing delays these pinned operations but what they need."""
        nodes, operations = self.shop.nodes, sequence["operation"].copy()
        if self.shop.is_tied:
            held = self.waits.awaited(operations, np.isin(operations, pinned))
        else:
            needed = spans(self._first[nodes["placement"][pinned]], pinned.astype(np.int64) + 1)
            held = np.isin(operations, needed)
        clear(self.shop, operations)
        self._load(sequence[held])
        make_room(self.shop, self.goal, cells(self.shop, sequence), held.astype(np.uint32))
        return self._sequence(operations)

    def without_idling(self, plan: Plan) -> Plan:
        """A plan in which waiting work has taken each idle time where it delays nothing."""
        self._load(plan.sequence)
        operations = self._sequence(self.operations(plan.jobs))["operation"].copy()
        fill_idle_time(self.shop, operations)
        return self.timed(self._sequence(operations))

    def drafted(self, operations: Indices, choice: Ints, start: Ints) -> Plan:
        """Dispatch some operations by their starts, each in one of its `Shop.choices`."""
        nodes, own = self.shop.nodes, self.shop.nodes[operations]
        modes = self.shop.alike(self.shop.locate(operations, choice, 0 * choice)[0])
        nodes["first_mode"][operations], nodes["stop_mode"][operations] = modes
        order = operations[self.in_order(operations, start)]
        clear(self.shop, order)
        dispatch(self.shop, order, 1.0)
        spend(self.budget, 30 * len(order))
        for field in ("first_mode", "stop_mode"):
            nodes[field][operations] = own[field]
        return self.timed(self._sequence(order))

    def adopted(self, own: Timetable) -> Plan:
        """The plan with the stations, units and orders of one host's timetable, timed anew."""
        return self.timed(self.sequence_of(own))

    def plans_of(self, timetable: Timetable, factories: Iterable[int]) -> Plans:
        """The `adopted` plan of each of some factories, or if they are linked, one for all."""
        parts = {0: timetable} if self.problem.is_linked else timetable.split(factories)
        return {host: self.adopted(own) for host, own in parts.items()}

    def timed(self, sequence: Records) -> Plan:
        jobs = np.unique(self.shop.nodes["placement"][sequence["operation"]])
        return self.improved(EMPTY._replace(jobs=jobs, sequence=sequence), 0)[0]

    def improved(self, plan: Plan, patience: int, enough: float = 0.0) -> tuple[Plan, int]:
        """A plan after `patience` steps of tabu search, or as much annealing, and the steps left.

        The search stops once the cost is down to `enough`.
        """
        if not len(plan.jobs):
            return EMPTY._replace(sequence=np.zeros(0, self.step)), 0
        if self.problem.objective.summed:
            work = patience * (3 * len(plan.sequence) + 600)
            return self.annealed(plan, *REPAIR_TEMPERATURES, work, enough)[1], 0
        sequence = plan.sequence.copy()
        makespan, delay, left = improve(
            self.searcher, cells(self.shop, sequence), plan.jobs, patience, float(enough)
        )
        rank = Rank(max(makespan - self.never, 0), delay, makespan, 0, makespan, (makespan,))
        return Plan(rank, plan.jobs, sequence), left

    def annealed(
        self, plan: Plan, hot: float, cold: float, work: int, enough: float
    ) -> tuple[Plan, Plan]:
        """Anneal from `hot` to `cold`. Gives the last plan, with a stale rank, and the best."""
        last, best, unit = plan.sequence.copy(), plan.sequence.copy(), self.unit
        cooling = hot * unit, cold * unit, work
        sequences = cells(self.shop, last), cells(self.shop, best)
        judged = anneal(self.searcher, *sequences, plan.jobs, cooling, float(enough))
        return plan._replace(sequence=last), Plan(
            Rank(*judged[:3], guide=judged[3]), plan.jobs, best
        )

    def without(self, plan: Plan, job: int | Indices) -> Plan:
        """A plan without one placement, or several. Its rank is stale until it is `timed`."""
        stays = np.ones(len(self.placements), bool)
        stays[job] = False
        kept = stays[self.shop.nodes["placement"][plan.sequence["operation"]]]
        return plan._replace(jobs=plan.jobs[stays[plan.jobs]], sequence=plan.sequence[kept])

    def with_job(
        self, plan: Plan, job: int | Indices, earliest: int = 0, haste: float = 1.0
    ) -> Plan:
        """A plan with one more placement, or several. Its rank is stale until it is `timed`.

        They are inserted as if they were released at `earliest`, and `haste` times as weighty.
        """
        shop, own, operations = self.shop, self.placements[job].copy(), self._own(job)
        steps, nowhere = np.zeros(len(operations), self.step), len(shop.nodes) - 1
        steps["operation"], steps["station"] = operations, nowhere
        steps["mode"] = shop.nodes["first_mode"][operations]
        sequence = np.concatenate([steps, plan.sequence]) if len(plan.jobs) else steps
        if shop.is_tied:  # its components may be in the plan already
            sequence = sequence[self.in_order(sequence["operation"], np.arange(len(sequence)))]
        jobs = np.sort(np.append(plan.jobs, np.uint32(job)))
        shop.nodes["done"][own["gate"]] = np.maximum(own["release"], earliest)
        self.placements["weight"][job] *= haste
        insert(self.searcher, cells(shop, sequence), jobs, operations)
        shop.nodes["done"][own["gate"]], self.placements["weight"][job] = (
            own["release"],
            own["weight"],
        )
        if shop.is_tied and (sequence["station"] == nowhere).any():  # each place made a cycle
            return self.dispatched(self._sequence(self.operations(jobs))["operation"].copy())
        return plan._replace(jobs=jobs, sequence=sequence)

    def starts(self, plan: Plan) -> Ints:
        """The starts of a plan's operations, in the order of their numbers."""
        self._load(plan.sequence)
        return self._starts(self.operations(plan.jobs))

    def timetable(self, plan: Plan) -> Timetable:
        self._load(plan.sequence)
        return self._timetable(plan.jobs)

    def _own(self, job: int | Indices) -> Indices:
        """The operations of one placement or several, with none ahead of what it waits for."""
        operations = self.operations(np.atleast_1d(job))
        return operations[self.in_order(operations, 0 * operations)]
