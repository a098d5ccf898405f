"""Times and costs as people read them, alike in the summary, the pictures and the report."""

import math
from collections.abc import Sequence
from fractions import Fraction

from distsched.model.clock import DAY
from distsched.model.input.instance import Instance, Ticks, Time
from distsched.model.input.jobs import Order
from distsched.model.phrases import counted, plain
from distsched.model.plan.assessment import Assessment

STOP_REASONS = {
    "optimal": "it reached the lower bound",
    "time_limit": "the time limit was reached",
    "iterations": "the last iteration was done",
    "interrupted": "it was interrupted",
    "cluster_lost": "the cluster was lost",
}
HOUR = 3_600


def is_plain(instance: Instance) -> bool:
    """Whether it is the paper's problem, with no dates of any kind."""
    return not (instance.clock or instance.has_due_dates) and instance.is_classic


def moment(instance: Instance, ticks: Ticks, factory: str | None = None) -> str:
    """A date, there or in the plan's zone, or else a number."""
    return instance.when(round(ticks), factory) if instance.clock else _number(instance, ticks)


def deadline(instance: Instance, ticks: int) -> str:
    """A due date. One at midnight ends the day before, which is the day that the user wrote."""
    text = moment(instance, ticks)
    if text.endswith(" 00:00"):
        return moment(instance, ticks - 1).rpartition(" ")[0] + " 24:00"
    return text


def length(instance: Instance, ticks: Ticks, *, days: bool = False) -> str:
    """A length of time. Days are for time by the clock, since a day's work has no one length."""
    if not instance.clock:
        return _number(instance, ticks)
    units = [("d", DAY)] * days + [("h", HOUR), ("min", 60), ("s", 1)]
    seconds = round(ticks)
    while len(units) > 2 and seconds < units[0][1]:
        del units[0]
    (large, size), (small, step) = units[:2]
    whole, rest = divmod(round(seconds / step), size // step)
    if whole >= 100:
        whole, rest = round(seconds / size), 0
    parts = [f"{whole:,} {large}"] * bool(whole) + [f"{rest} {small}"] * bool(rest)
    return " ".join(parts) or "0"


def amount(instance: Instance, time: Time) -> str:
    """A number that is in the user's unit, with the unit if it is known."""
    return f"{figure(instance, time)} {instance.unit or ''}".strip()


def figure(instance: Instance, number: Time) -> str:
    """Seconds seldom make a short decimal of the user's unit, so a dated plan's are rounded."""
    return plain(round(number, 2) if instance.clock else number)


def cost_name(instance: Instance) -> str:
    """What the instance's cost is called, such as "Weighted tardiness"."""
    goal = instance.goal
    weighted = any(goal.weight(order.weight) != 1 for order in instance.orders.values())
    return f"Weighted {goal.title.lower()}" if weighted else goal.title


def cost_unit(instance: Instance) -> str:
    """The paper's problem is stated in bare numbers."""
    timed = instance.goal.timed and not is_plain(instance)
    return (instance.unit or "") if timed else ""


def cost(result: Assessment) -> str:
    """The cost with its name and unit, such as "Tardiness 90 minutes"."""
    instance = result.instance
    return f"{cost_name(instance)} {figure(instance, result.cost)} {cost_unit(instance)}".strip()


def has_gap(result: Assessment) -> bool:
    """Whether the gap is worth showing. A bound on a sum is often too near zero for that."""
    return math.isfinite(result.gap) and (result.objective == "makespan" or result.gap <= 1)


def bound(result: Assessment) -> str:
    """What is proved of the cost."""
    gap = f", gap {result.gap:.2%}" if has_gap(result) else ""
    return f"bound {figure(result.instance, result.cost_bound)}{gap} ({result.status})"


def stop_reason(result: Assessment) -> str:
    """Why the search stopped, in words that follow "because"."""
    if result.proved_by == "cp-sat" and result.stop_reason == "optimal":
        return "CP-SAT proved it optimal"
    return STOP_REASONS[result.stop_reason] if result.stop_reason else ""


def late_count(instance: Instance, late: int) -> str:
    if not late:
        return "No job is late"
    jobs = counted(order_count(instance), "job")
    return f"{late:,} of {jobs} {'are' if late > 1 else 'is'} late"


def order_count(instance: Instance) -> int:
    """Of how many jobs some are late. A component is among them only with a due date of its own."""
    orders = map(instance.order, instance.jobs)
    return sum(not order.parents or order.due is not None for order in orders)


def job_count(instance: Instance, jobs: Sequence[str]) -> str:
    """Such as "3 jobs and 5 components"."""
    components = sum(bool(instance.order(job).parents) for job in jobs)
    counts = [counted(len(jobs) - components, "job")] * (components < len(jobs) or not jobs)
    return " and ".join(counts + [counted(components, "component")] * bool(components))


def others(order: Order) -> list[str]:
    """An order's cells in the user's own columns, as in "Customer: Acme"."""
    return [f"{header}: {v if isinstance(v, str) else plain(v)}" for header, v in order.others]


def product(order: Order) -> str:
    """What an order is for, such as "40 × Frame"."""
    has_count = order.product and order.quantity is not None
    return f"{plain(float(order.quantity or 0))} × {order.product}" if has_count else order.product


def station(machine: str, number: int | None) -> str:
    return f"{machine} #{number}" if number else machine


def zone(instance: Instance, factory: str | None = None) -> str:
    """The name of a factory's time zone or of the plan's, if there is any."""
    clock = instance.clock
    return str(clock.zone_of(factory)) if clock and clock.zone else ""


def _number(instance: Instance, ticks: Ticks) -> str:
    return plain(instance.time(Fraction(f"{ticks:.15g}") if isinstance(ticks, float) else ticks))
