"""The Gantt chart as a picture: a panel per factory on one time axis (the paper's Figure 2)."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from distsched.model.instance import plain
from distsched.model.result import Result
from distsched.report.canvas import add_heading, text_width
from distsched.report.colours import CRITICAL, INK
from distsched.report.gantt.panel import draw_panel
from distsched.report.gantt.sheet import MOST_NAMED, Sheet

PANEL_GAP = 0.62
"""In inches."""


def draw(result: Result, figure: Figure) -> None:
    sheet = Sheet.of(result)
    panels = [figure.add_axes((0, 0, 1, 1)) for _ in sheet.lanes]
    heights = [draw_panel(axes, sheet, f) for axes, f in zip(panels, sheet.lanes, strict=True)]
    tops = np.cumsum(np.add(heights, PANEL_GAP))
    figure.set_size_inches(sheet.width, tops[-1])
    for axes, height, depth in zip(panels, heights, tops, strict=True):
        axes.set_position((0, 1 - depth / tops[-1], 1, height / tops[-1]))
    panels[-1].set_xlabel("Time")
    panels[0].annotate(
        f"Cmax {plain(result.makespan)}",
        (result.makespan, 1),
        xycoords=("data", "axes fraction"),
        xytext=(0, 20),
        textcoords="offset points",
        ha="center",
        color=CRITICAL,
        weight="bold",
        arrowprops={"arrowstyle": "-|>", "color": CRITICAL, "shrinkB": 0},
    )
    if len(sheet.jobs) <= MOST_NAMED:
        _legend(figure, sheet)
    add_heading(figure, "Schedule", _notes(sheet))


def _notes(sheet: Sheet) -> list[str]:
    result, factories = sheet.result, len(sheet.result.instance.factories)
    notes = [
        f"Lower bound {plain(result.lower_bound)}, gap {result.gap:.2%} ({result.status}). "
        "A row is a machine, and a colour a job."
    ]
    if len(sheet.lanes) < factories:
        notes.append(f"Showing the {len(sheet.lanes)} slowest of {factories:,} factories.")
    for factory, lanes in sheet.lanes.items():
        if len(lanes) < (machines := len(sheet.chart.lanes.of_factory(factory))):
            notes.append(f"Showing the {len(lanes)} busiest of {machines:,} machines.")
    if (jobs := len(sheet.jobs)) > MOST_NAMED:
        notes.append(f"{jobs:,} jobs are too many for a legend. The HTML report can find each one.")
    return notes


def _legend(figure: Figure, sheet: Sheet) -> None:
    jobs = sheet.jobs
    names = [sheet.name(job) for job in jobs]
    column = max(text_width(name, 8) for name in names) + 0.45
    legend = figure.legend(
        [Patch(facecolor=sheet.colours[job], edgecolor=INK, linewidth=0.3) for job in jobs],
        ["job"] * len(jobs),
        title="Jobs",
        alignment="left",
        ncols=max(1, int(sheet.width / column)),
        loc="upper left",
        bbox_to_anchor=(0, -0.45 / figure.get_figheight()),
        borderaxespad=0,
        fontsize=8,
        handlelength=1.4,
        handletextpad=0.5,
        columnspacing=1.6,
    )
    # Named only now, because some versions of Matplotlib drop a label that starts with "_".
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
