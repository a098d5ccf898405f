"""Taking over a schedule that comes from elsewhere."""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import Ints, owners
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.paper.tours import TourShop, time_tour
from distsched.search.plant.planner import Planner


def without_waiting(problem: Problem, given: Timetable) -> Timetable:
    """The same factories, stations and orders, with each operation as early as it can be.

    Booked work may have begun before an earlier step of its job, and goes behind that.
    """
    if not problem.ties:
        given = given._replace(start=rising(given.start, owners(given.first)))
    factories = np.unique(given.factory).tolist()
    parts = []
    for own in [given] if problem.is_linked else given.split(factories).values():
        local, among = (
            own._replace(route=np.arange(len(own.route))),
            np.unique(own.factory).tolist(),
        )
        timed = _timed(problem.take(own.route, among), local, among)
        parts.append(timed._replace(route=own.route[timed.route]))
    return Timetable.join(parts)


def rising(values: Ints, group: Ints) -> Ints:
    """The greatest value so far within each group. The groups' numbers must not fall."""
    distinct, rank = np.unique(values, return_inverse=True)
    base = group * len(distinct)
    return np.take(distinct, np.maximum.accumulate(base + rank) - base)


def _timed(problem: Problem, own: Timetable, factories: list[int]) -> Timetable:
    if problem.plant is None:
        start = np.zeros_like(own.start)
        time_tour(TourShop.of(problem.routes), np.argsort(own.start, kind="stable"), start)
        return Timetable.of(problem.routes, own.route, own.factory, start)
    with allow() as budget:
        planner = Planner(problem, factories, stream(0), budget)
        return planner.timetable(planner.adopted(own))
