"""What a problem repeats: factories that are alike, and a divisor that all its times share."""

from typing import Any

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.problem import WholePlant
from distsched.model.input.routes import Routes
from distsched.model.objective import MAKESPAN, NO_DUE, Objective
from distsched.model.ragged import Ints, ints
from distsched.model.time.calendars import NEVER

NOT_PLAIN_TIMES = {
    *("first", "job", "factory", "machine", "family", "calendar", "matrix", "unlimited"),
    "station_calendar",
    *("earlier", "later", "blanks", "station", "turn", "home", "weight", "due", "begin", "end"),
    *("attribute", "component", "choice", "crew", "unbroken", "skill", "unit", "value"),
}
"""Any other column of a problem counts as times. So a new one cannot make the divisor too large."""


def like_factories(routes: Routes, plant: WholePlant, factories: int) -> Ints:
    """For each factory, the first one that could stand in for it in any schedule."""
    centres, ties, named = plant.centres, plant.ties, set(routes.factory.tolist())
    bounds = centres.factory.searchsorted(np.arange(factories + 1))

    def description(factory: int) -> object:
        if factory in named:
            return factory
        tables: list[Any] = [ragged.take(centres, np.arange(*bounds[factory : factory + 2]))]
        for table in (ties.pools, ties.units) if ties else ():
            tables.append(ragged.take(table, np.flatnonzero(table.factory == factory)))
        return tuple(column.tobytes() for table in tables for column in table[1:])

    def first_like(factory: int) -> int:
        known = firsts.setdefault(description(factory), [])
        for other in known:
            if not (ties and ties.is_linked) or _may_swap(ties.travel, factory, other):
                return other
        known.append(factory)
        return factory

    firsts: dict[object, list[int]] = {}
    return ints(map(first_like, range(factories)))


def _may_swap(travel: Ints, one: int, other: int) -> bool:
    """Whether all journeys take as long if two factories change places."""
    swap = np.arange(len(travel))
    swap[[one, other]] = other, one
    return all((own[one] == own[other, swap]).all() for own in (travel, travel.T))


def common_divisor(routes: Routes, plant: WholePlant, objective: Objective = MAKESPAN) -> int:
    """A divisor of every time in a schedule in which nothing waits without need.

    So is its cost under the objective, if that is a time.
    """
    due = objective.target(routes.release, plant.orders.due) if objective.timed else ints([])
    _, begin, end = plant.calendars
    times = [due[due != NO_DUE], begin[end < NEVER], end[end < NEVER]]
    tables: tuple[Any, ...] = (routes, *plant[:-1], *(plant.ties or ()))
    for table in tables:
        times += [
            own.clip(0) for name, own in table._asdict().items() if name not in NOT_PLAIN_TIMES
        ]
    return int(np.gcd.reduce(np.concatenate(times))) or 1
