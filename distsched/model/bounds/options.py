"""The jobs' work: how early and how late it can lie, and what it draws on."""

import numpy as np
import numpy.typing as npt

from distsched.model.arrays.problem import WholePlant
from distsched.model.bounds.chains import chain_margins
from distsched.model.bounds.paths import Paths
from distsched.model.bounds.ways import Ways
from distsched.model.input.routes import Routes
from distsched.model.objective import MAKESPAN, NO_DUE, Objective
from distsched.model.ragged import Floats, Ints


class Options(Ways):
    """The ways, with their `Margins`. A *claim* is an option's work on one pool: on its machine,
    or for one of its needs."""

    def __init__(
        self, routes: Routes, plant: WholePlant, factories: int, objective: Objective = MAKESPAN
    ) -> None:
        """A component is its own payer only if it can cost something under the objective."""
        super().__init__(routes, plant, factories)
        if plant.ties:
            due, weight, _ = (column[self.route[self.ways[:-1]]] for column in plant.orders)
            pays = objective.summed & (weight > 0) & (objective.target(0 * due, due) != NO_DUE)
            margins = Paths(self, routes, plant.ties).margins(pays)
        else:
            margins = chain_margins(self, routes)
        self.head, self.tail, self.alone, self.payer = margins
        self._needy, self._needed = self.pools.needed(self.place[self.way[self.step]], self.mode)

    def claims(self) -> tuple[Ints, Ints]:
        """Each claim's option and pool."""
        option = np.append(np.arange(len(self.pool)), self._needy)
        return option, np.append(self.pool, self._needed)

    def first_starts(self) -> Ints:
        """Each option's earliest start, given what it follows and its machine's hours."""
        opens = self.time.start(*self.opening(np.arange(len(self.head)), self.head))
        return np.where(self.duration > 0, opens, self.head)

    def cheapest(self, prices: Floats) -> tuple[Floats, Floats]:
        """What each job costs at these prices per tick of work, and each pool's load then."""
        rate = prices[self.pool]
        np.add.at(rate, self._needy, prices[self._needed])
        price = rate * self.duration
        steps = np.minimum.reduceat(price, self.options[:-1])
        ways = np.add.reduceat(steps, self.steps[:-1])
        jobs = self.least(ways)
        share = _shares(ways == jobs[self.job], self.job)[self.way][self.step]
        work = share * _shares(price == steps[self.step], self.step) * self.duration
        load = np.bincount(self.pool, work, self.pools.count).astype(float)
        np.add.at(load, self._needed, work[self._needy])
        return jobs, load


def _shares(chosen: npt.NDArray[np.bool_], owner: Ints) -> Floats:
    """Equal parts for each owner's chosen entries."""
    return chosen / np.bincount(owner, chosen)[owner]
