"""Taking from an instance the factories and modes that no plan could use.

A mode goes where its needs cannot be met or it fits no working time, and a job leaves the factories
that are out of reach of its parents or components. What has no way left is an error.
"""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import product, repeat
from operator import getitem
from typing import NamedTuple

import numpy as np

from distsched.model.arrays.assemblies import Bools, Supplies
from distsched.model.arrays.ties import supplies_of
from distsched.model.clock import DAY
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode
from distsched.model.input.precedence import circle_in
from distsched.model.input.resources import matching
from distsched.model.input.routes import ANYWHERE
from distsched.model.phrases import listing, plain
from distsched.model.ragged import Ints, distinct, ints, owners
from distsched.model.time.calendars import ENDLESS, MAX_DAYS, Roster, Rosters
from distsched.model.words import wording

UNMET = -1
NEAR_DAYS = 28
"""Most modes find their working time within so many days, and need no look any further."""
MOST_TEAMS = 1_000
"""Where a mode's units have more combinations of calendars, the search finds out if one works."""


class Means(NamedTuple):
    """What one factory offers a kind of mode."""

    needs: tuple[str, ...]
    may_pause: bool
    longest: int
    """The longest stretch of working time. `ENDLESS` if that is enough for all such modes, and
    `UNMET` if no team has the needs."""

    @property
    def most_work(self) -> int:
        """The most working time that such a mode may have. One of none needs nothing."""
        return max(self.longest, 0)


def narrowed(instance: Instance) -> Instance:
    """The instance that a search is given. Factories that share a route agree on its needs."""
    if not instance.has_ties:
        return instance
    _refuse_circles(instance)
    routes, modes, count = instance.routes, instance.modes, len(instance.factories)
    details = (instance.details.get(name, repeat(None)) for name in ("needs", "pauses"))
    kind, kinds = distinct(zip(modes.machine.tolist(), *details, strict=False))
    offers = _Offers(instance)
    np.maximum.at(work := np.zeros(len(kinds), np.int64), kind, modes.duration)
    asked = list(zip(kinds, work.tolist(), strict=True))
    means = [
        [offers.means(f, machine, needs, pause, most) for (machine, needs, pause), most in asked]
        for f in instance.factories
    ]
    most = np.array([[each.most_work for each in own] for own in means])

    route = instance.routes.table(len(instance.factories))
    places = route >= 0
    for place in range(count):
        has_way = np.logical_or.reduceat(modes.duration <= most[place, kind], modes.first[:-1])
        places[:, place] &= np.logical_and.reduceat(has_way, routes.first[:-1])[route[:, place]]
    if not places.any(axis=1).all():
        raise offers.refusal(int(places.any(axis=1).argmin()))
    places = _within_reach(instance, places)

    varies = np.array(
        [len({(*m[:2], m.most_work) for m in own}) > 1 for own in zip(*means, strict=True)]
    )
    is_apart = (places != (route >= 0)).any(axis=1)
    is_apart[routes.job[owners(routes.first)[owners(modes.first)[varies[kind]]]]] = True
    job, factory = np.nonzero(places & is_apart[:, None])
    kept = np.unique(route[places & ~is_apart[:, None]])  # One that no factory takes has no use.
    chosen, named = np.append(kept, route[job, factory]), np.append(routes.factory[kept], factory)
    order = np.lexsort((named, routes.job[chosen]))
    kind = kind[modes.of_operations(routes.operations(chosen[order]))]
    placed = instance.with_routes(chosen[order], named[order])
    where = placed.routes.factory[owners(placed.routes.first)[owners(placed.modes.first)]]
    return placed.with_modes(
        placed.modes.duration <= most[np.where(where == ANYWHERE, 0, where), kind]
    )


class _Offers:
    """What the factories offer in people, tools and working time."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._rosters = instance, Rosters(instance.plant, instance.clock)
        self._longest = cache(self._longest_stretch)

    def means(
        self,
        factory: str,
        machine: int,
        needs: tuple[str, ...] | None,
        pause: bool | None,
        work: int,
    ) -> Means:
        """For modes of at most so much `work`."""
        plant, rosters = self._instance.plant, self._rosters
        rule, staff = plant.machine(factory, self._instance.machines[machine]), plant.staff(factory)
        needs, may_pause = rule.terms(needs, pause)
        if staff.team(needs) is None:
            return Means(needs, may_pause, UNMET)
        pools = [defaultdict[Roster, list[int]](list) for _ in needs]
        for pool, need in zip(pools, needs, strict=True):
            for unit in staff.able[need]:
                pool[rosters.of_unit(factory, staff.units[unit])].append(unit)
        is_ample = may_pause and not any(roster.zone for pool in pools for roster in pool)
        if is_ample or math.prod(map(len, pools)) > MOST_TEAMS:
            return Means(needs, may_pause, ENDLESS)
        stations = set(rosters.of_stations(factory, rule.machine or "", rule.stations or 1))
        teams = [t for t in product(*pools) if matching(list(map(getitem, pools, t))) is not None]
        longest = 0
        for days, team, station in product((NEAR_DAYS, MAX_DAYS), teams, stations):
            longest = max(longest, self._longest(station.beside(team), days))
            if longest >= (1 if may_pause else work):
                return Means(needs, may_pause, ENDLESS)
        return Means(needs, may_pause, longest)

    def refusal(self, job: int) -> InputError:
        """Why a job can be made nowhere: its first step that has no way, in each factory."""
        instance, name = self._instance, self._instance.jobs[job]
        causes: dict[str, list[str]] = {}
        for factory in instance.factories:
            for step, modes in instance.steps_in(name, factory).items():
                machines = (instance.machines.index(mode.machine) for mode in modes)
                own = [
                    self.means(factory, m, e.needs, e.pause, e.duration)
                    for m, e in zip(machines, modes, strict=True)
                ]
                if all(mode.duration > e.most_work for mode, e in zip(modes, own, strict=True)):
                    best = max(range(len(own)), key=lambda at: own[at].longest)
                    mode = modes[best]
                    title = f"step {plain(step)}" + f' ("{mode.description}")' * bool(
                        mode.description
                    )
                    cause = self._cause(factory, mode, own[best])
                    causes.setdefault(f"{title} {cause}", []).append(factory)
                    break
        if len(causes) == 1 and len(*causes.values()) == len(instance.factories):
            return InputError(f'"{name}" {next(iter(causes))}')
        lines = "".join(f"\n  In {listing(where)}, {cause}" for cause, where in causes.items())
        return InputError(f'No factory can make "{name}".{lines}')

    def _cause(self, factory: str, mode: Mode, means: Means) -> str:
        wanted = Counter(means.needs)
        needs = ", ".join(f"{n} x " * (n > 1) + f'"{need}"' for need, n in wanted.items())
        if means.longest == UNMET:
            able = self._instance.plant.staff(factory).able
            have = {need: len(able.get(need, ())) for need in wanted}
            lacks = (
                f'only {have[need]:,} x "{need}"' if have[need] else f'no "{need}"'
                for need in wanted
                if have[need] < wanted[need]
            )
            are_added = 0 < len(mode.needs or ()) < len(means.needs)
            needs += f' together with machine "{mode.machine}"' * are_added
            return (
                f"needs {needs}, but the factory has {next(lacks, 'no different unit for each')}. "
                "Add to the table of resources, or raise a count."
            )
        place = f'"{mode.machine}"' + f" with {needs}" * bool(means.needs)
        if not means.longest:
            return f"finds no working time on {place}. Add shifts, or shorten closures."
        took, longest = (wording.length(self._instance, t) for t in (mode.duration, means.longest))
        return (
            f"cannot pause and takes {took}, but the longest stretch of working time on {place} "
            f"is {longest}. Lengthen a shift, or let it pause."
        )

    def _longest_stretch(self, roster: Roster, days: int) -> int:
        if not roster.zone:
            return ENDLESS
        begin, end = self._rosters.windows(roster, days * DAY)
        return int((end - begin).max(initial=0))


def _refuse_circles(instance: Instance) -> None:
    if jobs := circle_in({job: [c for c, _ in own] for job, own in instance.components.items()}):
        raise InputError(f"{listing(jobs)} are components of each other, in a circle.")


def _within_reach(instance: Instance, places: Bools) -> Bools:
    """The places, by job and factory, in which the rest of a job's assembly can be made too."""
    supplies = supplies_of(instance)
    assembly, common = supplies.assemblies(len(places)), places.copy()
    np.logical_and.at(common, assembly, places)
    for first in np.unique(assembly[common.sum(axis=1)[assembly] == 0]).tolist():
        jobs = np.flatnonzero(assembly == first)
        if supplies.among(jobs).settled(places[jobs]) is None:
            raise _apart(instance, jobs, supplies.among(jobs), places[jobs])
    return supplies.supported(places)


def _apart(instance: Instance, jobs: Ints, supplies: Supplies, places: Bools) -> InputError:
    """Names two jobs that are apart by themselves, or else all that have a limit."""
    pairs = (ints(pair) for pair in zip(*supplies[:2], strict=True))
    alone = Supplies(ints([0]), ints([1]), supplies.leads)
    limited = np.flatnonzero(~places.all(axis=1))
    own = next((pair for pair in pairs if alone.settled(places[pair]) is None), limited)
    where = "; ".join(
        f'"{instance.jobs[jobs[at]]}" only in '
        + listing([instance.factories[f] for f in np.flatnonzero(places[at])])
        for at in own[:6].tolist()
    )
    return InputError(
        f"A component must reach its parent, but their factories are apart: {where}. "
        "Add a row of transport from the component's factory to the parent's, or a route."
    )
