"""How much work each factory has, and how well it uses its machines, people and tools.

Times are ticks.
"""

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
        _, operations, centres, working, *_ = chart.timeline
        work, changeover = np.zeros((2, len(centres.machine)), chart.bars.work.dtype)
        np.add.at(work, operations.centre, chart.bars.work)
        np.add.at(changeover, operations.centre, operations.changeover)
        worked = working.worked(centres.calendar, np.full(len(centres.calendar), chart.makespan))
        mean = np.bincount(owners(centres.first), worked) / np.diff(centres.first)
        return cls(work, changeover, mean)


class UnitLoads(NamedTuple):
    """An entry per person or tool of the timeline."""

    work: Times
    open: Times
    """Its working time until Cmax. With no shifts of its own, that of its stations."""

    @classmethod
    def of(cls, chart: Chart) -> Self:
        timeline = chart.timeline
        bars, unit, _ = timeline.holds
        work, served = np.zeros((2, len(timeline.units.name)))
        np.add.at(work, unit, chart.bars.work[bars])
        np.maximum.at(
            served, unit, timeline.worked(np.full_like(chart.bars.work, chart.makespan))[bars]
        )
        own = timeline.working.worked(timeline.units.calendar, np.full(len(work), chart.makespan))
        has_shifts = [bool(timeline.rosters[number].shifts) for number in timeline.units.calendar]
        return cls(work, np.maximum(np.where(has_shifts, own, served), work))

    @property
    def use(self) -> Times:
        """The part of its working time for which it works."""
        return self.work / np.where(self.open > 0, self.open, 1)


class Load(NamedTuple):
    number: int
    factory: str
    makespan: Ticks
    jobs: int
    """Without the `components`."""
    late: int
    work: Ticks
    """The sum of its operations' working times."""
    use: float
    """The part of its stations' working time for which they work or change over."""
    busiest: str | None
    """The machine with the highest `use`, leaving out those that are unused or unlimited."""
    components: int = 0


def loads(instance: Instance, chart: Chart, machines: MachineLoads) -> list[Load]:
    """A load per factory, slowest first."""
    jobs, _, centres, *_ = chart.timeline
    count = len(instance.factories)
    is_component = chart.order != np.arange(len(chart.order))
    counts, components, late = (
        np.bincount(jobs.factory[j], minlength=count)
        for j in (~is_component, is_component, chart.late)
    )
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
            components=int(components[factory]),
            late=int(late[factory]),
            work=machines.work[own].sum().item(),
            use=used / capacity[own].sum() if used else 0.0,
            busiest=instance.machines[centres.machine[own][use[own].argmax()]] if used else None,
        )

    return list(map(load, chart.slowest.tolist()))
