"""From a tour, which is an order of all operations, to start times."""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints
from distsched.search.core.compiler import kernel


class TourShop(NamedTuple):
    """One factory's jobs, with room to time a tour."""

    routes: Routes
    route: Ints
    """Each operation's route."""
    job_free: Ints
    machine_free: Ints

    @classmethod
    def of(cls, routes: Routes) -> Self:
        machines, machine = np.unique(routes.machine, return_inverse=True)
        route = np.repeat(np.arange(len(routes.job)), routes.lengths)
        free = np.zeros_like(routes.job), np.zeros_like(machines)
        return cls(routes._replace(machine=machine), route, *free)


@kernel
def time_tour(shop: TourShop, tour: Ints, start: Ints) -> int:
    """Start each operation as soon as its job and its machine are free. Gives the makespan."""
    routes = shop.routes
    for route in range(len(routes.job)):
        shop.job_free[route] = routes.release[route]
    shop.machine_free[:] = 0
    for operation in tour:
        route, machine = shop.route[operation], routes.machine[operation]
        begin = shop.job_free[route]
        if routes.duration[operation] > 0:
            begin = max(begin, shop.machine_free[machine])
            shop.machine_free[machine] = begin + routes.duration[operation]
        start[operation] = begin
        shop.job_free[route] = begin + routes.duration[operation]
    return makespan(routes, start)


@kernel
def time_tours(shop: TourShop, tours: Ints, start: Ints, makespans: Ints) -> None:
    for ant in range(len(tours)):
        makespans[ant] = time_tour(shop, tours[ant], start)


@kernel
def makespan(routes: Routes, start: Ints) -> int:
    latest = 0
    for route in range(len(routes.job)):
        last = routes.first[route + 1] - 1
        latest = max(latest, start[last] + routes.duration[last] + routes.shipping[route])
    return latest


def shortest_first(routes: Routes) -> Ints:
    """The tour that always takes the shortest operation that is due, the earlier job's on a tie.

    An operation waits until the longest one so far in its job is the shortest that is due.
    """
    jobs = np.split(routes.duration, routes.first[1:-1])
    return np.argsort(np.concatenate([np.maximum.accumulate(job) for job in jobs]), kind="stable")
