"""The order in which stations take a timeline's operations, and the changeovers between them."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from distsched.model.arrays.timetable import NO_STATION
from distsched.model.input.instance import Instance
from distsched.model.input.rules import StationState
from distsched.model.plan.timed_operations import NONE, PLANNED, TimedOperations, UsedCentres
from distsched.model.ragged import Ints, ints
from distsched.model.time.working_time import Times


def in_turn(operations: TimedOperations) -> Ints:
    """The operations in the order in which stations take them. Begun work keeps its real times,
    which may break any rule, so it goes first, and by its ends."""
    begun = operations.status != PLANNED
    return np.lexsort((operations.start, np.where(begun, operations.end, 0), ~begun))


def queued(
    instance: Instance, operations: TimedOperations, centres: UsedCentres, turn: Times
) -> TimedOperations:
    """The operations with `previous` and `changeover`, if each station takes them by rising turn.

    Changeovers follow the plant's rules, since an edited plan's column may be out of date.
    """
    centre, station = operations.centre, operations.station
    own = np.flatnonzero(station != NO_STATION)
    queue = own[np.lexsort((turn[own], station[own], centre[own]))]
    shared = (np.diff(centre[queue]) == 0) & (np.diff(station[queue]) == 0)
    previous = np.full(len(turn), NONE)
    previous[queue[1:]] = np.where(shared, queue[:-1], NONE)
    operations = operations._replace(previous=previous)
    if not instance.plant.changeovers:
        return operations

    rule, places = cache(instance.plant.changeover), centres.names(instance)
    family = [instance.families[each] for each in instance.modes.family[operations.mode].tolist()]
    pairs = zip(
        centre.tolist(), families_before(instance, operations, centres), family, strict=True
    )
    changeover = ints(rule(*places[at], before, own) for at, before, own in pairs)
    return operations._replace(
        changeover=changeover * (instance.modes.duration[operations.mode] > 0)
    )


def families_before(
    instance: Instance, operations: TimedOperations, centres: UsedCentres
) -> list[str | None]:
    """For each operation, what its station is set up for when its turn comes, if that is known."""
    families, ends = instance.modes.family[operations.mode].tolist(), operations.end.tolist()

    def family(end: float, before: int, state: StationState) -> str | None:
        has_state = not state.ready or state.ready < end  # A state does not tell what came before.
        if before == NONE or (has_state and state.ready and ends[before] <= state.ready):
            return state.family if has_state else None
        return instance.families[int(families[before])]

    states = first_states(instance, operations, centres)
    return list(map(family, ends, operations.previous.tolist(), states))


def first_states(
    instance: Instance, operations: TimedOperations, centres: UsedCentres
) -> Iterator[StationState]:
    """For each operation, the state of its station before any of the plan's work."""
    plant, places = instance.plant, centres.names(instance)

    @cache
    def state(centre: int, station: int) -> StationState:
        fresh = StationState(0, plant.machine(*places[centre]).family)
        return plant.states.get((*places[centre], station + 1), fresh)

    return map(state, operations.centre.tolist(), operations.station.tolist())
