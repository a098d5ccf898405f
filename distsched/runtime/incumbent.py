"""The caller's own copy of the best schedule, so that any stop has an answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from distsched.model.checker import check
from distsched.model.instance import Instance, Time
from distsched.model.result import Result
from distsched.model.schedule import Schedule
from distsched.model.timetable import Timetable
from distsched.runtime.messages import Report
from distsched.search.paper.tours import Shop, time_tour


@dataclass(frozen=True)
class Incumbent:
    """It is replaced whole and never changed, so Ctrl-C cannot leave it half updated."""

    instance: Instance
    bound: int
    schedules: dict[int, Timetable] = field(default_factory=dict)
    makespan: int | None = None
    iterations: int = 0
    history: tuple[tuple[float, Time], ...] = ()

    def starting_from(self, schedule: Schedule) -> "Incumbent":
        """Take over a valid schedule's factories and machine orders, with no needless waiting."""
        instance = self.instance
        number = {name: index for index, name in enumerate(instance.factories)}
        jobs = list(schedule.routed(instance))
        whole = Timetable.of(
            instance.routes,
            np.array([index for index, _ in jobs]),
            np.array([number[rows[0].factory] for _, rows in jobs]),
            np.concatenate([np.maximum.accumulate([r.start for r in rows]) for _, rows in jobs]),
        )
        schedules = {}
        for factory, given in whole.split(number.values()).items():
            start = np.zeros(len(given.start), np.int64)
            shop = Shop.of(instance.routes.take(given.route))
            time_tour(shop, np.argsort(given.start, kind="stable"), start)
            schedules[factory] = given._replace(start=start)
        makespan = max(own.makespan(instance.routes) for own in schedules.values())
        history = ((0.0, instance.time(makespan)),)
        return replace(self, schedules=schedules, makespan=makespan, history=history)

    def after(self, report: Report, seconds: float) -> "Incumbent":
        schedules, history = self.schedules, self.history
        if report.timetable is not None:
            schedules = schedules | Timetable.from_arrow(report.timetable).split(report.factories)
        if report.makespan != self.makespan:
            history += ((seconds, self.instance.time(report.makespan)),)
        return Incumbent(
            self.instance, self.bound, schedules, report.makespan, report.iterations, history
        )

    def timetable(self) -> Timetable:
        return Timetable.join(self.schedules.values())

    def result(self) -> Result:
        """The schedule in the user's names, once the checker has passed it."""
        instance = self.instance
        schedule = Schedule.of(instance, self.timetable())
        if violations := check(instance, schedule):
            raise AssertionError(
                f"The search made a wrong schedule. This is a bug: {violations[0]}"
            )
        makespans = {
            name: self.schedules[f].makespan(instance.routes) if f in self.schedules else 0
            for f, name in enumerate(instance.factories)
        }
        return Result(
            instance=instance,
            schedule=schedule,
            factory_makespans={name: instance.time(ticks) for name, ticks in makespans.items()},
            lower_bound=instance.time(self.bound),
            status="optimal" if max(makespans.values()) == self.bound else "feasible",
            iterations=self.iterations,
            history=self.history,
        )
