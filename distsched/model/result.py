"""A checked schedule with what is known about it."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from distsched.model.bounds import lower_bound
from distsched.model.checker import check
from distsched.model.errors import InputError
from distsched.model.instance import Instance, Time, plain
from distsched.model.schedule import Schedule

StopReason = Literal["optimal", "time_limit", "iterations", "interrupted", "cluster_lost"]

STOP_REASONS = {
    "optimal": "it reached the lower bound",
    "time_limit": "the time limit was reached",
    "iterations": "the last iteration was done",
    "interrupted": "it was interrupted",
    "cluster_lost": "the cluster was lost",
}
SHOWN_FACTORIES = 20
SHOWN_JOBS = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """What `distsched.solve` returns. Printing it gives the summary.

    A schedule that came from a file has no `algorithm`; one that is still being improved has no
    `stop_reason`.
    """

    instance: Instance
    schedule: Schedule
    factory_makespans: dict[str, Time]
    lower_bound: Time
    status: Literal["optimal", "feasible"]
    stop_reason: StopReason | None = None
    factory_nodes: dict[str, str] = field(default_factory=dict)
    factory_sites: dict[str, str | None] = field(default_factory=dict)
    algorithm: str | None = None
    seed: int | None = None
    iterations: int = 0
    search_seconds: float = 0.0
    startup_seconds: float = 0.0
    recoveries: int = 0
    history: tuple[tuple[float, Time], ...] = ()
    """Seconds of search and Cmax, at each improvement."""

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        """Judge a schedule that comes from elsewhere. It must be valid."""
        if violations := check(instance, schedule):
            lines = "".join(f"\n  {violation}" for violation in violations[:10])
            raise InputError(f"The schedule does not fit the input:{lines}")
        instance = schedule.applied_to(instance)
        makespans = schedule.factory_makespans(instance)
        bound = instance.time(lower_bound(instance.routes, len(instance.factories)))
        return cls(
            instance=instance,
            schedule=schedule,
            factory_makespans=makespans,
            lower_bound=bound,
            status="optimal" if max(makespans.values()) == bound else "feasible",
        )

    @property
    def makespan(self) -> Time:
        """Cmax: the latest delivery over all factories."""
        return max(self.factory_makespans.values())

    @property
    def gap(self) -> float:
        """How far Cmax is above the lower bound, as a fraction of the bound."""
        return self.makespan / self.lower_bound - 1 if self.lower_bound else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        names = (
            *("makespan", "lower_bound", "status", "stop_reason"),
            *("factory_makespans", "factory_nodes", "factory_sites"),
            *("algorithm", "seed", "iterations", "search_seconds", "startup_seconds", "recoveries"),
        )
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return f"Result(makespan={self.makespan}, status={self.status!r})"

    def __str__(self) -> str:
        lines = self._factory_lines()
        lines.append(
            f"Cmax {plain(self.makespan)}, lower bound {plain(self.lower_bound)}, "
            f"gap {self.gap:.2%} ({self.status})"
        )
        if self.stop_reason:
            lines.append(
                f"Search ({self.algorithm}, seed {self.seed}) stopped because "
                f"{STOP_REASONS[self.stop_reason]}."
            )
            lines.append(
                f"Iterations {self.iterations:,}, search {self.search_seconds:.1f} s, "
                f"start-up {self.startup_seconds:.1f} s"
                + (f", recoveries {self.recoveries}" if self.recoveries else "")
            )
        return "\n".join(lines)

    def _factory_lines(self) -> list[str]:
        jobs = defaultdict(list)
        placed = (self.schedule.table[name].to_numpy() for name in ("job", "factory"))
        for job, factory in dict(zip(*placed, strict=True)).items():
            jobs[factory].append(job)
        makespans = self.factory_makespans
        shown = list(makespans)
        if len(shown) > SHOWN_FACTORIES:
            shown = sorted(shown, key=makespans.__getitem__, reverse=True)[:SHOWN_FACTORIES]
        lines = []
        for name in shown:
            where = ", ".join(
                filter(None, [self.factory_sites.get(name), self.factory_nodes.get(name)])
            )
            listed = ", ".join(jobs[name][:SHOWN_JOBS]) + " …" * (len(jobs[name]) > SHOWN_JOBS)
            lines.append(
                f"Factory {name}{f' ({where})' if where else ''}: makespan "
                f"{plain(makespans[name])}, jobs ({len(jobs[name]):,}): {listed or 'none'}"
            )
        if len(shown) < len(makespans):
            lines.append(f"These are the {len(shown)} slowest of {len(makespans):,} factories.")
        return lines
