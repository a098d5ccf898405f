"""Balancing the machines' loads against their capacities, with no schedule.

A machine's *strain* is a high power of its load over what it can do by the end of the plan. Job
after job, again and again, goes to the factory and the modes that add the least strain.
"""

from typing import NamedTuple

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.ragged import Floats, Ints, owners
from distsched.model.time.calendars import ENDLESS
from distsched.model.time.working_time import WorkingTime
from distsched.search.core.arrays import Record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, kernel
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import run

MODES_PER_SECOND = 30_000_000
STAGES = 10
MOST_SWEEPS = 100
"""The most times that all jobs are placed again in one stage."""
MOST_SQUARINGS = 5
"""The power in the strain doubles with each stage, up to so many times."""
NOISE = 0.3
"""The random share added to a placement's strain, so that jobs can make way. It falls to 0."""
CHANGEOVER_SHARE = 0.4
"""The share of a machine's mean changeover that a good sequence spends on each operation."""


class Strain(NamedTuple):
    """What the strain of a job's modes is worked out from."""

    machine: Ints
    work: Floats
    """The working time of each mode, whose `machine` is given above."""
    share: Floats
    """By machine, the share of its capacity that one tick of work takes."""
    load: Floats
    squarings: int
    """The strain is load × share, squared so many times."""


class Loads:
    """The loads of a shop's machines: the plant's centres, and one for work that needs none."""

    def __init__(self, problem: Problem, shop: Shop) -> None:
        assert problem.plant
        _, _, centres, calendars, changeovers, _ = problem.plant
        self.shop, self._time, self._centres = shop, WorkingTime(calendars), centres
        self._never = calendars.never
        stations_from, centre = len(shop.nodes) - 1 - len(centres.ready), owners(centres.first)
        self.machine: Ints = np.append(centre, len(centres.machine))[
            shop.modes["first_station"] - stations_from
        ]
        """Each mode's machine."""
        self.stations: Floats = np.append(
            np.where(centres.unlimited, 1e6, np.diff(centres.first)), 1e6
        )
        rules = np.diff(changeovers.first)
        mean = np.bincount(
            owners(changeovers.first), changeovers.duration, len(rules)
        ) / rules.clip(1)
        self.work: Floats = (
            shop.modes["work"] + CHANGEOVER_SHARE * np.append(mean, 0)[shop.modes["matrix"]]
        )
        """Each mode's working time, with an allowance for changeovers."""
        self.options = np.flatnonzero(np.diff(shop.placements["job"], prepend=-1, append=-1))
        """Where each job's placements start, and where the last job's end."""
        self._begun = np.append(np.bincount(centre, shop.nodes["end"][stations_from:-1]), 0.0)
        """By machine, the working time that begun work has taken."""
        self._alone = np.zeros(len(shop.placements), np.int64)
        _time_alone(shop, self._alone)
        self.horizon = self._soonest = int(
            np.minimum.reduceat(self._alone, self.options[:-1]).max()
        )
        """When the plan could end."""

    def balance(self, seconds: float, state: Stream) -> Ints:
        """Each job's placement, within about so many seconds."""
        chosen, self.horizon = np.full(len(self.options) - 1, -1), self._soonest
        shop, load = self.shop, self._begun.copy()
        sweeps = int(np.clip(seconds * MODES_PER_SECOND / STAGES / len(self.work), 1, MOST_SWEEPS))
        for stage in range(STAGES):
            squarings = min(1 + stage, MOST_SQUARINGS)
            noise = NOISE * (1 - (stage + 1) / STAGES)
            own = np.minimum(self._alone / max(self.horizon, 1), 100) ** 2**squarings
            own[self._alone >= self._never] = 1e250
            share = 1 / (self.open_for(self.horizon) * self.stations)
            strain = Strain(self.machine, self.work, share, load, squarings)
            for _ in range(sweeps if stage else 1):
                _sweep(shop, strain, self.options, own, chosen, noise, state)
            self.horizon = max(self._finish(load), self._soonest)
        return chosen

    def open_for(self, horizon: int) -> Floats:
        """By machine, a station's mean working time until then: at least a little, to divide by."""
        first, calendar = self._centres.first, self._centres.station_calendar
        own = self._time.worked(calendar, np.full_like(calendar, min(horizon, self._never)))
        worked = np.append(np.add.reduceat(own, first[:-1], dtype=float) / np.diff(first), horizon)
        return np.asarray(np.maximum(worked, horizon / 1e4 + 1))

    def _finish(self, load: Floats) -> int:
        """When the last machine could be through its load."""
        low, high = 1, self._never
        while high > 1.002 * low + 1:
            middle = max(int((low * high) ** 0.5), low + 1)
            fits = (load <= self.open_for(middle) * self.stations).all()
            low, high = (low, middle) if fits else (middle, high)
        return high


@kernel
def _time_alone(shop: Shop, alone: Ints) -> None:
    """Each placement's delivery if it never queues."""
    for index, job in enumerate(shop.placements):
        time = job.release
        for node in shop.nodes[job.first : job.last + 1]:
            arrival, time = time, ENDLESS
            for mode in shop.modes[node.first_mode : node.stop_mode]:
                time = min(time, run(shop.windows, mode, arrival, 0, mode.work)[2])
        alone[index] = time + job.shipping


@kernel
def _sweep(
    shop: Shop,
    strain: Strain,
    options: Ints,
    own: Floats,
    chosen: Ints,
    noise: float,
    state: Stream,
) -> None:
    """Give each job in turn its best placement. Each has an `own` strain, from its length."""
    for job in range(len(chosen)):
        if chosen[job] >= 0:
            _book(shop, strain, shop.placements[chosen[job]], -1.0)
        least = np.inf
        for option in range(options[job], options[job + 1]):
            added = _choose_modes(shop, strain, shop.placements[option])
            added = (added + own[option]) * (1 + noise * uniform(state))
            if added < least or option == options[job]:
                chosen[job], least = option, added
        _book(shop, strain, shop.placements[chosen[job]], 1.0)


@inlined
def _choose_modes(shop: Shop, strain: Strain, job: Record) -> float:
    """Give each operation the mode that adds the least strain. Gives what they add in all."""
    (machine, work, share, load, squarings), total = strain, 0.0
    for node in shop.nodes[job.first : job.last + 1]:
        least, node.mode = np.inf, node.first_mode
        for mode in range(node.first_mode, node.stop_mode):
            before = load[machine[mode]] * share[machine[mode]]
            after = before + work[mode] * share[machine[mode]]
            for _ in range(squarings):
                before, after = before * before, after * after
            if after - before < least:
                least, node.mode = after - before, mode
        total += least
    return total


@inlined
def _book(shop: Shop, strain: Strain, job: Record, sign: float) -> None:
    """Add a job's work to the loads, or with a sign of -1, take it off."""
    for node in shop.nodes[job.first : job.last + 1]:
        strain.load[strain.machine[node.mode]] += sign * strain.work[node.mode]
