"""Who can meet each need, where units that nothing tells apart are taken together."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

from distsched.model.arrays.ties import Ties
from distsched.model.input.resources import matching
from distsched.proof.parts import Gang

Needs = tuple[tuple[Gang, ...], ...]


class Gangs:
    def __init__(self, ties: Ties, unit: int = 1) -> None:
        """`unit` is the ticks in one unit of the gangs' times."""
        pools, units, crews = ties.pools, ties.units, ties.crews
        self._crews = [crews.skill[a:b].tolist() for a, b in pairwise(crews.first)]
        skills = defaultdict(list)
        for factory, skill, (a, b) in zip(*pools[:2], pairwise(pools.first), strict=True):
            for place in pools.unit[a:b].tolist():
                skills[int(factory), place].append(int(skill))
        alike = defaultdict(list)
        for (factory, place), own in skills.items():
            at = units.first[factory] + place
            alike[factory, int(units.calendar[at]), int(units.ready[at]), *own].append(place)
        self._able: dict[tuple[int, int], dict[int, list[Gang]]] = defaultdict(dict)
        """By factory and skill, and then by the number of their calendar."""
        for (factory, calendar, ready, *own), places in alike.items():
            gang = Gang(factory, tuple(places), ready // unit)
            for skill in own:
                self._able[factory, skill].setdefault(calendar, []).append(gang)

    def teams(self, factory: int, crew: int) -> Iterator[tuple[frozenset[int], Needs]]:
        """Each way to give a crew's needs a calendar each: those, and who may then meet each."""
        for team in product(*(self._able[factory, skill].items() for skill in self._crews[crew])):
            needs = tuple(tuple(gangs) for _, gangs in team)
            if matching(units_of(needs)) is not None:
                yield frozenset(calendar for calendar, _ in team), needs

    def size(self, factory: int, crew: int) -> float:
        """At most how many literals choose among a crew's `teams` and their gangs."""
        able = [self._able[factory, skill].values() for skill in self._crews[crew]]
        teams = math.prod(float(len(own)) for own in able)
        return teams * sum(sum(map(len, own)) / len(own) for own in able if own)


def units_of(needs: Needs) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(unit for gang in gangs for unit in gang.units) for gangs in needs)
