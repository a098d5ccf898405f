"""The paper's colony in plain Python, on lists: the yardstick for the compiled one."""

import random
from itertools import pairwise

from distsched.model.input.routes import Routes
from distsched.search.paper.colony import ANT_SYSTEM, COLONY_SYSTEM


class PlainColony:
    """`as` or `acs` with the default parameters, for routes with no release or shipping times."""

    def __init__(self, routes: Routes, algorithm: str, tau0: float) -> None:
        self.system, self.tau0 = algorithm == "acs", tau0
        self.values = COLONY_SYSTEM if self.system else ANT_SYSTEM
        self.firsts, self.lasts = routes.first[:-1].tolist(), set(routes.last.tolist())
        self.job = routes.job.repeat(routes.lengths).tolist()
        self.machine, self.duration = routes.machine.tolist(), routes.duration.tolist()
        self.tau = [[tau0] * len(self.job) for _ in self.job]
        self.best: tuple[float, list[int]] = (float("inf"), [])

    def iterate(self) -> None:
        rho = self.values["rho"]
        ants = [([], list(self.firsts)) for _ in self.firsts]
        for place, (tour, due) in enumerate(ants):
            self.visit(tour, due, place)
        for _ in range(len(self.job) - 1):
            for tour, due in ants:
                row = self.tau[tour[-1]]
                self.visit(tour, due, self.choose(row, due))
                if self.system:
                    row[tour[-1]] = (1 - rho) * row[tour[-1]] + rho * self.tau0
        tours = [(self.makespan(tour), tour) for tour, _ in ants]
        self.best = min(self.best, *tours)
        if self.system:
            epsilon, (length, tour) = self.values["epsilon"], self.best
            for a, b in pairwise(tour):
                self.tau[a][b] = (1 - epsilon) * self.tau[a][b] + epsilon / length
        else:
            self.tau = [[(1 - rho) * tau for tau in row] for row in self.tau]
            for length, tour in tours:
                for a, b in pairwise(tour):
                    self.tau[a][b] += 1 / length

    def choose(self, row: list[float], due: list[int]) -> int:
        alpha, beta, duration = self.values["alpha"], self.values["beta"], self.duration
        weights = [row[s] ** alpha * (1 / duration[s]) ** beta for s in due]
        if self.system and random.random() < self.values["q0"]:
            return weights.index(max(weights))
        return random.choices(range(len(due)), weights)[0]

    def visit(self, tour: list[int], due: list[int], place: int) -> None:
        tour.append(due[place])
        if due[place] in self.lasts:
            del due[place]
        else:
            due[place] += 1

    def makespan(self, tour: list[int]) -> int:
        jobs: dict[int, int] = {}
        machines: dict[int, int] = {}
        for operation in tour:
            job, machine = self.job[operation], self.machine[operation]
            start = max(jobs.get(job, 0), machines.get(machine, 0))
            jobs[job] = machines[machine] = start + self.duration[operation]
        return max(jobs.values())
