"""What decides among plans of equal cost, in numbers."""

from typing import NamedTuple, Self

import numpy as np

from distsched.model import ragged
from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Floats, Ints, owners
from distsched.model.rank import Rank
from distsched.model.time.working_time import WorkingTime

MARGIN_STEPS = 1.2
"""A margin of so many typical operations leaves a quarter of the risk of having none."""


class Then(NamedTuple):
    """What a search improves once the cost is settled."""

    name: str = "none"
    margin: float = 1.0
    """The ticks of margin that leave a quarter of a job's risk. It is one figure for the whole
    problem, so that the risks of its parts add up."""

    @classmethod
    def of(cls, name: str, problem: Problem) -> Self:
        return cls(name, MARGIN_STEPS * max(float(problem.routes.duration.mean()), 1))

    def rank(self, problem: Problem, timetable: Timetable) -> Rank:
        """A timetable's rank with its `then`. The makespan needs none: it is the next field."""
        rank = problem.rank(timetable)
        if self.name == "changeovers":
            return rank._replace(then=int(timetable.changeover.sum()))
        if self.name == "safety":
            return rank._replace(then=float(self.risks(problem, timetable).sum()))
        return rank

    def figure(self, rank: Rank) -> float:
        """What is to be made least: ticks, or for safety the risk."""
        return rank.makespan if self.name == "makespan" else rank.then

    def risks(self, problem: Problem, timetable: Timetable) -> Floats:
        """For each job: 1 with no margin, and from there towards 0, or towards 2 if it is late."""
        if not len(timetable.route):
            return np.zeros(0)
        ends = LatestEnds(problem, timetable.route, timetable.factory)
        calendar, latest = ends.on(ends.first[:-1] + timetable.mode, timetable.station.clip(0))
        slack = latest - ends.time.worked(calendar, timetable.end)
        margin = np.minimum.reduceat(slack, timetable.first[:-1])
        left = (1 + np.abs(margin) / self.margin) ** -2
        return np.where(margin < 0, 2 - left, left)


class LatestEnds:
    """For each mode of some routes in their factories, by when it must end for the due date, if
    the later steps take their best modes and wait for no station.

    A job's *margin* is the least by which one of its steps ends sooner. It counts in the working
    time of that step's station, since a night or a weekend makes up for no delay.
    """

    def __init__(self, problem: Problem, route: Ints, factory: Ints) -> None:
        assert problem.plant
        orders, modes, self._centres, calendars, *_ = problem.plant
        routes, self.time = problem.routes.take(route), WorkingTime(calendars)
        modes = ragged.take(modes, problem.routes.operations(route))
        self.first = modes.first
        """Where each operation's modes start."""
        operation = owners(modes.first)
        job = owners(routes.first)[operation]
        self._centre, self._busy = (
            self._centres.find(factory[job], modes.machine),
            modes.duration > 0,
        )
        self._has_due, self._clock = orders.due[route][job] < NO_DUE, np.zeros_like(job)
        calendar = np.where(self._busy, self._centres.calendar[self._centre], self.time.always)
        needed, steps_after = orders.due[route] - routes.shipping, routes.last[job] - operation
        if problem.ties:  # only a job's last steps count
            arcs = ragged.take(problem.ties.arcs, problem.routes.operations(route))
            earlier = routes.first[owners(routes.first)[owners(arcs.first)]] + arcs.earlier
            self._has_due &= ~np.isin(operation, earlier[arcs.earlier >= 0])
            steps_after = 0 * job
        for depth in range(steps_after.max() + 1):
            own = np.flatnonzero(steps_after == depth)
            self._clock[own] = np.minimum(needed[job[own]] - modes.wait[own], calendars.never)
            start = self._worked(calendar[own], own) - modes.duration[own]
            start = np.where(start < 0, start, self.time.start(calendar[own], start.clip(0)))
            needed[job[own]] = start
            np.maximum.at(needed, job[own], start)

    def on(self, mode: Ints, station: Ints) -> tuple[Ints, Floats]:
        """For modes on stations counted from 0: the calendars, and the ends in working time."""
        own = self._centres.station_calendar[self._centres.first[self._centre[mode]] + station]
        calendar = np.where(self._busy[mode], own, self.time.always)
        return calendar, np.where(self._has_due[mode], self._worked(calendar, mode), np.inf)

    def _worked(self, calendar: Ints, mode: Ints) -> Ints:
        """The working time by these modes' latest ends. Before the start, it is the clock's."""
        clock = self._clock[mode]
        return np.where(clock < 0, clock, self.time.worked(calendar, clock))
