"""Which jobs may go to another factory together, where components can travel."""

import numpy as np

from distsched.model.arrays.ties import NONE
from distsched.search.core.arrays import Indices
from distsched.search.plant.planner import Planner

ALONE, WITH_COMPONENTS = 0.3, 0.3
"""How often a job goes alone, and with its components. Otherwise its whole assembly goes."""


class Relocations:
    def __init__(self, planner: Planner, random: np.random.Generator) -> None:
        routes, ties = planner.problem.routes, planner.problem.ties
        assert ties
        self._planner, self._random, self._travel = planner, random, ties.travel
        self._supplies = ties.supplies(routes.job.repeat(routes.lengths))

    def draw(self, placed: Indices, mover: int, factory: int) -> tuple[Indices, Indices] | None:
        """Some of a plan's placements, among them the `mover`, and those that they have in another
        factory. None if they cannot go there, or would be out of reach of the others."""
        planner, (component, parent, _) = self._planner, self._supplies
        placements, kind = planner.placements, self._random.random()
        kin = placed[planner.assemblies[placed] == planner.assemblies[mover]]
        jobs, where = placements["job"][kin], placements["factory"][kin]
        own = np.isin(component, jobs)
        component, parent = (jobs.searchsorted(each[own]) for each in (component, parent))
        goes = (kin == mover) | (kind > ALONE + WITH_COMPONENTS)
        while kind > ALONE and (goes[parent] & ~goes[component]).any():
            goes[component[goes[parent]]] = True
        goes &= where != factory
        where[goes] = factory
        new = planner.find(jobs[goes], factory).clip(max=len(placements) - 1)
        exist = (placements["job"][new] == jobs[goes]) & (placements["factory"][new] == factory)
        is_apart = self._travel[where[component], where[parent]] == NONE
        return (kin[goes], new) if exist.all() and not is_apart.any() else None
