"""A timeline's operations and the machines that they use, in arrays. Times are ticks."""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.input.instance import Instance
from distsched.model.ragged import Ints
from distsched.model.time.calendars import Roster, Rosters
from distsched.model.time.working_time import Times, WorkingTime

NONE = -1
"""Stands for an operation's number where there is no such operation."""
STATUSES = ("done", "running")
PLANNED, DONE, RUNNING = range(3)


class TimedOperations(NamedTuple):
    """An entry per operation, job by job and in step order."""

    job: Ints
    step: Times
    mode: Ints
    """Its number among all of the instance's modes."""
    centre: Ints
    """Its machine's entry in `UsedCentres`."""
    station: Ints
    """From 0, or `NO_STATION` if it shares none."""
    start: Times
    end: Times
    wait: Ints
    status: Ints
    earliest: Times
    """When it could start at the soonest, by the input or by its pin."""
    calendar: Ints
    """That in which it works: when its station and all of its units are at work."""
    station_calendar: Ints
    """That of its station alone, in which its changeover is made."""
    previous: Ints
    """The operation before it on its station."""
    changeover: Ints
    held: Times
    """Until when work that has no row in the plan held its station before it, or else 0."""
    units: Ints
    """A column for each need: a place in its factory's `Staff`, from 1, or 0."""
    may_pause: npt.NDArray[np.bool_]
    binding_wait: Ints
    """Its wait, but none between two steps that have both begun: those are a record."""


class UsedCentres(NamedTuple):
    """An entry per machine that a factory uses, sorted by both, with a list of its stations."""

    factory: Ints
    machine: Ints
    stations: Ints
    first: Ints
    calendar: Ints
    """Each station's. An unlimited machine lists one, for them all."""

    def names(self, instance: Instance) -> list[tuple[str, str]]:
        """Each entry's factory and machine."""
        pairs = zip(self.factory.tolist(), self.machine.tolist(), strict=True)
        return [(instance.factories[f], instance.machines[m]) for f, m in pairs]

    def calendar_of(self, centre: Ints, station: Ints) -> Ints:
        """The calendars of some entries' stations. `NO_STATION` counts as the first."""
        return np.asarray(self.calendar[self.first[centre] + station.clip(0)])

    def rosters(self, instance: Instance, rosters: Rosters) -> list[Roster]:
        """Each station's roster."""
        own = zip(self.names(instance), np.diff(self.first).tolist(), strict=True)
        return [each for name, count in own for each in rosters.of_stations(*name, count)]

    def working_time(self, instance: Instance, until: int) -> tuple[WorkingTime, Ints]:
        """The stations' working time up to that tick, and each one's calendar in it."""
        rosters = Rosters(instance.plant, instance.clock)
        return WorkingTime.of(rosters, self.rosters(instance, rosters), until)
