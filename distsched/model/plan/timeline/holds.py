"""The people and tools that a timeline's operations hold, and the order of each one's work."""

from typing import NamedTuple

import numpy as np

from distsched.model.input.instance import Instance
from distsched.model.input.resources import Unit
from distsched.model.plan.queues import in_turn
from distsched.model.plan.timed_operations import NONE, TimedOperations
from distsched.model.ragged import Ints
from distsched.model.time.working_time import Times


class UsedUnits(NamedTuple):
    """An entry per person or tool that has work, by factory and in the input's order."""

    factory: Ints
    unit: list[Unit]
    name: list[str]
    """As in a schedule: `Anna`, or `Fitter #2`."""
    ready: Times
    """Until when work that has no row in the plan holds it, or else 0."""
    calendar: Ints


class Holds(NamedTuple):
    """An entry for each unit that an operation holds, sorted by operation."""

    operation: Ints
    unit: Ints
    """Its entry in `UsedUnits`."""
    previous: Ints
    """The operation that held it before."""


def holds_of(
    instance: Instance, operations: TimedOperations, factory: Ints
) -> tuple[UsedUnits, Holds]:
    """The units, with no calendars yet, and their holds. `factory` is each operation's."""
    operation, need = np.nonzero(operations.units)
    keys = (factory[operation] << 32) + operations.units[operation, need] - 1
    used, unit = np.unique(keys, return_inverse=True)
    queue = np.lexsort((np.argsort(in_turn(operations))[operation], unit))
    previous = np.full(len(unit), NONE)
    previous[queue[1:]] = np.where(np.diff(unit[queue]) == 0, operation[queue[:-1]], NONE)

    units, names, ready, plant = [], [], [], instance.plant
    for number, place in zip(*np.divmod(used, 2**32), strict=True):
        staff = plant.staff(name := instance.factories[number])
        units.append(staff.units[place])
        names.append(staff.names[place])
        ready.append(float(plant.taken.get((name, units[-1]), 0)))
    times = np.array(ready).clip(0).astype(operations.start.dtype)
    found = UsedUnits(used >> 32, units, names, times, np.zeros_like(used))
    return found, Holds(operation, unit, previous)
