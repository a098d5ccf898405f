"""A cheap score of how much a factory's jobs get in each other's way.

Two operations clash if they want one machine at about the same stage of their jobs. The score is
the sum of all clashes. A low one evens out the machines' loads, and also gives every machine
early, middle and late work.

It is all in whole numbers, so that any processor gives the same score.
"""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.routes import ANYWHERE, Ints, Routes
from distsched.search.compiler import inlined, kernel, u64, view
from distsched.search.hybrid.graph import Order

STAGES = 64
_TERM, _STAGE = np.arange(8), (np.arange(STAGES)[:, None] + 0.5) / STAGES
_WAVES = np.rint(
    32 * np.where(_TERM, 1.4 / np.maximum(_TERM, 1) ** 0.55, 1) * np.cos(np.pi * _TERM * _STAGE)
).astype(np.int64)
CLASH = _WAVES @ _WAVES.T
"""Between two stages. The constant wave stands for plain load, and the others for nearness."""

MOST_VISITS = 4
"""Of a job's visits to one machine, so many are compared with another job's."""


class Trade(NamedTuple):
    """A job goes from factory A to B, and another may come back: their routes in each, or -1."""

    leaves_a: int
    enters_b: int
    leaves_b: int
    enters_a: int


class Crowding(NamedTuple):
    first: Ints
    machine: Order
    stage: Order
    weight: Ints
    pressure: Ints
    """By factory, machine and stage: the clash that a unit of weight would meet there."""
    own: Ints
    """Each route's clash with itself. The last is 0, for route -1."""
    last_visit: Ints
    visit_before: Ints
    """Room to look up a route's operations by machine."""

    @classmethod
    def of(cls, routes: Routes, factories: int, bound: int) -> Self:
        """Work weighs more on a busy machine, and in a job so long that it can hardly wait."""
        machines, machine = np.unique(routes.machine, return_inverse=True)
        heads, duration = routes.heads(), routes.duration
        length = np.maximum(heads + duration + routes.tails(), 1)
        stage = np.minimum((heads + duration / 2) / length * STAGES, STAGES - 1)
        urgency = 1 + 2 * np.minimum(length / max(bound, 1), 1) ** 2
        weight = duration * urgency * np.bincount(machine, duration)[machine]
        crowding = cls(
            routes.first,
            machine.astype(np.uint32),
            stage.astype(np.uint32),
            np.rint(200 * weight / (weight.mean() or 1)).astype(np.int64),
            np.zeros((factories, len(machines), STAGES), np.int64),
            np.zeros(len(routes.job) + 1, np.int64),
            np.full(len(machines), -1),
            np.zeros_like(duration),
        )
        _fill_own(crowding)
        return crowding


@kernel
def add(crowding: Crowding, factory: int, route: int, sign: int) -> None:
    """Add a route to a factory, or with `sign` -1 take it out."""
    for operation in _operations(crowding, route):
        pressure = crowding.pressure[factory, crowding.machine[operation]]
        weight, clash = sign * crowding.weight[operation], CLASH[crowding.stage[operation]]
        for stage in range(STAGES):
            pressure[stage] += weight * clash[stage]


@kernel
def change(crowding: Crowding, a: int, b: int, trade: Trade) -> int:
    """What a trade would add to the score."""
    total = 0
    for factory, leaves, enters in (
        (a, trade.leaves_a, trade.enters_a),
        (b, trade.leaves_b, trade.enters_b),
    ):
        met = _met(crowding, factory, enters) - _met(crowding, factory, leaves)
        total += 2 * (met - _clash(crowding, leaves, enters))
        total += crowding.own[leaves] + crowding.own[enters]
    return total


@inlined
def _met(crowding: Crowding, factory: int, route: int) -> int:
    """A route's clash with all that is in a factory."""
    total = 0
    for operation in _operations(crowding, route):
        machine, stage = crowding.machine[operation], crowding.stage[operation]
        total += crowding.weight[operation] * crowding.pressure[u64(factory), machine, stage]
    return total


@inlined
def _clash(crowding: Crowding, one: int, other: int) -> int:
    machine, stage, weight, total = crowding.machine, crowding.stage, crowding.weight, 0
    for operation in _operations(crowding, one):
        crowding.visit_before[operation] = crowding.last_visit[machine[operation]]
        crowding.last_visit[machine[operation]] = operation
    for operation in _operations(crowding, other):
        visit, left = crowding.last_visit[machine[operation]], MOST_VISITS
        while visit >= 0 and left:
            total += weight[operation] * weight[visit] * CLASH[stage[operation], stage[visit]]
            visit, left = crowding.visit_before[visit], left - 1
    for operation in _operations(crowding, one):
        crowding.last_visit[machine[operation]] = -1
    return total


@kernel
def _fill_own(crowding: Crowding) -> None:
    for route in range(len(crowding.own) - 1):
        crowding.own[route] = _clash(crowding, route, route)


@view
def _operations(crowding: Crowding, route: int) -> range:
    """None for route -1, whose "first" is past the end."""
    return range(u64(crowding.first[route]), u64(crowding.first[route + 1]))


@inlined
def trade_of(routes: Routes, a: int, b: int, leaves_a: int, leaves_b: int) -> Trade:
    """Between factories with these numbers. `enters_b` is -1 if a job cannot be made there."""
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
