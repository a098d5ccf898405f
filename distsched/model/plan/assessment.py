"""What is known about a valid schedule: its costs and bounds, and the search that found it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from distsched.model.arrays.problem import weight_scale
from distsched.model.input.instance import Instance, Time
from distsched.model.objective import LATE_JOBS, NO_DUE, TARDINESS, Objective
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.model.plan.timeline import Timeline

StopReason = Literal["optimal", "time_limit", "iterations", "interrupted", "cluster_lost"]

ProvedBy = Literal["bound", "cp-sat"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assessment:
    """The figures of a `Result`.

    A schedule that came from a file has no `algorithm`; one that is still being improved has no
    `stop_reason`.
    """

    instance: Instance
    schedule: Schedule
    deliveries: dict[str, Delivery]
    factory_makespans: dict[str, Time]
    lower_bound: Time
    """A makespan that no plan can beat."""
    cost: Time
    """What the plan costs under the instance's objective."""
    cost_bound: Time
    status: Literal["optimal", "feasible"]
    proved_by: ProvedBy | None = None
    """Who says that it is optimal: our own lower bound, or CP-SAT."""
    proof_missed: bool = False
    """Whether CP-SAT would have tried to prove it, had it been installed."""
    stop_reason: StopReason | None = None
    factory_nodes: dict[str, str] = field(default_factory=dict)
    factory_sites: dict[str, str | None] = field(default_factory=dict)
    algorithm: str | None = None
    then: str = "none"
    """What the search was to improve among plans of equal cost."""
    then_gain: float | None = None
    """What that gained, if it ran: a time, or for safety a share of the risk."""
    seed: int | None = None
    iterations: int = 0
    search_seconds: float = 0.0
    startup_seconds: float = 0.0
    recoveries: int = 0
    history: tuple[tuple[float, Time], ...] = ()
    """Seconds of search and the cost, at each improvement."""
    notes: tuple[str, ...] = ()
    """The warnings of the reading and of the search."""
    missed_pins: int = 0
    """How many pinned starts could not be kept."""
    changes: Changes | None = None
    """After `distsched.replan`, what differs from the plan that was in force."""

    @property
    def objective(self) -> str:
        return self.instance.objective

    @property
    def makespan(self) -> Time:
        """Cmax: the latest delivery over all factories."""
        return max(self.factory_makespans.values())

    @property
    def finish(self) -> datetime | None:
        """In a dated plan, the date of the latest delivery, in the plan's zone."""
        clock = self.instance.clock
        return clock.moment(int(max(d.time for d in self.deliveries.values()))) if clock else None

    @property
    def tardiness(self) -> Time:
        """The sum of weight × time past due."""
        ticks = exact_cost(self.instance, self.deliveries, TARDINESS)
        return self.instance.time(Fraction(ticks, weight_scale(self.instance)))

    @property
    def late_jobs(self) -> int:
        """How many jobs are late, whatever their weights."""
        delivery, release, due, _ = _columns(self.instance, self.deliveries, LATE_JOBS)
        return int(LATE_JOBS.job_cost(delivery, release, due, 1).sum())

    @property
    def changeover_time(self) -> Time:
        """The working time that all stations spend on changeovers."""
        operations = Timeline.of(self.instance, self.schedule).operations
        return self.instance.time(sum(operations.changeover.tolist()))

    @property
    def gap(self) -> float:
        """How far the cost is above its bound, as a fraction of the bound."""
        if not self.cost_bound:
            return math.inf if self.cost else 0.0
        return self.cost / self.cost_bound - 1


def exact_cost(
    instance: Instance, deliveries: dict[str, Delivery], objective: Objective
) -> int | Fraction:
    """The cost of some deliveries, in ticks and scaled weights, with no rounding."""
    cost: int | Fraction = objective.total(
        [0, *objective.job_cost(*_columns(instance, deliveries, objective))]
    )
    return cost


def _columns(
    instance: Instance, deliveries: dict[str, Delivery], objective: Objective
) -> Sequence[Any]:
    """Deliveries, releases, due times and weights, as Python numbers, which never overflow."""
    scale, rows = weight_scale(instance), []
    for job, (_, release, time) in deliveries.items():
        due, weight = instance.order(job).due, instance.weight(job, objective)
        rows.append((time, release, NO_DUE if due is None else due, int(weight * scale)))
    return list(np.array(rows, dtype=object).T)
