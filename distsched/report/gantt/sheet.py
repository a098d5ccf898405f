"""What a Gantt picture has room for, and at what scale."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from matplotlib.colors import to_rgba_array

from distsched.model.ragged import Floats, Ints
from distsched.model.result import Result
from distsched.report.canvas import label, text_width
from distsched.report.chart import Chart
from distsched.report.loads import UnitLoads

MOST_PANELS = 12
MOST_LANES = 160
MOST_UNITS = 60
"""The most people and tools in all panels together."""
MOST_NAMED = 120
"""Past this many jobs there is no legend."""
MOST_DETAILED = 5_000
"""Past this many operations, bars go without names and are pixels in SVG and PDF too."""

NARROWEST, WIDEST = 9.0, 24.0
"""The limits of the picture's width, in inches."""


@dataclass(frozen=True)
class ChartSheet:
    """What all panels share."""

    result: Result
    chart: Chart
    lanes: dict[int, Ints]
    """The factories shown, each with its lanes."""
    marks: set[str] = field(default_factory=set)
    """The kinds of mark drawn so far, for the key."""

    @classmethod
    def of(cls, result: Result) -> Self:
        chart = Chart.of(result)
        return cls(result, chart, _choose_lanes(chart))

    @cached_property
    def bars(self) -> Ints:
        shown = np.concatenate(list(self.lanes.values()))
        return np.flatnonzero(np.isin(self.chart.bars.lane, shown))

    @cached_property
    def jobs(self) -> Ints:
        return np.unique(self.chart.timeline.operations.job[self.bars])

    @cached_property
    def orders(self) -> Ints:
        """Those of the `jobs`, which the legend names."""
        return np.unique(self.chart.order[self.jobs])

    @cached_property
    def units(self) -> dict[int, Ints]:
        """Each shown factory's people and tools, or the busiest of them."""
        factory = self.chart.timeline.units.factory
        ranked = np.argsort(-UnitLoads.of(self.chart).work, kind="stable")
        shown = np.sort(ranked[np.isin(factory[ranked], list(self.lanes))][:MOST_UNITS])
        return {number: shown[factory[shown] == number] for number in self.lanes}

    @cached_property
    def colours(self) -> Floats:
        return to_rgba_array(self.chart.colour.tolist())

    @cached_property
    def horizon(self) -> float:
        return self.chart.horizon

    @cached_property
    def width(self) -> float:
        """Inches enough for the typical bar to hold the typical name."""
        name = np.median([text_width(self.name(job), 6) for job in self.jobs[:MOST_NAMED]])
        bar = np.median(self.chart.bars.work[self.bars])
        wanted = (name + 0.13) * self.horizon / bar if bar else 0
        return float(np.clip(wanted, NARROWEST, WIDEST))

    @cached_property
    def lane_height(self) -> float:
        count = sum(map(len, [*self.lanes.values(), *self.units.values()]))
        return float(np.interp(count, [6, 60], [0.38, 0.25]))

    @property
    def detailed(self) -> bool:
        return len(self.bars) <= MOST_DETAILED

    @cached_property
    def per_inch(self) -> float:
        """How many ticks an inch of the time axis stands for."""
        return self.horizon / self.width

    def name(self, job: int) -> str:
        return label(self.result.instance.jobs[job])


def _choose_lanes(chart: Chart) -> dict[int, Ints]:
    """As many of the slowest factories as fit. If not even one does, its busiest stations."""
    counts, slowest = np.diff(chart.lanes.first), chart.slowest[:MOST_PANELS]
    fitting = max(1, int((np.cumsum(counts[slowest]) <= MOST_LANES).sum()))
    chosen = {}
    for factory in sorted(slowest[:fitting].tolist()):
        lanes = chart.lanes.of_factory(factory)
        busiest = np.argsort(-chart.lanes.busy[lanes], kind="stable")[:MOST_LANES]
        chosen[factory] = lanes[np.sort(busiest)]
    return chosen
