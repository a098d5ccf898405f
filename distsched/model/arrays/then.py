"""What decides among plans of equal cost, in numbers."""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.arrays.timetable import Timetable
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Floats, Ints
from distsched.model.rank import Rank
from distsched.model.time.calendars import NEVER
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
            return rank._replace(then=float(self._risks(problem, timetable).sum()))
        return rank

    def figure(self, rank: Rank) -> float:
        """What is to be made least: ticks, or for safety the risk."""
        return rank.makespan if self.name == "makespan" else rank.then

    def _risks(self, problem: Problem, timetable: Timetable) -> Floats:
        """For each job with a due date: 1 with no margin, and from there towards 0, or 2 if late.

        A margin counts in the working time of the job's last machine, since a night or a weekend
        makes up for no delay.
        """
        assert problem.plant
        own = timetable.take(np.flatnonzero(problem.plant.orders.due[timetable.route] < NO_DUE))
        mode = problem.plant.modes.first[problem.routes.last[own.route]] + own.mode[own.last]
        place = own.factory, mode, own.station[own.last].clip(0)
        time, calendar, due = due_in_working_time(problem, own.route, *place)
        margin = due - time.worked(calendar, own.end[own.last])
        left = (1 + np.abs(margin) / self.margin) ** -2
        return np.where(margin < 0, 2 - left, left)


def due_in_working_time(
    problem: Problem, route: Ints, factory: Ints, mode: Ints, station: Ints
) -> tuple[WorkingTime, Ints, Ints]:
    """For some modes of routes' last steps, each on a station from 0: their calendars, and by when
    in them they must end."""
    assert problem.plant
    orders, modes, centres, calendars, _ = problem.plant
    time = WorkingTime(calendars)
    first = centres.first[centres.find(factory, modes.machine[mode])]
    calendar = centres.station_calendar[first + station]
    calendar = np.where(modes.duration[mode] > 0, calendar, time.always)
    end = orders.due[route] - problem.routes.shipping[route] - modes.wait[mode]
    worked = time.worked(calendar, end.clip(max=NEVER) if calendars.closes else end)
    return time, calendar, worked + end.clip(max=0)
