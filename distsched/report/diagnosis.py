"""Why a plan is no shorter: its critical path in the user's names. Times are ticks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Step
from distsched.model.plan.causes import Cause, Causes, Path
from distsched.model.plan.shares import Share, totals
from distsched.model.plan.timed_operations import NONE
from distsched.model.words.wording import station
from distsched.report.chart import Chart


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
    factory: str
    """Another than the path's own where a component is made there."""
    unit: str
    """The person or tool that it waited for, busy or away, if any."""


@dataclass(frozen=True)
class Diagnosis:
    factory: str
    ties: list[str]
    """Other factories that end at Cmax too."""
    path: list[Link]
    shares: list[Share]
    """Where the time went, adding up to Cmax. Work comes first, led by the bottleneck."""

    @classmethod
    def of(cls, instance: Instance, chart: Chart, causes: Causes) -> Self:
        _, operations, centres, *_ = chart.timeline
        slowest = chart.slowest[chart.makespans[chart.slowest] == chart.makespan]
        factory, *ties = (instance.factories[number] for number in slowest)
        path = causes.critical_path(int(slowest[0]))
        own, parts, units = path.operations, path.parts, chart.timeline.units
        names = centres.names(instance)
        places, machines = zip(*(names[at] for at in operations.centre[own].tolist()), strict=True)
        is_short = (np.array(path.causes) == "resource") | (parts.resource > 0)
        links = map(
            Link,
            own.tolist(),
            [instance.jobs[job] for job in operations.job[own].tolist()],
            operations.step[own].tolist(),
            map(station, machines, chart.lanes.station[chart.bars.lane[own]].tolist()),
            *(times[own].tolist() for times in (operations.start, operations.end)),
            path.causes,
            *(times.tolist() for times in (path.ready, parts.changeover, parts.slack)),
            places,
            [units.name[u] if lacks else "" for u, lacks in zip(path.unit, is_short, strict=True)],
        )
        resources = ["" if unit == NONE else units.unit[unit].resource for unit in path.unit]
        others = [share for share in _delays(instance, causes, path, resources) if share.time > 0]
        return cls(factory, ties, list(links), totals(_work(path, machines, resources)) + others)

    @property
    def bottleneck(self) -> Share:
        """The machine, or the resource that is "held", with most of the critical path."""
        return self.shares[0]


def _work(path: Path, machines: Sequence[str], resources: Sequence[str]) -> Iterator[Share]:
    """An operation's work is its machine's, unless a resource ties it to the next on the path, or
    to the one before while no machine does."""
    causes = [*path.causes, "job"]
    for at, time in enumerate(path.parts.work.tolist()):
        if causes[at + 1] == "resource":
            yield Share("held", resources[at + 1], time)
        elif causes[at] == "resource" and causes[at + 1] != "machine":
            yield Share("held", resources[at], time)
        else:
            yield Share("work", machines[at], time)


def _delays(instance: Instance, causes: Causes, path: Path, resources: list[str]) -> list[Share]:
    """All of a path's time but its work."""
    jobs, operations, *_ = causes.timeline
    own, parts, transport = path.operations, path.parts, path.transport.sum()
    first, last = operations.job[own[[0, -1]]]
    waits = (path.ready[1:] - path.until[:-1]).sum() - transport + operations.binding_wait[own[-1]]
    lead, name = ("release", instance.jobs[first]) if path.causes[0] == "release" else ("past", "")
    return [
        Share("changeover", "", parts.changeover.sum().item()),
        *totals(map(partial(Share, "resource"), resources, parts.resource.tolist())),
        Share("unbroken", "", parts.unbroken.sum().item()),
        Share("closed", "", parts.closed.sum().item()),
        Share("wait", "", waits.item()),
        Share("transport", "", transport.item()),
        Share(lead, name, path.ready[0].item()),
        Share("shipping", instance.jobs[last], jobs.shipping[last].item()),
        Share("slack", "", parts.slack.sum().item()),
    ]
