"""The machines, people and tools that work competes for, gathered over like factories."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, pairwise

import numpy as np

from distsched.model.arrays.problem import WholePlant
from distsched.model.arrays.ties import Ties
from distsched.model.bounds.classic import runs
from distsched.model.ragged import Ints, ints, offsets, owners, spans
from distsched.model.time.working_time import WorkingTime

Team = frozenset[int]
"""Some units, by their places in `Units`."""


class Pools:
    """A pool is one machine in all factories of a group, with all their stations.

    After those come the pools of people and tools, whose units count as stations: one for all who
    have a skill, and one for all who are linked by sharing skills. A need draws on every pool that
    has all the units that could meet it.
    """

    def __init__(self, plant: WholePlant, group: Ints, time: WorkingTime) -> None:
        centres, self._ties = plant.centres, plant.ties
        self._keys, pool = np.unique(
            (group[centres.factory] << 32) + centres.machine, return_inverse=True
        )
        self._able = _able(plant.ties, group) if plant.ties else {}
        self._teams = _teams(self._able.values())
        self.count, centre = len(self._keys) + len(self._teams), owners(centres.first)
        self.unlimited = np.bincount(pool, centres.unlimited, self.count) > 0
        table = [pool[centre], centres.ready, centres.station_calendar, centres.calendar[centre]]
        if plant.ties and self._teams:
            units, unit = plant.ties.units, ints(chain.from_iterable(self._teams))
            team = len(self._keys) + owners(offsets(ints(map(len, self._teams))))
            more = team, units.ready[unit], units.calendar[unit], units.calendar[unit]
            table = list(np.hstack([table, more]))
        order = np.lexsort((table[1], table[0]))
        self.station_pool, self.station_ready, self.station_calendar, whole = np.take(
            table, order, 1
        )
        self.first = first = runs(self.station_pool)
        self.ready = self.station_ready[first]

        def shared(calendars: Ints, otherwise: Ints | int) -> Ints:
            least = np.minimum.reduceat(calendars, first)
            return np.where(least == np.maximum.reduceat(calendars, first), least, otherwise)

        self.mixed = shared(self.station_calendar, -1) < 0
        self.calendar = shared(self.station_calendar, shared(whole, time.always))
        """One that is open whenever any of the pool's stations is."""

    def find(self, group: Ints, machine: Ints) -> Ints:
        return self._keys.searchsorted((group << 32) + machine)

    def needed(self, group: Ints, mode: Ints) -> tuple[Ints, Ints]:
        """For each pool that each need of some modes draws on: which mode, and the pool."""
        if not (self._ties and self._teams):
            return ints([]), ints([])
        first, skills = self._ties.crews
        kinds, kind = np.unique((group << 32) + self._ties.demands.crew[mode], return_inverse=True)
        holding = defaultdict(list)
        for pool, team in enumerate(self._teams, len(self._keys)):
            for unit in team:
                holding[unit].append((pool, team))

        def pools(place: int, crew: int) -> list[int]:
            able = (self._able.get((place, s)) for s in skills[first[crew] : first[crew + 1]])
            return [p for own in able if own for p, team in holding[min(own)] if own <= team]

        lists = [pools(*divmod(each, 2**32)) for each in kinds.tolist()]
        bounds = offsets(ints(map(len, lists)))
        drawn = ints(chain.from_iterable(lists))[spans(bounds[kind], bounds[kind + 1])]
        return owners(offsets(np.diff(bounds)[kind])), drawn


def _able(ties: Ties, group: Ints) -> dict[tuple[int, int], Team]:
    """By group and skill, the units that have it."""
    pools, found = ties.pools, defaultdict[tuple[int, int], Team](frozenset)
    unit = (pools.unit + ties.units.first[pools.factory][owners(pools.first)]).tolist()
    keys = zip(group[pools.factory].tolist(), pools.skill.tolist(), strict=True)
    for key, (low, high) in zip(keys, pairwise(pools.first.tolist()), strict=True):
        found[key] |= frozenset(unit[low:high])
    return found


def _teams(able: Iterable[Team]) -> list[Team]:
    """The teams that have a skill, and the unions of those that share units."""
    skilled, linked = dict.fromkeys(filter(None, able)), dict[int, Team]()
    for team in skilled:
        whole = team.union(*{linked[unit] for unit in team if unit in linked})
        linked |= dict.fromkeys(whole, whole)
    return list(skilled | dict.fromkeys(linked.values()))
