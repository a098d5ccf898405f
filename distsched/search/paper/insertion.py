"""The paper's modification (section 5.2): move operations into earlier idle intervals."""

import numpy as np

from distsched.model.ragged import Ints
from distsched.search.core.compiler import kernel
from distsched.search.paper.tours import TourShop, makespan


def fill_idle_intervals(shop: TourShop, start: Ints) -> int:
    """Move the last job on each machine, then all jobs until none moves. Gives the makespan."""
    routes = shop.routes
    busy = np.flatnonzero(routes.duration)
    queue = busy[np.lexsort((start[busy], routes.machine[busy]))]
    fronts = routes.machine[queue].searchsorted(np.arange(len(shop.machine_free) + 1))
    last_jobs = shop.route[queue[fronts[1:][np.diff(fronts) > 0] - 1]]
    _move_jobs(shop, last_jobs, queue, fronts, start)
    while _move_jobs(shop, np.arange(len(routes.job)), queue, fronts, start):
        pass
    return makespan(routes, start)


@kernel
def _move_jobs(shop: TourShop, jobs: Ints, queue: Ints, fronts: Ints, start: Ints) -> bool:
    """`queue` lists the operations by machine, then by start; `fronts` says where each begins."""
    routes, moved = shop.routes, False
    for job in jobs:
        ready = routes.release[job]
        for operation in range(routes.first[job], routes.first[job + 1]):
            if routes.duration[operation] > 0:
                front = fronts[routes.machine[operation]]
                ready = _first_fit(routes.duration, queue[front:], start, operation, ready)
            moved |= ready < start[operation]
            start[operation] = ready
            ready += routes.duration[operation]
    return moved


@kernel
def _first_fit(duration: Ints, queue: Ints, start: Ints, operation: int, ready: int) -> int:
    """Requeue an operation in the first idle interval that holds it. Gives its new start."""
    place = 0
    while queue[place] != operation and ready + duration[operation] > start[queue[place]]:
        ready = max(ready, start[queue[place]] + duration[queue[place]])
        place += 1
    carried = operation
    while queue[place] != operation:
        queue[place], carried = carried, queue[place]
        place += 1
    queue[place] = carried
    return ready
