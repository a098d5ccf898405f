"""Every way in which each job can be made."""

from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.arrays.problem import WholePlant
from distsched.model.arrays.symmetry import like_factories
from distsched.model.bounds.classic import runs
from distsched.model.bounds.pools import Pools
from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.ragged import Ints, offsets, owners
from distsched.model.time.working_time import WorkingTime

MAX_OPTIONS = 600_000
"""The limit on the options. If unlike factories would pass it, all factories count as one."""


class Margins(NamedTuple):
    """How early and how late work can lie."""

    head: Ints
    """Each option's earliest start."""
    tail: Ints
    """The least time from each option's end to the delivery of its job's `payer`."""
    alone: Ints
    """Each way's delivery if there were no other job than its components."""
    payer: Ints
    """For each job, itself, or one that it goes into and that cannot be delivered without it."""


class Ways:
    """A *way* is a route in a group of like factories, and an *option* a mode of one of its steps.

    Jobs have runs of ways, ways of steps, and steps of options. `ways`, `steps` and `options` say
    where each run begins, and `job`, `way` and `step` lead back.
    """

    def __init__(self, routes: Routes, plant: WholePlant, factories: int) -> None:
        modes, self.time = plant.modes, WorkingTime(plant.calendars)
        self.group, self.route, self.place = _ways(routes, plant, factories)
        self.pools = Pools(plant, self.group, self.time)
        self.operations = routes.operations(self.route)
        """Each step's operation."""
        self.mode = modes.of_operations(self.operations)
        self.ways = np.append(runs(routes.job[self.route]), len(self.route))
        self.steps = offsets(routes.lengths[self.route])
        self.options = offsets(np.diff(modes.first)[self.operations])
        self.job, self.way, self.step = map(owners, (self.ways, self.steps, self.options))
        self.pool = self.pools.find(self.place[self.way[self.step]], modes.machine[self.mode])
        self.duration, self.wait = modes.duration[self.mode], modes.wait[self.mode]
        self.earliest = modes.earliest[self.operations]

    def least(self, values: npt.NDArray[Any]) -> npt.NDArray[Any]:
        """For each job, the least of its ways' values."""
        return np.minimum.reduceat(values, self.ways[:-1])

    def opening(self, option: Ints, ready: Ints) -> tuple[Ints, Ints]:
        """Some options' calendars, and the working time in them before each can start."""
        pool = self.pool[option]
        calendar = self.pools.calendar[pool]
        return calendar, self.time.worked(calendar, np.maximum(ready, self.pools.ready[pool]))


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
