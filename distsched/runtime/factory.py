"""A factory: it owns its jobs, its colony, its random stream and its best schedule."""

import time

import numpy as np

from distsched.model.routes import Routes
from distsched.model.settings import Settings
from distsched.model.timetable import Timetable
from distsched.runtime.messages import Proposal, Task
from distsched.search.budget import UNLIMITED, Budget, allow, ring
from distsched.search.chance import stream
from distsched.search.paper.colony import Colony


class Factory:
    def __init__(self, settings: Settings, seat: int) -> None:
        self._settings = settings
        self._stream = stream(settings.seed, seat)
        self._colony: Colony | None = None

    def work(self, task: Task, budget: Budget) -> Proposal:
        began = time.perf_counter()
        routes = Routes.from_arrow(task.routes)
        if self._colony is None:
            self._colony = Colony(
                routes, self._settings.algorithm, self._settings.parameters, self._stream
            )
        done = 0
        while done < task.work and self._colony.iterate(budget):
            done += 1
        route = np.arange(len(routes.job))
        table = Timetable(
            route, np.full_like(route, task.factories[0]), routes.first, self._colony.start
        )
        return Proposal(
            timetable=table.to_arrow(), iterations=done, seconds=time.perf_counter() - began
        )


class FactoryHost:
    """The factories that live in one process. Threads may work on different seats at once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._factories: dict[int, Factory] = {}
        self._budgets: dict[int, Budget] = {}
        self._halted = False

    def work(self, task: Task) -> Proposal:
        if task.seat not in self._factories:
            self._factories[task.seat] = Factory(self._settings, task.seat)
        work = task.work if self._settings.algorithm == "hybrid" else UNLIMITED
        with allow(work, task.seconds) as budget:
            self._budgets[task.seat] = budget
            if self._halted:
                ring(budget)
            return self._factories[task.seat].work(task, budget)

    def halt(self) -> None:
        """Cut short the work in hand, and any that follows."""
        self._halted = True
        for budget in list(self._budgets.values()):
            ring(budget)
