"""One factory's colony, running `as`, `acs` or `maco`."""

from dataclasses import asdict

import numpy as np

from distsched.model.errors import InputError
from distsched.model.input.routes import Routes
from distsched.model.input.settings import Parameters
from distsched.model.ragged import Ints
from distsched.search.core.budget import Budget
from distsched.search.core.chance import Stream
from distsched.search.paper.ants import (
    FAINTEST,
    Ants,
    Trails,
    blend_tour,
    build_tours,
    evaporate_and_lay,
)
from distsched.search.paper.insertion import fill_idle_intervals
from distsched.search.paper.tours import TourShop, shortest_first, time_tour, time_tours

ANT_SYSTEM = {"alpha": 0.8, "beta": 0.2, "rho": 0.7, "deposit": 1.0}
COLONY_SYSTEM = {"alpha": 1.0, "beta": 1.0, "rho": 0.7, "epsilon": 0.7, "q0": 0.8, "deposit": 1.0}

MAX_FACTORY_OPERATIONS = 5_000
MAX_CELLS = 100_000_000


class PaperColony:
    """`start` and `makespan` are the best schedule so far.

    Until an iteration has ended, that is the tour that always takes the shortest operation.
    """

    def __init__(
        self, routes: Routes, algorithm: str, parameters: Parameters, state: Stream
    ) -> None:
        given = {name: value for name, value in asdict(parameters).items() if value is not None}
        self.algorithm, self.state = algorithm, state
        self.values = (ANT_SYSTEM if algorithm == "as" else COLONY_SYSTEM) | given
        self.shop = TourShop.of(routes)
        self.start = np.zeros_like(routes.duration)
        self.best_tour = shortest_first(routes)
        self.makespan = self.best_length = time_tour(self.shop, self.best_tour, self.start)
        self.iterations = 0
        self.trails = self._fresh_trails()
        jobs, ants = len(routes.job), parameters.ants or len(routes.job)
        self.ants = Ants(
            np.empty((ants, len(self.start)), np.int64),
            np.empty((ants, jobs), np.uint32),
            np.empty(ants, np.int64),
            np.empty(jobs),
        )

    def iterate(self, budget: Budget) -> bool:
        """Run one iteration. False if the budget ended first."""
        tours = self.ants.tours
        first_job = self.iterations * len(tours) % len(self.shop.routes.job)
        if not build_tours(self.shop, self.trails, self.ants, first_job, self.state, budget):
            return False
        start = np.empty_like(self.start)
        lengths = np.empty(len(tours), np.int64)
        time_tours(self.shop, tours, start, lengths)
        tour = tours[lengths.argmin()]
        length = time_tour(self.shop, tour, start)
        if length < self.best_length or not self.iterations:
            self.best_tour, self.best_length = tour.copy(), length
        self.lay_pheromone(lengths)
        if self.algorithm == "maco":
            length = fill_idle_intervals(self.shop, start)
        if length < self.makespan or not self.iterations:
            self.start, self.makespan = start, length
        self.iterations += 1
        return True

    def lay_pheromone(self, lengths: Ints) -> None:
        """The update after an iteration whose tours had these makespans (equation 5)."""
        deposit = self.values["deposit"]
        if self.algorithm == "as":
            evaporate_and_lay(self.trails, self.ants.tours, deposit / np.maximum(lengths, 1))
        else:
            epsilon = float(self.values["epsilon"])
            added = epsilon * deposit / max(self.best_length, 1)
            blend_tour(self.trails, self.best_tour, 1 - epsilon, added)

    def _fresh_trails(self) -> Trails:
        duration, values = self.shop.routes.duration, self.values
        size, alpha = len(duration), float(values["alpha"])
        least = duration[duration > 0].min() if duration.any() else 1
        tau0 = float(values.get("tau0") or 1 / (size * max(self.best_length, 1)))
        tau = np.full((size, size), tau0)
        pull = tau if alpha == 1 else np.full((size, size), max(tau0**alpha, FAINTEST))
        # Only ratios of weights count, so durations are measured in the least one.
        appeal = (least / np.maximum(duration, least)) ** values["beta"]
        system = self.algorithm != "as"
        q0 = float(values["q0"]) if system else 0.0
        return Trails(tau, pull, appeal, alpha, float(values["rho"]), q0, tau0, system)


def check_size(operations: Ints, parameters: Parameters) -> None:
    """Refuse factories, given by their numbers of operations, whose tables would be too large."""
    cells = int((operations * (operations + (parameters.ants or 0))).sum())
    if operations.max() > MAX_FACTORY_OPERATIONS or cells > MAX_CELLS:
        raise InputError(
            "The paper's algorithms keep a table of operations × (operations + ants) in each "
            f"factory. They take {MAX_FACTORY_OPERATIONS:,} operations in a factory and "
            f"{MAX_CELLS:,} cells in all, and this run has {operations.max():,} and {cells:,}. "
            "Use --algorithm hybrid, which has no such limit."
        )
