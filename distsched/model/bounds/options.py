"""Every way in which each job can be made, and how early and late its work can lie."""

from typing import Any

import numpy as np
import numpy.typing as npt

from distsched.model.arrays.problem import WholePlant
from distsched.model.arrays.symmetry import like_factories
from distsched.model.bounds.classic import runs
from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.ragged import Floats, Ints, offsets, owners, spans
from distsched.model.time.working_time import WorkingTime

MAX_OPTIONS = 600_000
"""The limit on `Options`. If unlike factories would pass it, all factories count as one."""
MAX_TIMED_STEPS = 300
"""Later steps of a route are timed as if nothing closed."""


class Pools:
    """A pool is one machine in all factories of a group, with all their stations."""

    def __init__(self, plant: WholePlant, group: Ints, time: WorkingTime) -> None:
        centres = plant.centres
        self._keys, pool = np.unique(
            (group[centres.factory] << 32) + centres.machine, return_inverse=True
        )
        self.count, centre = len(self._keys), owners(centres.first)
        order = np.lexsort((centres.ready, pool[centre]))
        self.station_pool, self.station_ready = pool[centre[order]], centres.ready[order]
        self.station_calendar = centres.station_calendar[order]
        self.first = first = runs(self.station_pool)
        self.ready = self.station_ready[first]
        self.unlimited = np.bincount(pool, centres.unlimited) > 0

        def shared(calendars: Ints, otherwise: Ints | int) -> Ints:
            least = np.minimum.reduceat(calendars, first)
            return np.where(least == np.maximum.reduceat(calendars, first), least, otherwise)

        self.mixed = shared(self.station_calendar, -1) < 0
        machines = shared(centres.calendar[centre[order]], time.always)
        self.calendar = shared(self.station_calendar, machines)
        """One that is open whenever any of the pool's stations is."""

    def find(self, group: Ints, machine: Ints) -> Ints:
        return self._keys.searchsorted((group << 32) + machine)


class Options:
    """A *way* is a route in a group of like factories, and an *option* a mode of one of its steps.

    Jobs have runs of ways, ways of steps, and steps of options.
    """

    def __init__(self, routes: Routes, plant: WholePlant, factories: int) -> None:
        modes, self.time = plant.modes, WorkingTime(plant.calendars)
        group, self.route, place = _ways(routes, plant, factories)
        self.pools = Pools(plant, group, self.time)
        operations = routes.operations(self.route)
        mode = modes.of_operations(operations)
        self._ways = runs(routes.job[self.route])
        self._steps = offsets(routes.lengths[self.route])
        self._options = offsets(np.diff(modes.first)[operations])
        self._job = owners(np.append(self._ways, len(self.route)))
        self._way, self._step = owners(self._steps), owners(self._options)
        self.pool = self.pools.find(place[self._way[self._step]], modes.machine[mode])
        self.duration, self._wait = modes.duration[mode], modes.wait[mode]

        self.operation, self._earliest = operations[self._step], modes.earliest[operations]
        shortest = np.minimum.reduceat(self.duration + self._wait, self._options[:-1])
        since_release = self._so_far(shortest)
        whole = since_release[self._steps[1:] - 1] + routes.shipping[self.route]
        head = routes.release[self.route][self._way] + since_release - shortest
        delay = self._delays(head, shortest)
        held_up = self._so_far(delay)
        self.head = np.maximum(head + held_up - delay, self._earliest)[self._step]
        self.tail = (whole[self._way] - since_release)[self._step] + self._wait
        self.alone = routes.release[self.route] + whole + held_up[self._steps[1:] - 1]
        """Each way's delivery if there were no other job."""

    def first_starts(self) -> Ints:
        """Each option's earliest start, given its job's earlier steps and its machine's hours."""
        calendar, time = self.pools.calendar[self.pool], self.time
        opens = time.worked(calendar, np.maximum(self.head, self.pools.ready[self.pool]))
        return np.where(self.duration > 0, time.start(calendar, opens), self.head)

    def least(self, values: npt.NDArray[Any]) -> npt.NDArray[Any]:
        """For each job, the least of its ways' values."""
        return np.minimum.reduceat(values, self._ways)

    def cheapest(self, prices: Floats) -> tuple[Floats, Floats]:
        """What each job costs at these prices per tick of work, and each pool's load then."""
        price = prices[self.pool] * self.duration
        steps = np.minimum.reduceat(price, self._options[:-1])
        ways = np.add.reduceat(steps, self._steps[:-1])
        jobs = self.least(ways)
        share = _shares(ways == jobs[self._job], self._job)[self._way][self._step]
        share *= _shares(price == steps[self._step], self._step)
        return jobs, np.bincount(self.pool, share * self.duration, self.pools.count).astype(float)

    def _so_far(self, values: Ints) -> Ints:
        """For each step, the sum over its way up to and including itself."""
        total = np.cumsum(values)
        return total - (total - values)[self._steps[:-1]][self._way]

    def _delays(self, head: Ints, shortest: Ints) -> Ints:
        """How much longer than its shortest each step takes, for its material or its machine."""
        delay, late = np.zeros_like(head), np.zeros_like(self.route)
        if not (self.time.calendars.closes or self.pools.ready.any() or self._earliest.any()):
            return delay
        lengths = np.diff(self._steps)
        for position in range(min(lengths.max(), MAX_TIMED_STEPS)):
            way = np.flatnonzero(lengths > position)
            step = self._steps[way] + position
            counts = self._options[step + 1] - self._options[step]
            option = spans(self._options[step], self._options[step + 1])
            ready, pool = np.repeat(head[step] + late[way], counts), self.pool[option]
            calendar, duration = self.pools.calendar[pool], self.duration[option]
            begin = np.maximum(ready, np.repeat(self._earliest[step], counts))
            work = self.time.worked(calendar, np.maximum(begin, self.pools.ready[pool])) + duration
            taken = np.where(duration > 0, self.time.end(calendar, work), begin) - ready
            taken = np.minimum.reduceat(taken + self._wait[option], offsets(counts)[:-1])
            delay[step] = taken - shortest[step]
            late[way] += delay[step]
        return delay


def _ways(routes: Routes, plant: WholePlant, factories: int) -> tuple[Ints, Ints, Ints]:
    """Each factory's group, and each way's route and group."""
    group = like_factories(routes, plant, factories)
    groups, anywhere = np.unique(group[plant.centres.factory]), routes.factory == ANYWHERE
    modes = int(np.diff(plant.modes.first[routes.first])[anywhere].sum())
    if modes * (len(groups) - 1) > MAX_OPTIONS:
        return np.zeros_like(group), np.arange(len(anywhere)), np.zeros_like(routes.job)
    route = np.repeat(np.arange(len(anywhere)), np.where(anywhere, len(groups), 1))
    place = routes.factory[route]
    place[anywhere[route]] = np.tile(groups, anywhere.sum())
    own = ((routes.job << 32) + routes.factory)[~anywhere]
    kept = ~(anywhere[route] & np.isin((routes.job[route] << 32) + place, own))
    return group, route[kept], place[kept]


def _shares(chosen: npt.NDArray[np.bool_], owner: Ints) -> Floats:
    """Equal parts for each owner's chosen entries."""
    return chosen / np.bincount(owner, chosen)[owner]
