"""Which factories `hybrid` searches together, and which of their slots do it."""

import numpy as np

from distsched.model.ragged import Ints
from distsched.runtime.coordinator.workers import Vacancies
from distsched.runtime.messages import SearchRequest, slot_count

LARGEST_GROUP = 8
FEW_JOBS = 8
"""With at most so many jobs each, factories trade in fours: a pair would run out of trades."""
HELD_SHARE = 0.75
"""Where there are many factories, the share that may be in trade groups at once. The rest
stay free, so that a returning worker finds new partners."""

Group = tuple[int, ...]
Staffing = dict[int, Group]
"""The group of each slot that is to work."""


def has_spare_factories(request: SearchRequest) -> bool:
    """Whether each worker can have a group to itself and come and go when it likes."""
    return not request.settings.repeatable and request.factories >= 4 * request.workers + 8


class Grouping:
    """A group's first factory leads it. `ranked` lists the free factories, most urgent first."""

    def __init__(self, request: SearchRequest, jobs: int, random: np.random.Generator) -> None:
        self._factories, self._random = request.factories, random
        self._slots = slot_count(request.settings, request.factories, request.workers)
        self._smallest = 4 if jobs <= FEW_JOBS * request.factories else 2
        self._largest = LARGEST_GROUP
        if has_spare_factories(request):
            share = int(HELD_SHARE * request.factories / request.workers)
            self._largest = min(share, LARGEST_GROUP)

    def as_one(self, vacancies: Vacancies) -> Staffing:
        """Linked factories are one group, which every free worker searches."""
        group = tuple(range(self._factories))
        return {slot: group for slot in range(self._slots) if vacancies.take(slot)}

    def alone(self, ranked: Ints, vacancies: Vacancies) -> Staffing:
        leaders = self._leaders(ranked, vacancies.count, vacancies)
        return self._with_replicas({slot: (f,) for f, slot in leaders.items()}, vacancies)

    def trading(self, ranked: Ints, most: int, vacancies: Vacancies) -> Staffing:
        """Up to one trade group a worker. If not all factories fit, half are drawn by lot."""
        count = min(most, vacancies.count, max(len(ranked) // self._smallest, 1))
        leaders = self._leaders(ranked, count, vacancies)
        if not (count := len(leaders)):
            return {}
        others = ranked[~np.isin(ranked, list(leaders))]
        size = min(len(ranked), count * self._largest)
        urgent = 0 if size == len(ranked) else max(size // 2 - count, 0)
        drawn = self._random.choice(others[urgent:], size - count - urgent, replace=False)
        chosen = [*leaders, *others[:urgent].tolist(), *drawn.tolist()]
        groups = {slot: tuple(chosen[first::count]) for first, slot in enumerate(leaders.values())}
        return self._with_replicas(groups, vacancies)

    def _leaders(self, ranked: Ints, count: int, vacancies: Vacancies) -> dict[int, int]:
        """The first factories that have a slot with a free CPU, each with that slot."""
        leaders: dict[int, int] = {}
        for factory in ranked.tolist():
            if len(leaders) == count:
                break
            slot = next((slot for slot in self._slots_of(factory) if vacancies.take(slot)), None)
            if slot is not None:
                leaders[factory] = slot
        return leaders

    def _with_replicas(self, groups: Staffing, vacancies: Vacancies) -> Staffing:
        """Workers left over search the same groups: their other factories, then further slots."""
        turns = [
            ((layer, place), slot, group)
            for group in groups.values()
            for place, factory in enumerate(group)
            for layer, slot in enumerate(self._slots_of(factory))
        ]
        turns.sort(key=lambda turn: turn[0])
        return groups | {slot: group for _, slot, group in turns if vacancies.take(slot)}

    def _slots_of(self, factory: int) -> range:
        return range(factory, self._slots, self._factories)
