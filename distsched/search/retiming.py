"""Taking over a schedule that comes from elsewhere."""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.paper.tours import TourShop, time_tour
from distsched.search.plant.planner import Planner


def without_waiting(problem: Problem, given: Timetable) -> Timetable:
    """The same factories, stations and orders, with each operation as early as it can be."""
    parts = []
    for factory, own in given.split(np.unique(given.factory).tolist()).items():
        local = own._replace(route=np.arange(len(own.route)))
        timed = _timed(problem.take(own.route, [factory]), local, factory)
        parts.append(timed._replace(route=own.route))
    return Timetable.join(parts)


def _timed(problem: Problem, own: Timetable, factory: int) -> Timetable:
    if problem.plant is None:
        start = np.zeros_like(own.start)
        time_tour(TourShop.of(problem.routes), np.argsort(own.start, kind="stable"), start)
        return Timetable.of(problem.routes, own.route, own.factory, start)
    with allow() as budget:
        planner = Planner(problem, [factory], stream(0), budget)
        return planner.timetable(planner.adopted(own))
