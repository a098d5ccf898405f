"""The slots that sequence one factory pass each other the best schedules that their ants find."""

from collections import defaultdict
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distsched.runtime.holdings import Subproblem

MOST_ELITE = 6


class Find(NamedTuple):
    serial: int
    part: Subproblem
    timetables: tuple[pa.Table, ...]


class EliteExchange:
    def __init__(self) -> None:
        self._serial = 0
        self._finds = defaultdict[tuple[int, ...], dict[int, Find]](dict)
        self._told: dict[int, int] = {}

    def post(self, slot: int, part: Subproblem, timetables: tuple[pa.Table, ...]) -> None:
        if timetables:
            self._serial += 1
            self._finds[part.factories][slot] = Find(self._serial, part, timetables)

    def news(self, slot: int, part: Subproblem) -> tuple[pa.Table, ...]:
        """What other slots have found for these jobs since its last task, nearest slots first."""
        told, self._told[slot] = self._told.get(slot, 0), self._serial
        finds = self._finds.get(part.factories, {})
        others = sorted(finds.keys() - {slot}, key=lambda other: abs(other - slot))
        fresh = (
            find.timetables
            for find in map(finds.__getitem__, others)
            if find.serial > told and np.array_equal(find.part.routes, part.routes)
        )
        return tuple(islice(chain.from_iterable(fresh), MOST_ELITE))
