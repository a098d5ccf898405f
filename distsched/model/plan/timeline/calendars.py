"""The calendars of a timeline's stations and units, and those that they have in common."""

from collections import defaultdict
from collections.abc import Iterable

from distsched.model.input.instance import Instance
from distsched.model.plan.timed_operations import (
    TimedOperations,
    UsedCentres,
)
from distsched.model.plan.timeline.holds import Holds, UsedUnits
from distsched.model.ragged import Ints, ints
from distsched.model.time.calendars import Roster, Rosters


def with_calendars(
    instance: Instance,
    operations: TimedOperations,
    centres: UsedCentres,
    units: UsedUnits,
    holds: Holds,
) -> tuple[TimedOperations, UsedCentres, UsedUnits, list[Roster]]:
    """All three with their calendars, and the roster of each calendar. 0 never closes."""
    if not instance.plant.has_calendars:
        return operations, centres, units, [Roster()]
    rules, numbers = Rosters(instance.plant, instance.clock), {Roster(): 0}

    def calendars(rosters: Iterable[Roster]) -> Ints:
        return ints(numbers.setdefault(each, len(numbers)) for each in rosters)

    centres = centres._replace(calendar=calendars(centres.rosters(instance, rules)))
    factories = (instance.factories[number] for number in units.factory.tolist())
    units = units._replace(calendar=calendars(map(rules.of_unit, factories, units.unit)))
    own = centres.calendar_of(operations.centre, operations.station)
    own, rosters = own * (instance.modes.duration[operations.mode] > 0), list(numbers)
    held = defaultdict(list)
    for operation, unit in zip(holds.operation.tolist(), holds.unit.tolist(), strict=True):
        held[operation].append(rosters[units.calendar[unit]])
    joint = own.copy()
    joint[ints(held)] = calendars(rosters[own[at]].beside(each) for at, each in held.items())
    return operations._replace(calendar=joint, station_calendar=own), centres, units, list(numbers)
