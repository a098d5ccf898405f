"""People and tools for the rows of a schedule that name none."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, combinations, islice
from random import Random

import numpy as np
import pyarrow as pa

from distsched.model.input.instance import Instance
from distsched.model.plan.record import with_former_work
from distsched.model.plan.row import Row
from distsched.model.plan.row_modes import RowMode, RowModes
from distsched.model.plan.schedule import Schedule, stated_time

TEAMS_TRIED = 200
"""How many further teams are tried for a row whose pauses the freest one does not explain."""
MOST_SWAPS = 1_000
"""Once a row has given way so often, there are taken to be too few units."""


def with_resources(instance: Instance, schedule: Schedule) -> Schedule:
    """The schedule, in which each row that needs units and lists none has them, in order of start.

    Where there are too few, some are given twice, so that the checker names the clash.
    """
    if not instance.plant.resources or schedule.is_dated != bool(instance.clock):
        return schedule
    ways, rows = RowModes(instance), list(schedule.rows())
    timed = [at for at, row in enumerate(rows) if math.isfinite(row.start + row.end)]
    timed.sort(key=lambda at: rows[at].start)
    blank = (rows[at] for at in timed if not rows[at].resources)
    lacking = {row.factory for row in blank if any(way.needs for way in ways.on_machine(row))}
    if not lacking:
        return schedule
    instance, cells = with_former_work(instance, schedule), [row.resources for row in rows]
    for factory in lacking:
        own = [at for at in timed if rows[at].factory == factory]
        rota = _Rota(instance, ways, [rows[at] for at in own])
        for at, units in zip(own, rota.teams(), strict=True):
            cells[at] = cells[at] or instance.plant.staff(factory).cell(units)
    table, column = schedule.table, pa.array(cells, pa.string())
    if "resources" in table.column_names:
        table = table.set_column(table.column_names.index("resources"), "resources", column)
    else:
        table = table.append_column("resources", column)
    return replace(schedule, table=table)


class _Rota:
    """Who holds which units, among one factory's rows, which come by rising start."""

    def __init__(self, instance: Instance, ways: RowModes, rows: list[Row]) -> None:
        self._ways, self._rows, factory = ways, rows, rows[0].factory
        self._staff = staff = instance.plant.staff(factory)
        self._start, self._end = np.array([(row.start, row.end) for row in rows]).T
        self._skills = Counter(chain.from_iterable(staff.able.values()))
        taken = (instance.plant.taken.get((factory, unit), 0) for unit in staff.units)
        self._ready = [stated_time(instance, tick) if tick else -math.inf for tick in taken]
        self._working_time, self._fits = cache(ways.working_time), cache(ways.fits)
        self._has_calendars = instance.plant.has_calendars

    def teams(self) -> list[tuple[int, ...]]:
        """Each row's units.

        An earlier row may have taken the only one who can do a later one. It then gives way and
        chooses again. A row that has had to is slower to give way again, and a little
        chance, always the same, keeps them from going round in circles.
        """
        rows, may_swap = self._rows, True
        held = [tuple(self._ways.listed(row.factory, row.resources)) for row in rows]
        firmness, chance = [math.inf if row.resources else 1 for row in rows], Random(0)
        pending = [at for at, row in enumerate(rows) if not row.resources]
        while pending:
            row = rows[at := heapq.heappop(pending)]
            rivals = np.flatnonzero((self._start < row.end) & (self._end > row.start)).tolist()
            price = [math.inf if row.start < ready else 0.0 for ready in self._ready]
            for rival in rivals:
                for unit in held[rival]:
                    price[unit] += firmness[rival] * chance.uniform(1, 3)
            team = self._cheapest(row, price)
            for rival in rivals:
                if may_swap and not rows[rival].resources and set(team) & set(held[rival]):
                    held[rival], firmness[rival] = (), firmness[rival] + 1
                    may_swap = firmness[rival] <= MOST_SWAPS
                    heapq.heappush(pending, rival)
            held[at] = team
        return held

    def _cheapest(self, row: Row, price: list[float]) -> tuple[int, ...]:
        """Of the teams that fit the row's times, or else of all, the one that is least in use."""
        offers = []
        for way in self._ways.on_machine(row):
            teams = self._teams(row, way, price)
            if first := next(teams, None):
                fitting = next((w for w in chain([first], teams) if self._fits(row, w)), None)
                units = (fitting or first).units
                offers.append((not fitting, sum(price[unit] for unit in units), way.choice, units))
        return min(offers)[-1] if offers else ()

    def _teams(self, row: Row, way: RowMode, price: list[float]) -> Iterator[RowMode]:
        """The way with one team after another: those at work, free and least skilled first."""

        def rank(unit: int) -> tuple[bool, float, int, int]:
            is_away = self._working_time(row, (unit,)) < way.mode.duration
            return is_away, price[unit], self._skills[unit], unit

        able = [self._staff.able.get(need, []) for need in way.needs]
        ranked = sorted(set(chain.from_iterable(able)), key=rank)
        for count in range(len(able), len(ranked) + 1):
            if (team := self._staff.team(way.needs, ranked[:count])) is not None:
                yield way._replace(units=tuple(team))
                break
        others = islice(combinations(ranked, len(able)), TEAMS_TRIED * self._has_calendars)
        yield from filter(None, (self._ways.staffed(row, way, each) for each in others))
