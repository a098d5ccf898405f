"""A factory: it owns its jobs, its colony, its random stream and what it has learned."""

import time
from dataclasses import replace

import numpy as np
import pyarrow as pa

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.input.routes import Routes
from distsched.model.input.settings import Settings
from distsched.model.ragged import Ints
from distsched.runtime.factory.plant import PlantFactory
from distsched.runtime.holdings import Holdings
from distsched.runtime.messages import Proposal, Task
from distsched.search.classic.sequencing import colony as hybrid
from distsched.search.classic.sequencing.tabu import TabuSearcher
from distsched.search.classic.trading.fitting import Fitter
from distsched.search.classic.trading.memory import blank_table
from distsched.search.classic.trading.trade_group import TradeGroup
from distsched.search.classic.trading.trades import anneal
from distsched.search.core.budget import Budget, allow, ring
from distsched.search.core.chance import stream
from distsched.search.paper import colony as paper


class Factory:
    def __init__(self, settings: Settings, slot: int) -> None:
        self._settings = settings
        self._holdings = Holdings()
        self._stream = stream(settings.seed, slot)
        self._paper_colony: paper.Colony | None = None
        self._colony: hybrid.Colony | None = None
        self._job_sets = blank_table(slot)
        self._plant = PlantFactory(self._stream)

    def work(self, task: Task, budget: Budget) -> Proposal:
        task = self._holdings.complete(task)
        return self._holdings.keep(self._search(task, self._holdings.problem, budget))

    def _search(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        routes = problem.routes
        if self._settings.algorithm != "hybrid":
            return self._iterate(task, problem, budget)
        if problem.plant:
            return self._plant.work(task, problem, budget)
        if len(task.factories) == 1:
            return self._sequence(task, routes, budget)
        return self._trade(task, routes, budget)

    def _iterate(self, task: Task, problem: Problem, budget: Budget) -> Proposal:
        settings, routes, colony = self._settings, problem.routes, self._paper_colony
        if colony is None or not np.array_equal(colony.shop.routes.job, routes.job):
            colony = paper.Colony(routes, settings.algorithm, settings.parameters, self._stream)
            self._paper_colony = colony
        done = 0
        while done < task.iterations and colony.iterate(budget):
            done += 1
        if problem.plant:
            timed = self._plant.time_tour(task, problem, colony.start, budget)
            return Proposal(timetable=timed.to_arrow(), iterations=done)
        return Proposal(timetable=_own_timetable(task, routes, colony.start), iterations=done)

    def _sequence(self, task: Task, routes: Routes, budget: Budget) -> Proposal:
        if self._colony is None or not np.array_equal(self._colony.routes.job, routes.job):
            self._colony = hybrid.Colony(routes, self._stream)
        colony = self._colony
        if task.timetable is None:
            return Proposal(timetable=_own_timetable(task, routes, colony.build(budget).start))
        colony.budget_left = 1 - task.progress
        for found in map(Timetable.from_arrow, task.elite):
            colony.learn(hybrid.Trail(found.makespan(routes), found.start))
        best, new = colony.search(
            Timetable.from_arrow(task.timetable).start, int(task.bound), budget
        )
        new = sorted(new, key=lambda trail: trail.makespan)[:3]
        return Proposal(
            timetable=_own_timetable(task, routes, best.start),
            elite=tuple(_own_timetable(task, routes, trail.start) for trail in new),
        )

    def _trade(self, task: Task, routes: Routes, budget: Budget) -> Proposal:
        given = Timetable.from_arrow(task.timetable)
        bound = int(task.bound)
        group = TradeGroup.of(routes, given, task.factories, bound, self._job_sets)
        searcher = TabuSearcher.of(routes, self._stream, budget)
        anneal(group, searcher, Fitter.of(routes, searcher.graph), task.temperature, bound)
        current, best = (
            plans.timetable(routes, searcher.graph, task.factories).to_arrow()
            for plans in (group.current, group.best)
        )
        return Proposal(timetable=current, best=best)


def _own_timetable(task: Task, routes: Routes, start: Ints) -> pa.Table:
    route = np.arange(len(routes.job))
    return Timetable.of(routes, route, np.full_like(route, task.factories[0]), start).to_arrow()


class FactoryHost:
    """The factories that live in one process. Threads may work on different slots at once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._factories: dict[int, Factory] = {}
        self._budgets: dict[int, Budget] = {}
        self._halted = False

    def work(self, task: Task) -> Proposal:
        began = time.perf_counter()
        if task.slot not in self._factories:
            self._factories[task.slot] = Factory(self._settings, task.slot)
        with allow(task.work, task.seconds) as budget:
            self._budgets[task.slot] = budget
            if self._halted:
                ring(budget)
            proposal = self._factories[task.slot].work(task, budget)
        return replace(proposal, seconds=time.perf_counter() - began)

    def halt(self) -> None:
        """Cut short the work in hand, and any that follows."""
        self._halted = True
        for budget in list(self._budgets.values()):
            ring(budget)
