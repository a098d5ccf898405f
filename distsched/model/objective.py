"""What a plan costs. Code that differs by objective asks an `Objective` how."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

NO_DUE = 2**62
"""The due time of a job that is never late."""


class Objective(NamedTuple):
    """A job costs by how far its delivery passes a *target*.

    The methods take exact numbers, or arrays with an entry per job.
    """

    name: str
    title: str
    """Its name in summaries and reports."""
    since: Literal["start", "release", "due"]
    """Which moment is a job's target."""
    summed: bool = True
    """Whether jobs are weighted and add up, as factories then do. Otherwise the greatest counts."""
    timed: bool = True
    """Whether the cost is a time. Otherwise it counts the jobs that pass their targets."""

    @property
    def needs_due_dates(self) -> bool:
        return self.since == "due"

    def target(self, release: Any, due: Any) -> Any:
        """The latest delivery that costs nothing."""
        return {"start": 0 * release, "release": release, "due": due}[self.since]

    def weight(self, given: Any) -> Any:
        """What a job counts for, from the weight that its order gives it."""
        return given if self.summed else 1

    def job_cost(self, delivery: Any, release: Any, due: Any, weight: Any) -> Any:
        excess = delivery - self.target(release, due)
        return self.weight(weight) * (excess > 0) * (excess if self.timed else 1)

    def total(self, costs: Iterable[Any]) -> Any:
        """The cost of a whole, from those of its jobs or of its factories."""
        return sum(costs) if self.summed else max(costs, default=0)

    def allowance(self, whole: Any, others: Any) -> Any:
        """The most that one part may cost if the whole is to cost no more, beside the others."""
        return whole - others if self.summed else whole


MAKESPAN = Objective("makespan", "Cmax", since="start", summed=False)
TARDINESS = Objective("tardiness", "Tardiness", since="due")
LATE_JOBS = Objective("late-jobs", "Late jobs", since="due", timed=False)
FLOW_TIME = Objective("flow-time", "Flow time", since="release")
OBJECTIVES = {each.name: each for each in (MAKESPAN, TARDINESS, LATE_JOBS, FLOW_TIME)}
THENS = ("safety", "changeovers", "makespan", "none")
"""What may be improved among plans of equal cost."""
