"""How a plan stands, and who gains or loses from one plan to another. Times are ticks."""

from typing import NamedTuple, Self

from distsched.model.arrays.problem import stated_cost
from distsched.model.input.instance import Instance, Ticks, Time
from distsched.model.phrases import first_few
from distsched.model.plan.assessment import exact_cost
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.model.result import Result
from distsched.model.words.promises import lateness
from distsched.replanning.operations import deliveries_of

SHOWN = 3


class Standing(NamedTuple):
    """A plan's figures, by today's due dates. Orders that have left the input do not count."""

    deliveries: dict[str, Delivery]
    late: dict[str, Ticks]
    cost: Time
    changeovers: Ticks

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        """The schedule need not fit the instance any more."""
        return cls._from(instance, schedule, deliveries_of(instance, schedule))

    @classmethod
    def of_plan(cls, plan: Result) -> Self:
        return cls._from(plan.instance, plan.schedule, plan.deliveries)

    @classmethod
    def _from(cls, instance: Instance, schedule: Schedule, deliveries: dict[str, Delivery]) -> Self:
        cost = exact_cost(instance, deliveries, instance.goal) if deliveries else 0
        changeovers = sum(round(t * instance.scale) for _, t in schedule.filled("changeover"))
        late = lateness(instance, deliveries)
        return cls(deliveries, late, stated_cost(instance, cost), changeovers)

    @property
    def finish(self) -> Ticks:
        return max((each.time for each in self.deliveries.values()), default=0)


class Shifted(NamedTuple):
    """An order whose delivery differs between two plans."""

    job: str
    before: Delivery | None
    after: Delivery
    was_late: bool
    is_late: bool

    @property
    def delay(self) -> float:
        return float(self.after.time - self.before.time) if self.before else 0.0


def shifted(instance: Instance, before: Standing, after: Standing) -> list[Shifted]:
    """Those that became late or on time come first, then the late ones, then by how far.

    A component counts only if it has a due date of its own.
    """
    found = (
        Shifted(job, before.deliveries.get(job), delivery, job in before.late, job in after.late)
        for job, delivery in after.deliveries.items()
        if delivery != before.deliveries.get(job)
        if not instance.order(job).parents or instance.order(job).due is not None
    )
    return sorted(found, key=lambda e: (e.was_late == e.is_late, not e.is_late, -abs(e.delay)))


def effect(before: Result, after: Result) -> str:
    """Which orders have come or gone, and which have become late or on time, in words."""
    was, now = (lateness(plan.instance, plan.deliveries) for plan in (before, after))
    groups = {
        "New": _orders_only_in(after, before),
        "No longer planned": _orders_only_in(before, after),
        "Now late": [job for job in now if job not in was],
        "Now on time": [job for job in was if job not in now and job in after.deliveries],
    }
    return " ".join(f"{name}: {first_few(jobs, SHOWN)}." for name, jobs in groups.items() if jobs)


def _orders_only_in(plan: Result, other: Result) -> list[str]:
    jobs = (job for job in plan.deliveries if job not in other.deliveries)
    return [job for job in jobs if not plan.instance.order(job).parents]
