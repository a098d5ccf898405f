"""When clocks go back, 02:30 comes twice. A workbook has no offsets, so the schedule must tell.

A row's own working time rules some readings out. Its job's other steps and its station's other
operations decide between those that remain.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.input.plant import UNLIMITED
from distsched.model.plan.schedule import Row
from distsched.model.time.calendars import MAX_DAYS, Rosters, Windows

Readings = list[Row]
"""The readings of one row, the likeliest first."""


def fitting(options: list[Readings], instance: Instance) -> list[Row]:
    """One reading of each row. Where none fits, the first is left for the checker to judge."""
    if doubtful := [index for index, own in enumerate(options) if len(own) > 1]:
        rules = _Rules(instance)
        for index in doubtful:
            options[index] = rules.possible(options[index])
        _choose(options, doubtful, rules)
    return [own[0] for own in options]


class _Rules:
    """What the instance asks of one row, and of two."""

    def __init__(self, instance: Instance) -> None:
        assert instance.clock
        self._instance, self._origin = instance, instance.clock.origin
        self._calendar = Rosters(instance.plant, instance.clock)
        self._windows: Callable[..., Windows] = cache(self._calendar.windows)

    def possible(self, options: Readings) -> Readings:
        for test in (self._runs_forward, self._is_released, self._takes_its_time):
            options = list(filter(test, options)) or options
        return options

    def station(self, row: Row) -> tuple[object, ...] | None:
        """None if the row needs none to itself."""
        count = self._instance.plant.machine(row.factory, row.machine).stations
        mode = self._instance.mode(*row[:4])
        if count == UNLIMITED or (mode and not mode.duration):
            return None
        return row.factory, row.machine, row.station or 1

    def agree(self, one: Row, other: Row, *, share_station: bool) -> bool:
        if one.job == other.job:
            earlier, later = (one, other) if one.step < other.step else (other, one)
            mode = self._instance.mode(*earlier[:4])
            if later.start < earlier.end + (mode.wait if mode else 0):
                return False
        earlier, later = (one, other) if one.start < other.start else (other, one)
        changeover = round((later.changeover or 0) * self._instance.scale)
        return not (share_station and later.start < earlier.end + changeover)

    def _runs_forward(self, row: Row) -> bool:
        return not row.end < row.start

    def _is_released(self, row: Row) -> bool:
        route = self._instance.route_index(row.job, row.factory)
        return route is None or row.start >= self._origin + self._instance.routes.release[route]

    def _takes_its_time(self, row: Row) -> bool:
        if not (mode := self._instance.mode(*row[:4])) or math.isnan(row.end):
            return True
        start, end = row.start - self._origin, row.end - self._origin
        days = min(max(int(end) // DAY + 1, 1), MAX_DAYS)
        windows = self._windows(self._calendar.of(row.factory, row.machine), days * DAY)
        worked = np.clip(windows.end, start, end) - np.clip(windows.begin, start, end)
        if not mode.duration:
            return start == end
        opens = ((windows.begin <= start) & (start < windows.end)).any()
        closes = ((windows.begin < end) & (end <= windows.end)).any()
        return bool(opens and closes and worked.sum() == mode.duration)


def _choose(options: list[Readings], doubtful: Sequence[int], rules: _Rules) -> None:
    """With two readings a row this is 2-SAT, where a choice that forces no conflict is safe."""
    stations = [rules.station(own[0]) for own in options]
    groups: dict[object, list[int]] = defaultdict(list)
    for index, own in enumerate(options):
        groups[own[0].job].append(index)
        if stations[index]:
            groups[stations[index]].append(index)

    def forced(index: int, row: Row) -> dict[int, Readings] | None:
        """What remains of each row's readings if this one is taken."""
        left, pending = {index: [row]}, [index]
        while pending:
            at = pending.pop()
            taken = left[at][0]
            for other in {*groups[taken.job], *groups.get(stations[at], ())} - {at}:
                shared = stations[at] is not None and stations[at] == stations[other]
                before = left.get(other, options[other])
                after = [each for each in before if rules.agree(taken, each, share_station=shared)]
                if not after:
                    return None
                left[other] = after
                if len(after) == 1 < len(before):
                    pending.append(other)
        return left

    for index in doubtful:
        if len(readings := options[index]) == 1:
            continue
        if index and stations[index] and stations[index] == stations[index - 1]:
            above = options[index - 1][0].start  # A work list is in the order of time.
            readings = sorted(readings, key=lambda row: row.start < above)
        outcomes = (forced(index, row) for row in readings)
        for other, left in next(filter(None, outcomes), {index: readings[:1]}).items():
            options[other] = left
