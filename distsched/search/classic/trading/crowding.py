"""How much a factory's jobs get in each other's way: a score that needs no schedule.

Time is cut into stages. Each operation lays a bump of demand on its machine, round the stage that
it has in its job, and the wider the longer its job can wait. A factory is slow if a machine's
demand has high *peaks*, or stays above its pace for so long that a *backlog* builds up.

The constants were fitted to the makespans that tabu search finds on generated instances. Only
arithmetic and square roots are used, so any processor gives the same score.
"""

from math import hypot, sqrt
from typing import NamedTuple, Self, cast

import numpy as np
import numpy.typing as npt

from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.ragged import Ints
from distsched.search.core.arrays import Indices
from distsched.search.core.compiler import i64, inlined, kernel, u64, view

Reals = npt.NDArray[np.floating]
"""Floats of 32 or of 64 bits."""

STAGES = 16
PACE = 0.79
"""The demand that a machine keeps up with. At 1, it is busy all the time."""

# NumPy's types, since Numba would compile `score` anew for each set of Python constants.
NO_ROUTE = i64(-1)
COMMIT, PREVIEW = cast(bool, np.True_), cast(bool, np.False_)


class Trade(NamedTuple):
    """A job goes from factory A to B, and another may come back: their routes in each, or -1."""

    leaves_a: int
    enters_b: int
    leaves_b: int
    enters_a: int


class Crowding(NamedTuple):
    first: Ints
    machine: Indices
    bumps: Reals
    """The demand that each operation lays on its machine, by stage."""
    demand: Reals
    """The sum of those bumps, by factory, machine and stage."""
    strain: Reals
    """By factory and machine: high powers of the peaks and of the backlog."""
    total: Reals
    """The sums of the two strains over each factory's machines."""
    draft: Reals
    drafted: npt.NDArray[np.bool_]
    """Whether the trade on preview touches each machine. If so, `draft` has its new demand."""

    @classmethod
    def of(cls, routes: Routes, factories: int, bound: int) -> Self:
        names, machine = np.unique(routes.machine, return_inverse=True)
        machines, jobs = len(names), len(np.unique(routes.job))
        load = routes.duration.sum() / len(routes.job) * jobs / machines / factories
        makespan = max(1.07 * hypot(load, routes.alone().mean()), bound, 1)  # a rough guess
        idle = np.array(_strain(np.zeros(STAGES, np.float32)))
        return cls(
            routes.first,
            machine.astype(np.uint32),
            _bumps(routes, makespan),
            np.zeros((factories, machines, STAGES), np.float32),
            np.tile(idle, (factories, machines, 1)),
            np.tile(idle * machines, (factories, 1)),
            np.zeros((machines, STAGES), np.float32),
            np.zeros(machines, np.bool_),
        )


def _bumps(routes: Routes, makespan: float) -> Reals:
    """Work weighs more in a long job, which cannot give way."""
    length = np.maximum(np.repeat(routes.alone(), routes.lengths), 1)
    stage = (routes.heads() + routes.duration / 2) / length
    haste = np.minimum(length / (1.15 * makespan), 1)
    width = 0.06 + 0.75 * np.sqrt(stage * np.abs(1 - stage)) * (1 - haste)
    weight = 1 + 2.3 * np.square(np.square(haste))
    area = STAGES * np.minimum(routes.duration / makespan, 2) * weight / weight.mean()
    bumps = np.zeros((len(stage), STAGES), np.float32)
    _spread(STAGES * stage - 0.5, STAGES * width, area, bumps)
    return bumps


@kernel
def _spread(middle: Reals, width: Reals, area: Reals, bumps: Reals) -> None:
    for operation in range(len(bumps)):
        total = 0.0
        for stage in range(STAGES):
            off = (stage - middle[operation]) / width[operation]
            bumps[operation, stage] = max(1 - off * off, 0) ** 2
            total += bumps[operation, stage]
        for stage in range(STAGES):
            bumps[operation, stage] *= area[operation] / total


@kernel
def score(crowding: Crowding, factory: int, leaves: int, enters: int, commit: bool) -> float:
    """A factory's score without one route and with another; either may be `NO_ROUTE`.

    One per cent more in the makespan goes with about 0.01 more in the score.
    """
    machine, draft, drafted = crowding.machine, crowding.draft, crowding.drafted
    row = u64(factory)
    for route, sign in ((leaves, np.float32(-1)), (enters, np.float32(1))):
        for operation in _operations(crowding, route):
            own = machine[operation]
            before = draft[own] if drafted[own] else crowding.demand[row, own]
            for stage in range(STAGES):
                draft[own, stage] = before[stage] + sign * crowding.bumps[operation, stage]
            drafted[own] = True
    peaks, backlogs = crowding.total[row, 0], crowding.total[row, 1]
    for route in (leaves, enters):
        for operation in _operations(crowding, route):
            own = machine[operation]
            if drafted[own]:
                drafted[own] = False
                peak, backlog = _strain(draft[own])
                peaks += peak - crowding.strain[row, own, 0]
                backlogs += backlog - crowding.strain[row, own, 1]
                if commit:
                    crowding.strain[row, own, 0], crowding.strain[row, own, 1] = peak, backlog
                    for stage in range(STAGES):
                        crowding.demand[row, own, stage] = draft[own, stage]
    if commit:
        crowding.total[row, 0], crowding.total[row, 1] = peaks, backlogs
    peak = sqrt(sqrt(max(peaks, 0) / len(draft) / STAGES))
    backlog = sqrt(sqrt(sqrt(sqrt(max(backlogs, 0) / len(draft)))))
    return 0.35 * peak + 0.65 * backlog


@inlined
def _strain(demand: Reals) -> tuple[float, float]:
    peaks = backlog = worst = np.float32(0)
    for stage in range(STAGES):
        peaks += demand[stage] ** 4
        backlog = max(backlog + (demand[stage] - np.float32(PACE)), np.float32(0))
        worst = max(worst, backlog)
    return float(peaks), (0.5 + min(float(worst) / STAGES, 2)) ** 16


@inlined
def crowded(one: float, other: float) -> float:
    """How crowded a pair of factories with these scores is."""
    return pair_score(one, other, 0.375)


@inlined
def pair_score(one: float, other: float, share: float) -> float:
    """One score for two: mostly the greater, with a `share` of the lesser.

    Slack past a tenth counts for nothing, or no job would ever go to an idle factory.
    """
    greater = max(one, other)
    return (1 - share) * greater + share * max(min(one, other), 0.9 * greater)


@view
def _operations(crowding: Crowding, route: int) -> range:
    """A route's operations. `NO_ROUTE` has none, since its "first" is past the end."""
    return range(u64(crowding.first[route]), u64(crowding.first[route + 1]))


@inlined
def trade_of(routes: Routes, a: int, b: int, leaves_a: int, leaves_b: int) -> Trade:
    """The trade of these routes between two factories. If it cannot be, `enters_b` is -1."""
    enters_a = -1 if leaves_b < 0 else _route_in(routes, leaves_b, a)
    enters_b = -1 if enters_a < 0 <= leaves_b else _route_in(routes, leaves_a, b)
    return Trade(leaves_a, enters_b, leaves_b, enters_a)


@inlined
def _route_in(routes: Routes, route: int, factory: int) -> int:
    """The route that this route's job takes in a factory, or -1."""
    job, found = routes.job[route], -1
    while route > 0 and routes.job[route - 1] == job:
        route -= 1
    while route < len(routes.job) and routes.job[route] == job:
        if routes.factory[route] == factory or routes.factory[route] == ANYWHERE:
            found = route
        route += 1
    return found
