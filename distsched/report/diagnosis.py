"""Why a plan is no shorter: the slowest factory's critical path, and the machine that holds it."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
import pyarrow.compute as pc

from distsched.model.checker import earlier
from distsched.model.graph import DisjunctiveGraph
from distsched.model.instance import Time
from distsched.model.result import Result
from distsched.model.routes import spans
from distsched.model.schedule import Schedule
from distsched.report.chart import Chart


class Link(NamedTuple):
    """An operation on the critical path."""

    bar: int
    """Its number in the chart."""
    job: str
    step: int | float
    machine: str
    start: Time
    end: Time
    waits_for: Literal["job", "machine"] | None
    """What it shares with the link before it, if there is one."""


@dataclass(frozen=True)
class Diagnosis:
    factory: str
    ties: list[str]
    """Other factories that end at Cmax too."""
    path: list[Link]
    length: Time
    """The path's durations, with the release before them and the shipping after."""
    release: Time
    shipping: Time
    shares: list[tuple[str, Time]]
    """Each machine's time on the path, largest first."""
    has_slack: bool
    """Whether the same order could end sooner, as in a schedule that was edited by hand."""

    @classmethod
    def of(cls, result: Result, chart: Chart) -> Self:
        instance, table, makespan = result.instance, result.schedule.table, result.makespan
        slowest = (instance.factories[number] for number in chart.slowest)
        factory, *ties = (name for name in slowest if result.factory_makespans[name] == makespan)
        own = Schedule(table.filter(pc.field("factory") == factory))
        graph = DisjunctiveGraph.directed(instance, own, factory)
        length, nodes = graph.critical_path()

        number = {name: number for number, name in enumerate(instance.jobs)}
        jobs = np.array([number[route.job] for route in graph.routes])
        bars = spans(chart.jobs.first[jobs], chart.jobs.first[jobs + 1])[nodes]
        times = chart.bars.start[bars].tolist(), chart.bars.end[bars].tolist()
        path: list[Link] = []
        shares: Counter[str] = Counter()
        for node, bar, start, end in zip(nodes, bars.tolist(), *times, strict=True):
            job, step, machine, ticks = graph.nodes[node]
            link = Link(bar, job, step, machine, start, end, None)
            if path:
                link = link._replace(waits_for="job" if job == path[-1].job else "machine")
            path.append(link)
            shares[machine] += ticks
        return cls(
            factory=factory,
            ties=ties,
            path=path,
            length=instance.time(length),
            release=chart.jobs.release[number[path[0].job]].item(),
            shipping=chart.jobs.shipping[number[path[-1].job]].item(),
            shares=[(machine, instance.time(ticks)) for machine, ticks in shares.most_common()],
            has_slack=earlier(instance.time(length), makespan),
        )

    @property
    def bottleneck(self) -> str:
        """The machine that holds most of the critical path."""
        return self.shares[0][0]
