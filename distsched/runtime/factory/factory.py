"""A factory: it owns its jobs, its colony, its random stream and what it has learned."""

import time
from dataclasses import replace

from distsched.model.input.settings import Settings
from distsched.runtime.factory.classic import ClassicFactory
from distsched.runtime.factory.paper import PaperFactory
from distsched.runtime.factory.plant import PlantFactory
from distsched.runtime.holdings import Holdings
from distsched.runtime.messages import Proposal, Task
from distsched.search.core.budget import Budget, allow, ring
from distsched.search.core.chance import stream


class Factory:
    """One slot's worker. It keeps its jobs between tasks, and runs the search that they need."""

    def __init__(self, settings: Settings, slot: int) -> None:
        self._holdings, state = Holdings(), stream(settings.seed, slot)
        self._paper = None if settings.algorithm == "hybrid" else PaperFactory(state, settings)
        self._plant, self._classic = PlantFactory(state), ClassicFactory(state, slot)

    def work(self, task: Task, budget: Budget) -> Proposal:
        task, problem = self._holdings.complete(task), self._holdings.problem
        search = self._paper or (self._plant if problem.plant else self._classic)
        search = self._plant if task.then else search
        return self._holdings.keep(search.work(task, problem, budget))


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
