"""Why a plan is no shorter: what its last delivery waited for, and the machine that held it most.

The path is read back from the schedule's own times. That shows where a hand-made plan waits for
nothing, and at 200,000 operations it saves the seconds that building a `DisjunctiveGraph` takes.
Where no operation on it is late, it is a critical path of that graph.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from distsched.model.checker import earlier
from distsched.model.instance import Instance, Time
from distsched.model.result import Result
from distsched.model.routes import Ints
from distsched.report.chart import Chart

Cause = Literal["release", "job", "machine"]
NO_BAR = -1


class Link(NamedTuple):
    """An operation on the critical path."""

    bar: int
    """Its number in the chart."""
    job: str
    step: int | float
    machine: str
    start: Time
    end: Time
    waits_for: Cause
    ready: Time
    """When that wait is over."""

    @property
    def late(self) -> bool:
        return earlier(self.ready, self.start)


@dataclass(frozen=True)
class Diagnosis:
    factory: str
    ties: list[str]
    """Other factories that end at Cmax too."""
    path: list[Link]
    shipping: Time
    """From the path's end to Cmax."""
    shares: list[tuple[str, Time]]
    """Each machine's time on the path, largest first."""

    @classmethod
    def of(cls, result: Result, chart: Chart) -> Self:
        instance, jobs, makespan = result.instance, chart.jobs, result.makespan
        slowest = (instance.factories[number] for number in chart.slowest)
        factory, *ties = (name for name in slowest if result.factory_makespans[name] == makespan)
        own = np.flatnonzero(jobs.factory == chart.slowest[0])[::-1]
        last = own[np.argmax(chart.bars.end[jobs.first[own + 1] - 1] + jobs.shipping[own])]
        path = list(_walk_back(instance, chart, int(jobs.first[last + 1] - 1)))[::-1]
        ticks: Counter[str] = Counter()
        for link in path:
            ticks[link.machine] += int(chart.durations[link.bar])
        shares = [(machine, instance.time(time)) for machine, time in ticks.most_common()]
        return cls(factory, ties, path, jobs.shipping[last].item(), shares)

    @property
    def bottleneck(self) -> str:
        """The machine that holds most of the critical path."""
        return self.shares[0][0]


def _walk_back(instance: Instance, chart: Chart, bar: int) -> Iterator[Link]:
    jobs, bars, on_machine = chart.jobs, chart.bars, _machine_predecessors(chart)
    while bar != NO_BAR:
        job, step, lane, start, end = (column[bar].item() for column in bars)
        cause: Cause = "release"
        before, ready = NO_BAR, jobs.release[job].item()
        if bar > jobs.first[job]:
            cause, before, ready = "job", bar - 1, bars.end[bar - 1].item()
        other = int(on_machine[bar])
        if other != NO_BAR and bars.job[other] != job and bars.end[other] >= ready:
            cause, before, ready = "machine", other, bars.end[other].item()
        machine = instance.machines[chart.lanes.machine[lane]]
        yield Link(bar, instance.jobs[job], step, machine, start, end, cause, ready)
        bar = before


def _machine_predecessors(chart: Chart) -> Ints:
    """The bar before each one in its lane. One that takes no time does not need its machine."""
    lane, busy = chart.bars.lane, np.flatnonzero(chart.durations)
    queue = busy[np.lexsort((chart.bars.start[busy], lane[busy]))]
    before = np.full(len(lane), NO_BAR)
    before[queue[1:]] = np.where(lane[queue[1:]] == lane[queue[:-1]], queue[:-1], NO_BAR)
    return before
