"""How much work each factory has, and how well it uses its machines."""

from typing import NamedTuple

import numpy as np

from distsched.model.instance import Time
from distsched.model.result import Result
from distsched.report.chart import Chart


class Load(NamedTuple):
    number: int
    factory: str
    makespan: Time
    jobs: int
    work: Time
    """The sum of its operations' durations."""
    use: float
    """The part of Cmax for which its machines are busy, on average. Unused ones do not count."""
    busiest: str | None


def loads(result: Result, chart: Chart) -> list[Load]:
    """A load per factory, slowest first."""
    instance, makespan = result.instance, result.makespan
    counts = np.bincount(chart.jobs.factory, minlength=len(instance.factories)).tolist()
    found = []
    for factory in chart.slowest.tolist():
        name, jobs = instance.factories[factory], counts[factory]
        lanes = chart.lanes.of_factory(factory)
        busy = chart.lanes.busy[lanes]
        work = instance.time(busy.sum())
        use = work / (len(lanes) * makespan) if work else 0.0
        busiest = instance.machines[chart.lanes.machine[lanes[busy.argmax()]]] if work else None
        found.append(Load(factory, name, result.factory_makespans[name], jobs, work, use, busiest))
    return found
