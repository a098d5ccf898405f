"""From a schedule's row to the mode and the units that it means.

Several of a step's modes may be on one machine, as when one person is quicker than another. A row
then means one whose needs its `resources` meet exactly, and of several such, the one whose duration
is its working time, and then the one with the shortest wait.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode
from distsched.model.plan.row import Row
from distsched.model.time.hours import Hours, MachineHours


class RowMode(NamedTuple):
    """One way in which a row's step can be done on the row's machine."""

    choice: int
    """Which of its step's modes it is, from 0."""
    mode: Mode
    needs: tuple[str, ...]
    """Its own and then its machine's. A step of no working time has none."""
    may_pause: bool
    units: tuple[int, ...] = ()
    """For each need, a place in the factory's `Staff`, from 0. Empty if they are not met."""


class RowModes:
    """Finds the ways of many rows, which need not be valid."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._machine = instance, cache(instance.plant.machine)
        self._has_calendars = instance.plant.has_calendars
        self.listed = cache(lambda factory, cell: instance.plant.staff(factory).listed(cell)[0])
        """The units that a factory's cell under `resources` lists."""

    def of(self, row: Row) -> RowMode | None:
        """The way that a row means, or None if the input has not its step on its machine."""
        ways, listed = self.on_machine(row), self.listed(row.factory, row.resources)
        ways = [own for way in ways if (own := self.staffed(row, way, listed))] or ways
        if len(ways) > 1:
            fitting = (way for way in ways if self.fits(row, way))
            return min(fitting, key=lambda way: way.mode.wait, default=ways[0])
        return ways[0] if ways else None

    def on_machine(self, row: Row) -> list[RowMode]:
        """All that the row's step has on its machine, with no units yet."""
        rule, found = self._machine(row.factory, row.machine), []
        modes = self._instance.steps_in(row.job, row.factory).get(row.step, ())
        for choice, mode in enumerate(modes):
            if mode.machine == row.machine:
                needs, may_pause = rule.terms(mode.needs, mode.pause)
                found.append(RowMode(choice, mode, needs if mode.duration else (), may_pause))
        return found

    def staffed(self, row: Row, way: RowMode, units: Sequence[int]) -> RowMode | None:
        """The way with these units, or None unless they meet its needs with none to spare."""
        if len(units) != len(way.needs):
            return None
        team = self._instance.plant.staff(row.factory).team(way.needs, units)
        return None if team is None else way._replace(units=tuple(team))

    def fits(self, row: Row, way: RowMode) -> bool:
        """Whether the row's times are those of that way."""
        worked = self.working_time(row, way.units if way.may_pause else None)
        return math.isclose(worked, way.mode.duration, rel_tol=1e-12, abs_tol=1e-3)

    def working_time(self, row: Row, units: Sequence[int] | None) -> float:
        """The ticks within a row in which its station and those units work. With None, all."""
        instance, length = self._instance, row.end - row.start
        if units is None or not (self._has_calendars and math.isfinite(length)):
            return length * (1 if instance.clock else instance.scale)
        start, end = (int(instance.ticks(time)) for time in (row.start, row.end))
        return self.hours(row, units).between(start, end)

    def hours(self, row: Row, units: Sequence[int]) -> Hours:
        """The working time that a row's station and those units have in common."""
        held = map(self._instance.plant.staff(row.factory).units.__getitem__, units)
        return self._hours.hours(row.factory, row.machine, row.station, units=held)

    @cached_property
    def _hours(self) -> MachineHours:
        return MachineHours(self._instance, 0)


def mode_of(instance: Instance, row: Row) -> Mode | None:
    """The mode that one row means, or None if the input has not its step on its machine."""
    if not instance.has_ties:
        return instance.mode(*row[:4])
    way = RowModes(instance).of(row)
    return way.mode if way else None
