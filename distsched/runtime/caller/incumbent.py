"""The caller's own copy of the best schedule, so that any stop has an answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.arrays.timetable import Timetable
from distsched.model.bounds import Bounds
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.schedule import Schedule
from distsched.model.result import ProvedBy, Result
from distsched.model.time.calendars import MAX_DAYS, NEVER
from distsched.runtime.messages import Report


@dataclass(frozen=True)
class Incumbent:
    """It is replaced whole and never changed, so Ctrl-C cannot leave it half updated."""

    instance: Instance
    problem: Problem
    bounds: Bounds
    schedules: dict[int, Timetable] = field(default_factory=dict)
    makespan: int = 0
    cost: float | None = None
    """None until there is a schedule in which every operation finds working time."""
    iterations: int = 0
    history: tuple[tuple[float, Time], ...] = ()
    prover: ProvedBy = "bound"
    """Where the bound on the cost came from."""

    def starting_from(self, timetable: Timetable, seconds: float = 0.0) -> "Incumbent":
        report = Report(
            factories=tuple(range(len(self.instance.factories))),
            timetable=timetable.to_arrow(),
            makespan=int(self.problem.deliveries(timetable).max()),
            cost=self.problem.cost(timetable),
            iterations=self.iterations,
        )
        return self.after(report, seconds)

    def after(self, report: Report, seconds: float) -> "Incumbent":
        schedules, history = self.schedules, self.history
        if report.timetable is not None:
            schedules = schedules | Timetable.from_arrow(report.timetable).split(report.factories)
        unfinished = self.instance.plant.has_calendars and report.makespan > NEVER
        cost = None if unfinished else report.cost
        if cost is not None and cost != self.cost:
            history += ((seconds, stated_cost(self.instance, cost)),)
        return replace(
            self,
            schedules=schedules,
            makespan=report.makespan,
            cost=cost,
            iterations=report.iterations,
            history=history,
        )

    def timetable(self) -> Timetable:
        return Timetable.join(self.schedules.values())

    def result(self) -> Result:
        """The schedule in the user's names, once the checker has passed it."""
        if self.cost is None:
            raise self._out_of_working_time()
        schedule = Schedule.of(self.instance, self.timetable())
        try:
            result = Result.of(replace(self.instance, factories_known=True), schedule, self.bounds)
        except InputError as error:
            raise AssertionError(f"The search has a bug. {error}") from None
        return replace(
            result,
            instance=self.instance,
            iterations=self.iterations,
            history=self.history,
            proved_by=result.proved_by and self.prover,
        )

    def _out_of_working_time(self) -> InputError:
        instance, timetable = self.instance, self.timetable()
        unfinished = self.problem.unfinished(timetable)
        place = unfinished[np.argmin(timetable.start[unfinished])]
        entry = timetable.first.searchsorted(place, "right") - 1
        operation = instance.routes.operations(timetable.route)[place]
        machine = instance.modes.machine[instance.modes.first[operation] + timetable.mode[place]]
        return InputError(
            f'No plan was found within the working time of machine "{instance.machines[machine]}" '
            f'in factory "{instance.factories[timetable.factory[entry]]}": job '
            f'"{instance.jobs[instance.routes.job[timetable.route[entry]]]}" does not fit. Add '
            f"shifts or shorten closures. Calendars reach {MAX_DAYS:,} days from the start."
        )
