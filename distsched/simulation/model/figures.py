"""What the runs of a simulation say about a plan, in the user's names and unit."""

import math
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model.input.instance import Instance, Time
from distsched.model.objective import NO_DUE
from distsched.model.ragged import Floats
from distsched.simulation.model.batch import LATE_COUNT
from distsched.simulation.model.scenario import Scenario
from distsched.simulation.model.tally import Tally, quantiles

SimulationStop = Literal["runs", "interrupted", "cluster_lost"]
SHARES = 0.5, 0.8, 0.95


class Distribution(NamedTuple):
    """A figure over the runs, in the user's unit. It is infinite where work never ends."""

    planned: Time
    mean: float
    p50: float
    p80: float
    p95: float


class Critical(NamedTuple):
    """A machine that holds up the finish in some runs."""

    factory: str
    machine: str
    share: float
    """The share of the runs in which it is on the critical path."""
    time: float
    """Its mean working time on that path, over all runs, in the user's unit."""


class Risks(NamedTuple):
    """Each job's planned, median and 95% deliveries in ticks, and its chance of being on time."""

    planned: Floats
    p50: Floats
    p95: Floats
    on_time: Floats
    """NaN without a due date."""

    @property
    def worst_first(self) -> np.ndarray:
        """The jobs' numbers: the least likely to be on time first, then those that slip most."""
        return np.lexsort((self.planned - self.p95, self.on_time))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Figures:
    """The figures of a `Simulation`."""

    scenario: Scenario
    tally: Tally
    stop_reason: SimulationStop = "runs"
    factory_nodes: dict[str, str] = field(default_factory=dict)
    factory_sites: dict[str, str | None] = field(default_factory=dict)
    recoveries: int = 0
    notes: tuple[str, ...] = ()
    """The warnings of the reading and of the simulation."""

    @property
    def instance(self) -> Instance:
        return self.scenario.instance

    @property
    def runs(self) -> int:
        return self.tally.runs

    @cached_property
    def makespan(self) -> Distribution:
        return self._distribution("makespan", self.scenario.plan.makespan)

    @cached_property
    def tardiness(self) -> Distribution:
        return self._distribution("tardiness", self.scenario.plan.tardiness)

    @cached_property
    def late_jobs(self) -> Distribution:
        """How many jobs are late, whatever their weights."""
        return self._distribution(LATE_COUNT, self.scenario.plan.late_jobs, timed=False)

    @cached_property
    def cost(self) -> Distribution:
        """The cost under the instance's objective."""
        objective = self.instance.goal
        return self._distribution(objective.name, self.scenario.plan.cost, timed=objective.timed)

    @cached_property
    def plan_met(self) -> float:
        """The share of the runs that finish no later than planned."""
        return float((self.tally.figure("makespan") <= self.risks.planned.max()).mean())

    @property
    def on_time(self) -> dict[str, float]:
        """For each job that has a due date, the probability that it is met."""
        shares = zip(self.instance.jobs, self.risks.on_time.tolist(), strict=True)
        return {job: share for job, share in shares if not math.isnan(share)}

    @cached_property
    def critical(self) -> list[Critical]:
        """The machines that ever hold up Cmax, by falling share and then by falling time."""
        share, time = self.tally.mean("critical"), self.tally.mean("path") / self.instance.scale
        factories, machines = zip(*self.scenario.places, strict=True)
        found = map(Critical, factories, machines, share.tolist(), time.tolist())
        return sorted((each for each in found if each.share), key=lambda c: (-c.share, -c.time))

    @cached_property
    def risks(self) -> Risks:
        p50, p95 = quantiles(self.tally.deliveries(), 0.5, 0.95)
        on_time = np.where(self.scenario.due == NO_DUE, np.nan, self.tally.mean("on_time"))
        return Risks(self.scenario.timeline.jobs.delivery.astype(float), p50, p95, on_time)

    @cached_property
    def table(self) -> pa.Table:
        """A row per job: `job, factory, due`, its deliveries `planned, p50, p95`, and the
        probability that it is `on_time`. A delivery is null where the job never ends."""
        instance, risks, due = self.instance, self.risks, self.scenario.due
        return pa.table(
            {
                "job": pa.array(instance.jobs),
                "factory": pa.array(instance.factories).take(self.scenario.timeline.jobs.factory),
                "due": self._moments(np.where(due == NO_DUE, np.inf, due)),
                **{name: self._moments(getattr(risks, name)) for name in ("planned", "p50", "p95")},
                "on_time": pa.array(risks.on_time, mask=np.isnan(risks.on_time)),
            }
        )

    @property
    def finish(self) -> dict[str, datetime | None] | None:
        """In a dated plan, the latest delivery as dates in the plan's zone."""
        if not (clock := self.instance.clock):
            return None
        return {
            name: None if math.isinf(tick) else clock.moment(round(tick))
            for name, tick in zip(Distribution._fields, self.finish_ticks, strict=True)
        }

    @cached_property
    def finish_ticks(self) -> list[float]:
        """The latest delivery, for each field of a `Distribution`. It may lie before the start."""
        return [float(self.risks.planned.max()), *_spread(self.tally.figure("makespan")).tolist()]

    def _distribution(self, name: str, planned: Time, *, timed: bool = True) -> Distribution:
        found = _spread(self.tally.figure(name).clip(0))
        return Distribution(planned, *(found / (self.instance.scale if timed else 1)).tolist())

    def _moments(self, ticks: Floats) -> pa.Array:
        missing = np.isinf(ticks)
        if clock := self.instance.clock:
            seconds = np.where(missing, 0, ticks).round().astype(np.int64) + clock.origin
            return pa.array(seconds, pa.timestamp("s", clock.zone and "UTC"), mask=missing)
        return pa.array(ticks / self.instance.scale, mask=missing)


def _spread(values: Floats) -> Floats:
    """The mean and the quantiles of a `Distribution`."""
    return np.array([values.mean(), *quantiles(values, *SHARES)])
