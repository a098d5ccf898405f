"""The ants' steps and the pheromone updates (section 5.1)."""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Floats, Ints
from distsched.search.core.budget import Budget, spent
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import i64, inlined, kernel
from distsched.search.paper.tours import TourShop

FAINTEST = 1e-150
"""Evaporation stops here. Numbers near zero are slow, and zero leaves an ant no choice."""


class Trails(NamedTuple):
    """The pheromone on every edge between two operations, and the rules that it follows."""

    tau: Floats
    pull: Floats
    """τ^α, kept beside τ so that a step takes no power. The same array when α is 1."""
    appeal: Floats
    """(1 / duration)^β of each operation."""
    alpha: float
    rho: float
    q0: float
    tau0: float
    local: bool
    """Whether each step wears the edge that it takes, as in the Ant Colony System."""


class Ants(NamedTuple):
    """The ants' tours as they grow, with a row for each ant."""

    tours: Ints
    due: npt.NDArray[np.uint32]
    """V: the next operation of each unfinished job. The first `open[ant]` are in use."""
    open: Ints
    sums: Floats
    """Room for the running sums of one step's weights."""


@inlined
def choose(trails: Trails, at: int, due: np.ndarray, sums: Floats, state: Stream) -> int:
    """The place in `due` of the operation that an ant takes next (equations 2 and 3)."""
    pull, appeal = trails.pull[at], trails.appeal
    if trails.q0 > 0 and uniform(state) < trails.q0:
        # Positive floats order as their bits do, and integer maxima need no branches.
        most = i64(0)
        for place in range(len(due)):
            sums[place] = pull[due[place]] * appeal[due[place]]
            most = max(most, _bits(sums[place]))
        place = 0
        while _bits(sums[place]) != most:
            place += 1
        return place
    total = 0.0
    for place in range(len(due)):
        total += pull[due[place]] * appeal[due[place]]
        sums[place] = total
    mark = uniform(state) * total
    passed = 0
    for place in range(len(due) - 1):
        passed += sums[place] <= mark
    return passed


@inlined
def _bits(weight: float) -> int:
    return i64(np.float64(weight).view(np.int64))


@kernel
def build_tours(
    shop: TourShop, trails: Trails, ants: Ants, first_job: int, state: Stream, budget: Budget
) -> bool:
    """Let the ants take one step each in turn (Listing 1). False if the budget ended first."""
    jobs = len(shop.routes.job)
    for ant in range(len(ants.tours)):
        for job in range(jobs):
            ants.due[ant, job] = shop.routes.first[job]
        ants.open[ant] = jobs
        _visit(shop, ants, ant, 0, (first_job + ant) % jobs)
    for step in range(1, ants.tours.shape[1]):
        if spent(budget):
            return False
        for ant in range(len(ants.tours)):
            at = ants.tours[ant, step - 1]
            place = choose(trails, at, ants.due[ant, : ants.open[ant]], ants.sums, state)
            _visit(shop, ants, ant, step, place)
            if trails.local:
                blend(trails, at, ants.tours[ant, step], 1 - trails.rho, trails.rho * trails.tau0)
    return True


@inlined
def _visit(shop: TourShop, ants: Ants, ant: int, step: int, place: int) -> None:
    operation = i64(ants.due[ant, place])
    ants.tours[ant, step] = operation
    if operation + 1 < shop.routes.first[shop.route[operation] + 1]:
        ants.due[ant, place] = operation + 1
    else:
        ants.open[ant] -= 1
        for later in range(place, ants.open[ant]):
            ants.due[ant, later] = ants.due[ant, later + 1]


@inlined
def blend(trails: Trails, a: int, b: int, kept: float, added: float) -> None:
    """τ ← kept · τ + added, on one edge."""
    trails.tau[a, b] = kept * trails.tau[a, b] + added
    if trails.alpha != 1:
        trails.pull[a, b] = max(trails.tau[a, b] ** trails.alpha, FAINTEST)


@kernel
def blend_tour(trails: Trails, tour: Ints, kept: float, added: float) -> None:
    for step in range(1, len(tour)):
        blend(trails, tour[step - 1], tour[step], kept, added)


@kernel
def evaporate_and_lay(trails: Trails, tours: Ints, amounts: Floats) -> None:
    """The update of the Ant System."""
    _fade(trails.tau, 1 - trails.rho)
    if trails.alpha != 1:
        _fade(trails.pull, (1 - trails.rho) ** trails.alpha)
    for ant in range(len(tours)):
        blend_tour(trails, tours[ant], 1.0, amounts[ant])


@kernel
def _fade(table: Floats, kept: float) -> None:
    for a in range(table.shape[0]):
        for b in range(table.shape[1]):
            table[a, b] = max(kept * table[a, b], FAINTEST)
