"""One factory's panel: its releases, its machines and its shipments."""

from heapq import heappop, heappush

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from distsched.model.instance import plain
from distsched.model.routes import Ints
from distsched.report.canvas import POINTS, label, text_width
from distsched.report.chart import Numbers
from distsched.report.colours import CRITICAL, INK, MUTED
from distsched.report.gantt.sheet import MOST_NAMED, Sheet

BAR = 0.8
"""A bar's height, in lanes."""
TALLEST_BAND = 5
"""The most lanes that a factory's releases may take, and its shipments."""


def draw_panel(axes: Axes, sheet: Sheet, factory: int) -> float:
    """Draw a factory, with lane `k` centred on y = k. Returns the height it needs, in inches."""
    result, jobs, lanes = sheet.result, sheet.chart.jobs, sheet.lanes[factory]
    own = np.flatnonzero(jobs.factory == factory)
    _operations(axes, sheet, lanes)
    top, bottom = -0.5, max(len(lanes), 1) - 0.5
    if len(released := own[jobs.release[own] > 0]):
        top = _band(axes, "release", top, -_releases(axes, sheet, released, top))
    if len(shipped := own[jobs.shipping[own] > 0]):
        bottom = _band(axes, "shipping", bottom, _shipments(axes, sheet, shipped, bottom))
    axes.set(xlim=(0, sheet.horizon), ylim=(bottom, top))
    _scales(axes, sheet, lanes)

    name = result.instance.factories[factory]
    makespan = result.factory_makespans[name]
    count = f"{len(own):,} job{'s' * (len(own) != 1)}"
    axes.set_title(f"Factory {label(name)}: makespan {plain(makespan)}, {count}", y=1)
    axes.axvline(makespan, color=MUTED, linewidth=0.8, linestyle=":")
    axes.axvline(result.makespan, color=CRITICAL, linewidth=1.2, linestyle="--")
    return (bottom - top) * sheet.lane_height


def _scales(axes: Axes, sheet: Sheet, lanes: Ints) -> None:
    instance, makespan = sheet.result.instance, sheet.result.makespan
    machines = [label(instance.machines[machine]) for machine in sheet.chart.lanes.machine[lanes]]
    axes.set_yticks(range(len(lanes)), machines)
    axes.tick_params(axis="y", length=0)
    ticks = int(sheet.width / max(0.7, 0.11 * len(plain(makespan))))
    whole = isinstance(makespan, int)
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=whole))
    axes.grid(axis="x")


def _band(axes: Axes, name: str, edge: float, height: float) -> float:
    """Shade and name a strip beside the machines. Returns its far edge."""
    axes.axhspan(edge, edge + height, color=MUTED, alpha=0.07, linewidth=0)
    text = axes.annotate(name, (0, edge + height / 2), (-4, 0), textcoords="offset points")
    text.set(ha="right", va="center", style="italic", color=MUTED)
    return edge + height


def _operations(axes: Axes, sheet: Sheet, lanes: Ints) -> None:
    job, _, lane, start, end = (
        column[np.isin(sheet.chart.bars.lane, lanes)] for column in sheet.chart.bars
    )
    y = np.searchsorted(lanes, lane)
    _boxes(axes, sheet, job, start, end, y, BAR)
    instant = start == end
    colours = sheet.colours[job[instant]]
    axes.scatter(
        start[instant],
        y[instant] - BAR / 2,
        22,
        colours,
        marker="v",
        edgecolors=INK,
        linewidths=0.5,
    )


def _releases(axes: Axes, sheet: Sheet, jobs: Ints, edge: float) -> float:
    """A mark for each release, above the machines. Returns the lanes taken."""
    time, per_inch = sheet.chart.jobs.release[jobs], sheet.horizon / sheet.width
    names = [sheet.name(job) for job in jobs] if len(jobs) <= MOST_NAMED else []
    room = np.array([text_width(name, 7) for name in names] or 0) + 0.22
    track, pitch = _pack(time, time + room * per_inch)
    y = edge - (track + 0.5) * pitch
    axes.scatter(time, y, 36, sheet.colours[jobs], marker=">", edgecolors=INK, linewidths=0.4)
    if pitch * sheet.lane_height * POINTS >= 7:
        for x, level, name in zip(time, y, names, strict=False):
            axes.text(x + 0.07 * per_inch, level, name, size=7, va="center_baseline")
    return float((track.max() + 1) * pitch)


def _shipments(axes: Axes, sheet: Sheet, jobs: Ints, edge: float) -> float:
    """A bar from each job's end to its delivery, below the machines. Returns the lanes taken."""
    start = sheet.chart.bars.end[sheet.chart.jobs.first[jobs + 1] - 1]
    end = start + sheet.chart.jobs.shipping[jobs]
    track, pitch = _pack(start, end)
    y = edge + (track + 0.5) * pitch
    _boxes(axes, sheet, jobs, start, end, y, BAR * pitch).set_alpha(0.6)
    return float((track.max() + 1) * pitch)


def _pack(start: Numbers, end: Numbers) -> tuple[Ints, float]:
    """A track for each span so that none overlap, and the height of a track in lanes."""
    track = np.zeros(len(start), np.int64)
    taken: list[tuple[float, int]] = []
    for span in np.argsort(start, kind="stable"):
        track[span] = heappop(taken)[1] if taken and taken[0][0] <= start[span] else len(taken)
        heappush(taken, (end[span], track[span]))
    return track, min(0.75, TALLEST_BAND / len(taken))


def _boxes(
    axes: Axes, sheet: Sheet, jobs: Ints, start: Numbers, end: Numbers, y: Numbers, height: float
) -> PolyCollection:
    """Bars in their jobs' colours, each with its job's name if that fits, lying or standing."""
    top, bottom = y - height / 2, y + height / 2
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom)], float)
    boxes = PolyCollection(
        list(corners.transpose(2, 0, 1)),
        facecolors=sheet.colours[jobs],
        edgecolors=INK,
        linewidths=0.3 if sheet.detailed else 0,
        rasterized=not sheet.detailed,
    )
    axes.add_collection(boxes, autolim=False)
    if sheet.detailed:
        widths = (end - start) * sheet.width / sheet.horizon
        for job, x, level, width in zip(jobs, (start + end) / 2, y, widths, strict=True):
            _name_bar(axes, sheet.name(job), x, level, width, height * sheet.lane_height)
    return boxes


def _name_bar(axes: Axes, name: str, x: float, y: float, width: float, height: float) -> None:
    per_point = text_width(name, 1)
    for size, turn in (8, 0), (6.5, 0), (5.5, 0), (5.5, 90):
        along, across = (height, width) if turn else (width, height)
        if per_point * size + 0.03 <= along and size / POINTS <= across:
            text = axes.text(x, y, name, size=size, rotation=turn, rotation_mode="anchor")
            text.set(ha="center", va="center_baseline", in_layout=False)
            return
