"""A problem with `Ties`, made roughly into one of chains, on which loads and prices can work.

An assembly becomes one job. Its operations follow each other by their latest starts, and each has
the wait, often below zero, that leads to the next one's. The units that have a skill become a
machine, on which an operation has a step beside its own for each need.
"""

from typing import NamedTuple

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.assemblies import Bools
from distsched.model.arrays.problem import Orders, Problem, WholePlant
from distsched.model.arrays.shop_floor import NO_FAMILY, Centres, Changeovers
from distsched.model.arrays.ties import NONE
from distsched.model.input.routes import ANYWHERE, Modes, Routes
from distsched.model.ragged import Ints, ints, offsets, owners, spans
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Records
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.waits import Waits


class Folded(NamedTuple):
    problem: Problem
    """Its routes' durations lead from each operation's start to the next one's."""
    operations: Ints
    """For each of its operations, the shop's that it stands for, or `NONE` for a need."""


class Bundles:
    """The groups of jobs that a first assignment keeps together: assemblies, as far as it can."""

    def __init__(self, problem: Problem, factories: int) -> None:
        ties = problem.ties
        assert ties
        routes = problem.routes
        self._route = routes.table(factories)
        supplies, places = ties.supplies(routes.job.repeat(routes.lengths)), self._route >= 0
        assembly, common = supplies.assemblies(len(places)), places.copy()
        np.logical_and.at(common, assembly, places)
        common, part = common[assembly], assembly * (factories + 1)
        for first in np.unique(assembly[common.sum(axis=1) == 0]).tolist():
            jobs = np.flatnonzero(assembly == first)
            common[jobs] = supplies.among(jobs).settled(places[jobs])
            part[jobs] += 1 + common[jobs].argmax(axis=1)
        self._part = np.unique(part, return_inverse=True)[1]
        is_general = ~np.isin(assembly, assembly[routes.job[routes.factory != ANYWHERE]])
        common[is_general, 1:] = False
        job, factory = np.nonzero(common)
        shop, named = Shop.of(problem, self._route[job, factory], factory), factory.copy()
        named[is_general[job]] = ANYWHERE
        self.problem = fold(problem, shop, np.arange(len(job)), self._part[job], named).problem
        """A job for each part."""

    def unfolded(self, factory: Ints) -> tuple[Ints, Ints]:
        """Each job's route and factory, from each part's factory."""
        own = factory[self._part]
        return self._route[np.arange(len(own)), own], own


def fold(problem: Problem, shop: Shop, placed: Ints, job: Ints, factory: Ints) -> Folded:
    """A route for each pair of a `job` and a `factory` that some placements are given."""
    plant = problem.plant
    assert plant
    keys, route = np.unique((job << 32) + factory + 1, return_inverse=True)
    own = shop.placements[placed]
    chains = _chains(problem, shop, own, route)
    modes = ragged.take(plant.modes, chains.operations)
    modes = modes._replace(turn=0 * modes.turn, station=0 * modes.station)
    modes.wait[:] += chains.idle[owners(modes.first)]
    modes, real, is_real = _with_needs(plant, modes, chains.operations)

    release = np.full(len(keys), ENDLESS)
    np.minimum.at(release, route, own["release"])
    numbers, factories = np.divmod(keys, 2**32)
    routes = Routes(
        *(numbers, factories - 1, release, 0 * release, real.searchsorted(chains.first)),
        *(modes.machine[modes.quickest()], chains.stride[real] * is_real),
    )
    due, weight, _ = (column[own["route"]] for column in plant.orders)
    most_urgent = np.lexsort((-weight, due, route))[offsets(np.bincount(route))[:-1]]
    orders = Orders._make(column[own["route"][most_urgent]] for column in plant.orders)
    plant = _with_pools(plant)._replace(orders=orders, modes=modes, ties=None)
    nodes = np.where(is_real, chains.nodes[real], NONE)
    return Folded(Problem(routes, plant, problem.objective), nodes)


class _Chains(NamedTuple):
    """A row per folded route, with a list of its operations by rising latest start."""

    first: Ints
    nodes: Ints
    operations: Ints
    """The same, by their numbers in the problem."""
    stride: Ints
    """The time from its latest start to the next one's, or to the delivery."""
    idle: Ints
    """What that leaves after its own least time. Below zero, the next runs beside it."""


def _chains(problem: Problem, shop: Shop, own: Records, route: Ints) -> _Chains:
    """`route` gives the folded route of each of these placements."""
    waits, lengths = Waits(shop, within_factories=True), problem.routes.lengths[own["route"]]
    nodes = spans(own["first"].astype(np.int64), own["first"] + lengths)
    tail = waits.tails(nodes.astype(np.uint32), own["shipping"].repeat(lengths))
    order = np.lexsort((waits.depth[nodes], -tail, route.repeat(lengths)))
    first, nodes, tail = offsets(np.bincount(route.repeat(lengths))), nodes[order], tail[order]
    following = np.append(tail[1:], 0)
    following[first[1:] - 1] = 0
    operations, stride = problem.routes.operations(own["route"])[order], tail - following
    return _Chains(first, nodes, operations, stride, stride - waits.length[nodes])


def _with_needs(plant: WholePlant, modes: Modes, operations: Ints) -> tuple[Modes, Ints, Bools]:
    """The modes, with a step ahead of an operation for each need, whose wait undoes its time.

    Also gives each step's place among the `operations`, and whether it is that one itself.
    """
    needy, skill = _common_needs(plant, operations)
    is_quickest = np.isin(np.arange(len(modes.wait)), modes.quickest())
    needs = ragged.take(ragged.keep(modes, is_quickest), needy)
    needs = needs._replace(machine=_first_pool(plant) + skill, wait=-needs.duration)
    stands_for = np.append(needy, np.arange(len(operations)))
    order = np.argsort(stands_for, kind="stable")
    return ragged.take(ragged.join([needs, modes]), order), stands_for[order], order >= len(needy)


def _common_needs(plant: WholePlant, operations: Ints) -> tuple[Ints, Ints]:
    """The needs on which an operation's modes agree: each one's place among these, and skill."""
    ties = plant.ties
    assert ties
    demands = ragged.take(ties.demands, operations)
    low, high = (by.reduceat(demands.crew, demands.first[:-1]) for by in (np.minimum, np.maximum))
    agreed = np.flatnonzero(low == high)
    crews = ragged.take(ties.crews, low[agreed])
    return agreed[owners(crews.first)], crews.skill


def _first_pool(plant: WholePlant) -> int:
    return int(plant.centres.machine.max()) + 1


def _with_pools(plant: WholePlant) -> WholePlant:
    """The plant with a machine for each skill of a factory. Its stations go by their calendars."""
    ties = plant.ties
    assert ties
    pools = ragged.take(ties.pools, np.flatnonzero(np.diff(ties.pools.first)))
    pool, rules = owners(pools.first), plant.changeovers
    unit = pools.unit + ties.units.first[ties.units.factory.searchsorted(pools.factory)][pool]
    unit = unit[np.lexsort((ties.units.calendar[unit], pool))]
    calendar, zero = ties.units.calendar[unit], 0 * pools.skill
    machines = Centres(
        *(pools.factory, _first_pool(plant) + pools.skill, calendar[pools.first[:-1]]),
        *(zero + len(rules.first) - 1, zero, pools.first),
        *(ties.units.ready[unit], np.full_like(unit, NO_FAMILY), calendar),
    )
    centres = ragged.join([plant.centres, machines])
    centres = ragged.take(centres, np.lexsort((centres.machine, centres.factory)))
    none = Changeovers(ints([0, 0]), *(column[:0] for column in rules[1:]))
    return plant._replace(centres=centres, changeovers=ragged.join([rules, none]))
