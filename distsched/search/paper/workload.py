"""The paper's assignment of jobs to factories (section 4, after Naderi and Azab)."""

import numpy as np

from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.ragged import Floats, Ints
from distsched.search.core.compiler import kernel

Workloads = tuple[Ints, Floats, Floats]
"""Each operation's workload, their sums by factory and machine, and each factory's largest sum,
which is -1 while it has no job."""


def workloads(routes: Routes) -> Ints:
    """For each operation, its job's time until it leaves that machine (equation 1).

    Only a job's last visit to a machine counts. Release and shipping times add to each.
    """
    route = np.repeat(np.arange(len(routes.job)), routes.lengths)
    visit = route * (routes.machine.max() + 1) + routes.machine
    last = len(visit) - 1 - np.unique(visit[::-1], return_index=True)[1]
    workload = np.zeros_like(routes.duration)
    workload[last] = (routes.work_done() + (routes.release + routes.shipping)[route])[last]
    return workload


def ranking(routes: Routes, workload: Ints) -> Ints:
    """The jobs by total workload, largest first. A job with several routes counts its least."""
    totals = np.add.reduceat(workload.astype(float), routes.first[:-1])
    return np.argsort(-np.minimum.reduceat(totals, routes.by_job()[:-1]), kind="stable")


def assign(routes: Routes, factories: int) -> tuple[Ints, Ints]:
    """Each job's route and factory by the paper's rule: where the greatest load stays least."""
    workload = workloads(routes)
    order = ranking(routes, workload)
    route, factory = np.empty_like(order), np.empty_like(order)
    loads = np.zeros((factories, routes.machine.max() + 1))
    peaks = np.full(factories, -1.0)
    _assign(routes, routes.by_job(), order, (workload, loads, peaks), route, factory)
    return route, factory


@kernel
def _assign(
    routes: Routes, choices: Ints, order: Ints, books: Workloads, route_of: Ints, factory_of: Ints
) -> None:
    """The first jobs each open a factory. Job `j` has the routes from `choices[j]` on."""
    workload, loads, peaks = books
    for rank, job in enumerate(order):
        (route, factory, peak), own = (-1, -1, np.inf), (choices[job], choices[job + 1])
        for only_empty in (True, False):
            if route < 0 and (rank < len(peaks) or not only_empty):
                route, factory, peak = _least_peak(routes, own, books, only_empty)
        for operation in range(routes.first[route], routes.first[route + 1]):
            loads[factory, routes.machine[operation]] += workload[operation]
        route_of[job], factory_of[job], peaks[factory] = route, factory, peak


@kernel
def _least_peak(
    routes: Routes, choices: tuple[int, int], books: Workloads, only_empty: bool
) -> tuple[int, int, float]:
    """The route and factory that leave the greatest machine load least, and that load."""
    (start, stop), (workload, loads, peaks) = choices, books
    general = start if routes.factory[start] == ANYWHERE else -1
    own = start + (general >= 0)
    best_route, best_factory, least = -1, -1, np.inf
    for factory in range(len(peaks)):
        route = general
        if own < stop and routes.factory[own] == factory:
            route, own = own, own + 1
        peak = peaks[factory]
        if route < 0 or peak >= least or (only_empty and peak >= 0):
            continue
        for operation in range(routes.first[route + 1] - 1, routes.first[route] - 1, -1):
            peak = max(peak, loads[factory, routes.machine[operation]] + workload[operation])
            if peak >= least:
                break
        else:
            best_route, best_factory, least = route, factory, peak
    return best_route, best_factory, least
