"""Lower bounds on Cmax in the paper's problem, for any routes, in like or unlike factories."""

import numpy as np

from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.ragged import Ints


def lower_bound(routes: Routes, factories: int) -> int:
    """No schedule ends before this many ticks."""
    bound = max(job_bound(routes), machine_bound(routes, factories))
    confined = (np.bincount(routes.job)[routes.job] == 1) & (routes.factory != ANYWHERE)
    if confined.any():
        # Jobs with no choice compete for their own factory's machines: give those own numbers.
        own = routes.take(np.flatnonzero(confined))
        machine = own.machine * factories + np.repeat(own.factory, own.lengths)
        bound = max(bound, machine_bound(own._replace(machine=machine), 1))
    return bound


def job_bound(routes: Routes) -> int:
    """The latest delivery if each job takes its quickest route and never waits."""
    return int(np.minimum.reduceat(routes.alone(), runs(routes.job)).max())


def machine_bound(routes: Routes, factories: int) -> int:
    """The bound from the machine that is busiest over all factories.

    If k factories use a machine, each has a first operation there, with a head, and a last one,
    with a tail. So k · Cmax is at least the load plus the k least heads and the k least tails of
    different jobs. Since k is not known, the least over all k counts.
    """
    route = np.repeat(np.arange(len(routes.job)), routes.lengths)
    busy = np.flatnonzero(routes.duration)
    if not len(busy):
        return 0
    busy = busy[np.argsort(routes.machine[busy], kind="stable")]
    machine, route = routes.machine[busy], route[busy]
    job = routes.job[route]

    # From here on, an entry per machine and job. A job that has a way round a machine owes it
    # nothing; otherwise it owes its least load there.
    visits, pairs = runs(machine, route), runs(machine, job)
    ways = np.searchsorted(visits, pairs)
    load = np.minimum.reduceat(np.add.reduceat(routes.duration[busy], visits), ways)
    load[np.diff(ways, append=len(visits)) < np.bincount(routes.job)[job[pairs]]] = 0
    heads = np.minimum.reduceat(routes.heads()[busy], pairs)
    tails = np.minimum.reduceat(routes.tails()[busy], pairs)

    places = np.split(routes.factory[route], runs(machine)[1:])
    starts = runs(machine[pairs])
    bound = 0
    for start, stop, place in zip(starts, [*starts[1:], len(pairs)], places, strict=True):
        most = factories if place.min() == ANYWHERE else len(np.unique(place))
        idle = np.sort(heads[start:stop])[:most] + np.sort(tails[start:stop])[:most]
        total = load[start:stop].sum() + np.cumsum(idle)
        if load[start:stop].any():
            bound = max(bound, int((-(-total // np.arange(1, len(total) + 1))).min()))
    return bound


def runs(*keys: Ints) -> Ints:
    """Where each run of equal keys starts."""
    return np.flatnonzero(np.any([np.diff(key, prepend=-1) != 0 for key in keys], axis=0))
