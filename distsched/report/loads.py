"""How much work each factory has, and how well it uses its machines. Times are ticks."""

from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.instance import Instance, Ticks
from distsched.model.ragged import owners
from distsched.model.time.working_time import Times
from distsched.report.chart import Chart


class MachineLoads(NamedTuple):
    """An entry per centre of the timeline."""

    work: Times
    changeover: Times
    open: Times
    """Its stations' mean working time until Cmax."""

    @classmethod
    def of(cls, chart: Chart) -> Self:
        _, operations, centres, working, _ = chart.timeline
        work, changeover = np.zeros((2, len(centres.machine)), chart.bars.work.dtype)
        np.add.at(work, operations.centre, chart.bars.work)
        np.add.at(changeover, operations.centre, operations.changeover)
        worked = working.worked(centres.calendar, np.full(len(centres.calendar), chart.makespan))
        mean = np.bincount(owners(centres.first), worked) / np.diff(centres.first)
        return cls(work, changeover, mean)


class Load(NamedTuple):
    number: int
    factory: str
    makespan: Ticks
    jobs: int
    late: int
    work: Ticks
    """The sum of its operations' working times."""
    use: float
    """The part of its stations' working time for which they work or change over."""
    busiest: str | None
    """The machine with the highest `use`, leaving out those that are unused or unlimited."""


def loads(instance: Instance, chart: Chart, machines: MachineLoads) -> list[Load]:
    """A load per factory, slowest first."""
    jobs, _, centres, *_ = chart.timeline
    count = len(instance.factories)
    counts, late = (np.bincount(jobs.factory[j], minlength=count) for j in (..., chart.late))
    capacity = machines.open * centres.stations.astype(float)
    busy = (machines.work + machines.changeover) * (capacity > 0)
    use = busy / np.where(capacity > 0, capacity, 1)
    first = centres.factory.searchsorted(range(count + 1))

    def load(factory: int) -> Load:
        own = slice(*first[factory : factory + 2])
        used = busy[own].sum()
        return Load(
            *(factory, instance.factories[factory], chart.makespans[factory].item()),
            jobs=int(counts[factory]),
            late=int(late[factory]),
            work=machines.work[own].sum().item(),
            use=used / capacity[own].sum() if used else 0.0,
            busiest=instance.machines[centres.machine[own][use[own].argmax()]] if used else None,
        )

    return list(map(load, chart.slowest.tolist()))
