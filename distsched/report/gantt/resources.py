"""A panel's lanes for people and tools. Their bars repeat those of the stations."""

import numpy as np
from matplotlib.axes import Axes

from distsched.model.ragged import Ints
from distsched.report.colours import MUTED
from distsched.report.gantt.boxes import BAR
from distsched.report.gantt.sheet import ChartSheet
from distsched.report.gantt.stations import draw_closed_time, draw_operations


def draw_units(axes: Axes, sheet: ChartSheet, units: Ints, top: int) -> None:
    """A lane for each of the timeline's `units`, of which the first is centred on y = `top`."""
    if not len(units):
        return
    timeline = sheet.chart.timeline
    bars, unit, _ = timeline.holds
    shown = np.isin(unit, units) & (timeline.operations.end[bars] >= 0)
    y = top + units.searchsorted(unit[shown])
    axes.axhline(top - 0.5, color=MUTED, linewidth=0.6)
    draw_closed_time(axes, sheet, timeline.units.calendar[units], top)
    draw_operations(axes, sheet, bars[shown], y, np.full(len(y), BAR))
