"""The Gantt chart as a picture: a panel per factory on one time axis (the paper's Figure 2)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from distsched.model.objective import NO_DUE
from distsched.model.phrases import counted
from distsched.model.result import Result
from distsched.model.words import wording
from distsched.model.words.waiting import waited_for
from distsched.report.canvas import add_heading, label
from distsched.report.colours import CRITICAL
from distsched.report.gantt.legend import draw_legends
from distsched.report.gantt.panel import draw_panel
from distsched.report.gantt.sheet import MOST_NAMED, ChartSheet

PANEL_GAP = 0.76
"""The space between two factories' panels, in inches."""


def draw(result: Result, figure: Figure) -> None:
    sheet, instance = ChartSheet.of(result), result.instance
    panels = [figure.add_axes((0, 0, 1, 1)) for _ in sheet.lanes]
    heights = [draw_panel(axes, sheet, f) for axes, f in zip(panels, sheet.lanes, strict=True)]
    tops = np.cumsum(np.add(heights, PANEL_GAP))
    figure.set_size_inches(sheet.width, tops[-1])
    for axes, height, depth in zip(panels, heights, tops, strict=True):
        axes.set_position((0, 1 - depth / tops[-1], 1, height / tops[-1]))
    if not instance.clock:
        panels[-1].set_xlabel(f"Time in {instance.unit}" if instance.unit else "Time")
    _mark_finish(panels[0], sheet)
    draw_legends(figure, sheet)
    add_heading(figure, "Schedule", [_verdict(sheet), *_waiting(sheet), *_omissions(sheet)])


def _mark_finish(axes: Axes, sheet: ChartSheet) -> None:
    instance, makespan = sheet.result.instance, sheet.chart.makespan
    axes.annotate(
        "Finish" if instance.clock else f"Cmax {wording.moment(instance, makespan)}",
        (makespan, 1),
        xycoords=("data", "axes fraction"),
        xytext=(0, 20),
        textcoords="offset points",
        ha="center",
        color=CRITICAL,
        weight="bold",
        arrowprops={"arrowstyle": "-|>", "color": CRITICAL, "shrinkB": 0},
    )


def _verdict(sheet: ChartSheet) -> str:
    result = sheet.result
    late = [wording.late_count(result.instance, len(sheet.chart.late))]
    facts = [f"{wording.cost(result)}, lower {wording.bound(result)}"]
    row = "station" if result.instance.plant.has_stations else "machine"
    row += ", a person or a tool" * bool(sheet.chart.timeline.units.name)
    key = f"A row is a {row}, and a colour a job" + " with its components" * bool(
        result.instance.components
    )
    return " ".join(f"{fact}." for fact in [*late * result.instance.has_due_dates, *facts, key])


def _waiting(sheet: ChartSheet) -> list[str]:
    """The components, people and tools that the latest job waited for, if any."""
    instance, latest = sheet.result.instance, sheet.chart.late[:1].tolist()
    causes = waited_for(instance, sheet.chart.timeline, latest, label)
    return [f"{sheet.name(latest[0])}, the latest, {words}." for words in causes if words]


def _omissions(sheet: ChartSheet) -> list[str]:
    instance, chart, notes = sheet.result.instance, sheet.chart, []
    rows = "stations" if instance.plant.has_stations else "machines"
    if len(sheet.lanes) < (factories := len(instance.factories)):
        notes.append(f"Showing the {len(sheet.lanes)} slowest of {factories:,} factories.")
    for factory, lanes in sheet.lanes.items():
        if len(lanes) < (count := len(chart.lanes.of_factory(factory))):
            notes.append(f"Showing the {len(lanes)} busiest of {count:,} {rows}.")
    shown = sum(map(len, sheet.units.values()))
    if shown < (count := int(np.isin(chart.timeline.units.factory, list(sheet.lanes)).sum())):
        notes.append(f"Showing the {shown} busiest of {count:,} people and tools.")
    if before := int((chart.timeline.operations.start < 0).sum()):
        notes.append(f"{counted(before, 'operation')} began before the chart's start.")
    due = chart.due[sheet.jobs]
    if beyond := int(((due > sheet.horizon) & (due != NO_DUE)).sum()):
        notes.append(f"{counted(beyond, 'job is', 'jobs are')} due after the chart's end.")
    if (jobs := len(sheet.orders)) > MOST_NAMED:
        notes.append(f"{jobs:,} jobs are too many for a legend. The HTML report can find each one.")
    return notes
