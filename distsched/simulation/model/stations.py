"""The stations of a plan, and how begun work leaves them. Times are ticks."""

from functools import cache
from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.timetable import NO_STATION
from distsched.model.input.instance import Instance
from distsched.model.input.plant import Machine, StationState
from distsched.model.plan.timeline import PLANNED, Timeline
from distsched.model.ragged import Floats, Ints
from distsched.simulation.model.uncertainty import machines_of


class Stations(NamedTuple):
    number: Ints
    """By operation. One that shares no station gets one of its own."""
    changeover: Ints
    """By operation."""
    free: Floats
    """By station, the working time at which what is `fixed` on it has ended."""

    @classmethod
    def of(cls, instance: Instance, timeline: Timeline, order: Ints, fixed: np.ndarray) -> Self:
        """`order` has the begun operations first, by their ends."""
        operations, machines = timeline.operations, machines_of(instance, timeline)
        own = np.where(operations.station == NO_STATION, ~np.arange(len(order)), operations.station)
        _, first, number = np.unique(
            (operations.centre << 32) + own, return_index=True, return_inverse=True
        )
        timed = instance.modes.duration[operations.mode] > 0
        states = [
            _state(instance, machines[operations.centre[at]], int(operations.station[at]))
            if timed[at]
            else StationState(0, None)
            for at in first.tolist()
        ]
        free = np.array([state.ready for state in states], float)
        np.maximum.at(free, number[fixed], operations.end[fixed])

        rule, families = cache(instance.plant.changeover), [s.family for s in states]
        changeover = np.zeros_like(number)
        for at in order.tolist() if instance.plant.changeovers else ():
            machine, earlier = machines[operations.centre[at]], families[number[at]]
            later = instance.families[instance.modes.family[operations.mode[at]]]
            if earlier is not None and operations.status[at] == PLANNED:
                changeover[at] = rule(str(machine.factory), str(machine.machine), earlier, later)
            families[number[at]] = later
        return cls(number, changeover, timeline.working.worked(operations.calendar[first], free))


def _state(instance: Instance, machine: Machine, station: int) -> StationState:
    key = str(machine.factory), str(machine.machine), max(station, 0) + 1
    return instance.plant.states.get(key, StationState(0, machine.family))
