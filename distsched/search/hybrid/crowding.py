"""A cheap score of how much a factory's jobs get in each other's way.

Two operations clash if they want one machine at about the same stage of their jobs. So each
machine's demand is a curve over the stage, from 0 to 1, kept as a short cosine series. The score
is the sum of the squared coefficients. The first one is the machine's load, so a low score evens
out the loads, and also gives every machine early, middle and late work.

It is all in whole numbers, so that any processor gives the same score.
"""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.routes import ANYWHERE, Ints, Routes
from distsched.search.compiler import inlined, kernel
from distsched.search.hybrid.graph import Order

TERMS, STAGES = 8, 64
_TERM, _STAGE = np.arange(TERMS), (np.arange(STAGES)[:, None] + 0.5) / STAGES
WAVES = np.rint(
    32 * np.where(_TERM, 1.4 / np.maximum(_TERM, 1) ** 0.55, 1) * np.cos(np.pi * _TERM * _STAGE)
).astype(np.int64)
"""The series of one operation, by stage. Its fall with the term sets how far a clash reaches."""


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
    demand: Ints
    """The coefficients by factory, machine and term."""

    @classmethod
    def of(cls, routes: Routes, factories: int, bound: int) -> Self:
        """Work weighs more on a busy machine, and in a job so long that it can hardly wait."""
        machines, machine = np.unique(routes.machine, return_inverse=True)
        heads, duration = routes.heads(), routes.duration
        length = np.maximum(heads + duration + routes.tails(), 1)
        stage = np.minimum((heads + duration / 2) / length * STAGES, STAGES - 1)
        urgency = 1 + 2 * np.minimum(length / max(bound, 1), 1) ** 2
        weight = duration * urgency * np.bincount(machine, duration)[machine]
        return cls(
            routes.first,
            machine.astype(np.uint32),
            stage.astype(np.uint32),
            np.rint(200 * weight / (weight.mean() or 1)).astype(np.int64),
            np.zeros((factories, len(machines), TERMS), np.int64),
        )


@inlined
def add(crowding: Crowding, factory: int, route: int, sign: int) -> int:
    """Add a route to a factory, or with `sign` -1 take it out. Gives the change in the score."""
    change = 0
    if route >= 0:
        for operation in range(crowding.first[route], crowding.first[route + 1]):
            demand = crowding.demand[factory, crowding.machine[operation]]
            weight, wave = sign * crowding.weight[operation], WAVES[crowding.stage[operation]]
            for term in range(TERMS):
                part = weight * wave[term]
                change += part * (2 * demand[term] + part)
                demand[term] += part
    return change


@kernel
def enter(crowding: Crowding, a: int, b: int, trade: Trade, sign: int) -> int:
    """Enter a trade, or with `sign` -1 take it back. Gives the change in the score."""
    change = add(crowding, a, trade.leaves_a, -sign) + add(crowding, b, trade.enters_b, sign)
    return change + add(crowding, b, trade.leaves_b, -sign) + add(crowding, a, trade.enters_a, sign)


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
