"""The caller's own copy of the best schedule, so that any stop has an answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.arrays.then import Then
from distsched.model.arrays.timetable import Timetable
from distsched.model.bounds import Bounds
from distsched.model.bounds.prices import SAFETY
from distsched.model.clock import DAY, MAX_YEARS
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.assessment import ProvedBy
from distsched.model.plan.schedule import Schedule
from distsched.model.rank import Rank
from distsched.model.result import Result
from distsched.model.time.calendars import MAX_DAYS, Rosters
from distsched.runtime.messages import Report


@dataclass(frozen=True)
class Incumbent:
    """The best schedule so far. It is replaced whole, so Ctrl-C cannot leave it half updated."""

    instance: Instance
    problem: Problem
    bounds: Bounds
    schedules: dict[int, Timetable] = field(default_factory=dict)
    rank: Rank | None = None
    iterations: int = 0
    history: tuple[tuple[float, Time], ...] = ()
    prover: ProvedBy = "bound"
    """Where the bound on the cost came from."""
    settled: Rank | None = None
    """The rank of the plan from which the search for `then` began, once it has."""

    @property
    def cost(self) -> float | None:
        """The best cost, or None until every operation of a schedule has found working time."""
        return self.rank.cost if self.rank and not self.rank.unfinished else None

    @property
    def is_optimal(self) -> bool:
        return bool(self.rank and self.rank.reaches(self.bounds.cost))

    def gain(self, then: str) -> float:
        """What the search for `then` has gained: a time, or for safety a share of the risk."""
        if not (self.settled and self.rank):
            return 0
        before, after = map(Then(then).figure, (self.settled, self.rank))
        if then == "safety":
            return 1 - after / before if before else 0
        return self.instance.time(int(before - after))

    def starting_from(self, timetable: Timetable, seconds: float = 0.0) -> "Incumbent":
        """A copy that holds a whole schedule from elsewhere in place of its own."""
        schedules = timetable.split(range(len(self.instance.factories)))
        return self._with(schedules, self.problem.rank(timetable), seconds)

    def after(self, report: Report, seconds: float) -> "Incumbent":
        """A copy that has taken in a report, which came so many seconds into the search."""
        schedules = self.schedules
        if report.timetable is not None:
            schedules = schedules | Timetable.from_arrow(report.timetable).split(report.factories)
        new = self._with(schedules, report.rank, seconds)
        return replace(new, iterations=report.iterations, settled=self.settled or report.settled)

    def timetable(self) -> Timetable:
        return Timetable.join(self.schedules.values())

    def result(self) -> Result:
        """The schedule in the user's names, once the checker has passed it."""
        if self.cost is None:
            raise self._out_of_working_time()
        if self.instance.clock and self.rank and self.rank.makespan > MAX_YEARS * 365 * DAY:
            raise InputError(f"The plan would take over {MAX_YEARS} years. Check the times' unit.")
        assert self.cost >= SAFETY * self.bounds.cost, "The lower bound has a bug."
        schedule = Schedule.of(self.instance, self.timetable())
        try:
            result = Result.of(replace(self.instance, factories_known=True), schedule, self.bounds)
        except InputError as error:
            raise AssertionError(f"The search has a bug. {error}") from None
        if self.rank and self.rank.delay:  # a plan that keeps its pins better would rank first
            result = replace(result, status="feasible", proved_by=None)
        return replace(
            result,
            instance=self.instance,
            iterations=self.iterations,
            history=self.history,
            proved_by=result.proved_by and self.prover,
        )

    def _with(self, schedules: dict[int, Timetable], rank: Rank, seconds: float) -> "Incumbent":
        new = replace(self, schedules=schedules, rank=rank)
        if new.cost is None or new.cost == self.cost:
            return new
        return replace(
            new, history=(*self.history, (seconds, stated_cost(self.instance, new.cost)))
        )

    def _out_of_working_time(self) -> InputError:
        instance, timetable = self.instance, self.timetable()
        unfinished = self.problem.unfinished(timetable)
        place = unfinished[np.argmin(timetable.start[unfinished])]
        entry = timetable.first.searchsorted(place, "right") - 1
        operation = instance.routes.operations(timetable.route)[place]
        number = instance.modes.machine[instance.modes.first[operation] + timetable.mode[place]]
        factory, machine = instance.factories[timetable.factory[entry]], instance.machines[number]
        job = instance.jobs[instance.routes.job[timetable.route[entry]]]
        units = instance.plant.staff(factory).cell(u - 1 for u in timetable.units[place] if u)
        team = f" with {units}" if units else ""
        return InputError(
            f'No plan was found within the working time of machine "{machine}"{team} in factory '
            f'"{factory}": job "{job}" does not fit. {_remedy(instance, factory, machine)}'
        )


def _remedy(instance: Instance, factory: str, machine: str) -> str:
    """Why a machine may have run out of working time, and how to give it more."""
    last, clock = (
        Rosters(instance.plant, instance.clock).of(factory, machine).last_day,
        instance.clock,
    )
    if not clock or (days := (last - clock.moment(0, factory).date()).days) > MAX_DAYS:
        return f"Add shifts or shorten closures. Calendars reach {MAX_DAYS:,} days from the start."
    passed = f", before the plan's start on {instance.when(0, factory)}" * (days < 0)
    return (
        f'None of its shifts is valid after {last}{passed}. Add shifts, or give a later "valid to".'
    )
