"""`distsched.Result`: a schedule that has passed the checker, with its figures."""

from fractions import Fraction
from typing import Any, Self

from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.bounds import Bounds, lower_bounds
from distsched.model.checker import check
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.narrowing import narrowed
from distsched.model.plan.assessment import Assessment, exact_cost
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.staffing import with_resources
from distsched.model.words.summary import summary


class Result(Assessment):
    """What `distsched.solve` returns. Printing it gives the summary."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule, bounds: Bounds | None = None) -> Self:
        """Check a schedule and work out its figures. One that is not valid is an `InputError`."""
        given, schedule = schedule, with_resources(instance, schedule)
        if violations := check(instance, schedule):
            if schedule is not given:  # Only the given one shows that the units are a guess.
                violations = check(instance, given) or violations
            lines = "".join(f"\n  {violation}" for violation in violations[:10])
            raise InputError(f"The schedule does not fit the input:{lines}")
        instance = schedule.applied_to(instance)
        bounds = bounds or _bounds(instance)
        deliveries = schedule.deliveries(instance)
        latest: dict[str, int | Fraction] = dict.fromkeys(instance.factories, 0)
        for factory, _, time in deliveries.values():
            latest[factory] = max(latest[factory], time)
        cost = exact_cost(instance, deliveries, instance.goal)
        return cls(
            instance=instance,
            schedule=schedule,
            deliveries=deliveries,
            factory_makespans={name: instance.time(ticks) for name, ticks in latest.items()},
            lower_bound=instance.time(bounds.makespan),
            cost=stated_cost(instance, cost),
            cost_bound=stated_cost(instance, bounds.cost),
            status="optimal" if cost == bounds.cost else "feasible",
            proved_by="bound" if cost == bounds.cost else None,
            notes=instance.notes,
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        names = (
            *("makespan", "lower_bound", "status", "stop_reason"),
            *("factory_makespans", "factory_nodes", "factory_sites"),
            *("algorithm", "seed", "iterations", "search_seconds", "startup_seconds", "recoveries"),
            *("objective", "cost", "cost_bound", "proved_by", "then"),
            *("changeover_time",) * bool(self.instance.plant.changeovers),
            *("tardiness", "late_jobs") * self.instance.has_due_dates,
        )
        facts = {name: getattr(self, name) for name in names}
        if finish := self.finish:
            facts["finish"] = finish.isoformat()
        if self.changes:
            facts |= {"kept": self.changes.kept, "moved_jobs": self.changes.moved_jobs}
        if self.changes or "pin" in self.schedule.table.column_names:
            facts["missed_pins"] = self.missed_pins
        return facts | {"notes": list(self.notes)}

    def __repr__(self) -> str:
        return f"Result(makespan={self.makespan}, status={self.status!r})"

    def __str__(self) -> str:
        return summary(self)


def _bounds(instance: Instance) -> Bounds:
    """Begun work is valid even where the input no longer allows it, and then nothing is known."""
    try:
        return lower_bounds(Problem.of(narrowed(instance)), len(instance.factories))
    except InputError:
        return Bounds(0, 0)
