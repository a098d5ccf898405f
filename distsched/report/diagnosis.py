"""Why a plan is no shorter: its critical path in the user's names. Times are ticks."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Step
from distsched.model.plan.causes import Cause, Causes, Path
from distsched.model.words.wording import station
from distsched.report.chart import Chart


class Share(NamedTuple):
    """Time that went on one thing."""

    kind: str
    """A field of `Parts`, or "release", "wait" or "shipping"."""
    name: str
    """The machine or the job, where it is one."""
    time: Ticks


class Link(NamedTuple):
    """An operation on the critical path."""

    bar: int
    """Its number in the chart."""
    job: str
    step: Step
    station: str
    start: Ticks
    end: Ticks
    waits_for: Cause
    ready: Ticks
    """When what it waited for was over."""
    changeover: Ticks
    slack: Ticks


@dataclass(frozen=True)
class Diagnosis:
    factory: str
    ties: list[str]
    """Other factories that end at Cmax too."""
    path: list[Link]
    shares: list[Share]
    """Where the time went, adding up to Cmax. The machines come first, led by the bottleneck."""

    @classmethod
    def of(cls, instance: Instance, chart: Chart, causes: Causes) -> Self:
        _, operations, centres, *_ = chart.timeline
        slowest = chart.slowest[chart.makespans[chart.slowest] == chart.makespan]
        factory, *ties = (instance.factories[number] for number in slowest)
        path = causes.critical_path(int(slowest[0]))
        own = path.operations
        machines = [instance.machines[m] for m in centres.machine[operations.centre[own]].tolist()]
        links = map(
            Link,
            own.tolist(),
            [instance.jobs[job] for job in operations.job[own].tolist()],
            operations.step[own].tolist(),
            map(station, machines, chart.lanes.station[chart.bars.lane[own]].tolist()),
            *(times[own].tolist() for times in (operations.start, operations.end)),
            path.causes,
            *(times.tolist() for times in (path.ready, path.parts.changeover, path.parts.slack)),
        )
        work = totals("work", machines, path.parts.work.tolist())
        others = [share for share in _delays(instance, causes, path) if share.time > 0]
        return cls(factory, ties, list(links), work + others)

    @property
    def bottleneck(self) -> Share:
        """The machine that holds most of the critical path."""
        return self.shares[0]


def totals(kind: str, names: Iterable[str], times: Iterable[int]) -> list[Share]:
    """The sum for each name, largest first."""
    sums: Counter[str] = Counter()
    for name, time in zip(names, times, strict=True):
        sums[name] += time
    return [Share(kind, *entry) for entry in sums.most_common()]


def _delays(instance: Instance, causes: Causes, path: Path) -> list[Share]:
    """All of a path's time but its work."""
    jobs, operations, *_ = causes.timeline
    own, parts = path.operations, path.parts
    first, last = operations.job[own[[0, -1]]]
    waits = (path.ready[1:] - operations.end[own[:-1]]).sum() + operations.binding_wait[own[-1]]
    lead, name = ("release", instance.jobs[first]) if path.causes[0] == "release" else ("past", "")
    return [
        Share("changeover", "", parts.changeover.sum().item()),
        Share("closed", "", parts.closed.sum().item()),
        Share("wait", "", waits.item()),
        Share(lead, name, path.ready[0].item()),
        Share("shipping", instance.jobs[last], jobs.shipping[last].item()),
        Share("slack", "", parts.slack.sum().item()),
    ]
