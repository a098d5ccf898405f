"""The strips beside a panel's lanes: releases above, shipments and due dates below.

Each is drawn outwards from an edge, in lanes, and returns its far edge.
"""

import numpy as np
from matplotlib.axes import Axes

from distsched.model.ragged import Ints
from distsched.model.time.working_time import Times
from distsched.report.canvas import POINTS, text_width
from distsched.report.chart import pack
from distsched.report.colours import CRITICAL, FAINT, INK, MUTED
from distsched.report.gantt.boxes import BAR, add_boxes, name_box
from distsched.report.gantt.sheet import MOST_NAMED, ChartSheet

TALLEST = 4
"""The most lanes that a band may take."""
NAME_SIZE = 6.5


def draw_releases(axes: Axes, sheet: ChartSheet, jobs: Ints, edge: float) -> float:
    release = sheet.chart.timeline.jobs.release
    if not len(jobs := jobs[release[jobs] > 0]):
        return edge
    y, far = _marks(axes, sheet, jobs, (release[jobs], release[jobs]), edge, -1)
    axes.scatter(release[jobs], y, _size(jobs), sheet.colours[jobs], marker=">", ec=INK, lw=0.4)
    return _frame(axes, "release", edge, far)


def draw_shipments(axes: Axes, sheet: ChartSheet, jobs: Ints, edge: float) -> float:
    _, _, _, shipping, delivery, _ = sheet.chart.timeline.jobs
    if not len(jobs := jobs[shipping[jobs] > 0]):
        return edge
    start, end = delivery[jobs] - shipping[jobs], delivery[jobs]
    depth, pitch = _tracks(start, end)
    style = {"ec": INK, "linewidths": 0.3 * (sheet.detailed and pitch > 0.2), "alpha": 0.6}
    add_boxes(axes, sheet, start, end, edge + depth, BAR * pitch, fc=sheet.colours[jobs], **style)
    if sheet.detailed:
        for job, level, *span in zip(jobs, edge + depth, start, end, strict=True):
            name_box(axes, sheet, [sheet.name(job)], span, level, BAR * pitch)
    return _frame(axes, "shipping", edge, edge + depth.max() + pitch / 2)


def draw_dues(axes: Axes, sheet: ChartSheet, jobs: Ints, edge: float) -> float:
    """A diamond at each due date, and from there a red line to a late delivery."""
    if not len(jobs := jobs[sheet.chart.due[jobs] <= sheet.horizon]):
        return edge
    due, delivery = sheet.chart.due[jobs], sheet.chart.timeline.jobs.delivery[jobs]
    late, due = delivery > due, due.clip(0)
    y, far = _marks(axes, sheet, jobs, (due, np.maximum(due, delivery)), edge, 1)
    axes.hlines(y[late], due[late], delivery[late], CRITICAL, lw=_size(jobs) / 20, zorder=2)
    rims = np.where(late, CRITICAL, INK).tolist()
    marks = axes.scatter(due, y, 0.7 * _size(jobs), sheet.colours[jobs], marker="D", ec=rims)
    marks.set(linewidth=0.4 + 0.4 * late, zorder=3, clip_on=False)
    sheet.marks.update(["Due", *["Late until delivery"] * bool(late.any())])
    return _frame(axes, "due", edge, far)


def _size(jobs: Ints) -> float:
    """The area of a job's mark, in square points. The more jobs, the smaller it is."""
    return float(np.interp(len(jobs), [30, 300], [32, 6]))


def _marks(
    axes: Axes, sheet: ChartSheet, jobs: Ints, span: tuple[Times, Times], edge: float, way: int
) -> tuple[Times, float]:
    """Heights at which spans do not overlap, and the far edge. Names follow them if they fit."""
    (start, end), per_inch = span, sheet.per_inch
    names = [sheet.name(job) for job in jobs] if len(jobs) <= MOST_NAMED else []
    room = np.array([text_width(name, NAME_SIZE) + 0.1 for name in names] or 0) * per_inch
    outside = end + room > sheet.horizon
    margin = 0.1 * per_inch
    depth, pitch = _tracks(start - room * outside, end + room * ~outside + margin)
    if pitch * sheet.lane_height * POINTS < NAME_SIZE:
        names, (depth, pitch) = [], _tracks(start, end + margin / 2)
    y = edge + way * depth
    for name, left, right, level, before in zip(names, start, end, y, outside, strict=False):
        x, side = (left - 0.7 * margin, "right") if before else (right + 0.7 * margin, "left")
        axes.text(x, level, name, size=NAME_SIZE, ha=side, va="center_baseline")
    return y, edge + way * (depth.max() + pitch / 2)


def _tracks(start: Times, end: Times) -> tuple[Times, float]:
    """How deep in the band each span lies, and the height of a track."""
    track = pack(start, end)
    pitch = min(0.75 if track.max() < 2 else 0.55, TALLEST / (track.max() + 1))
    return (track + 0.5) * pitch, pitch


def _frame(axes: Axes, name: str, edge: float, far: float) -> float:
    axes.axhline(edge, color=FAINT, linewidth=1, zorder=0.5)
    text = axes.annotate(name, (0, (edge + far) / 2), (-4, 0), textcoords="offset points")
    text.set(ha="right", va="center", style="italic", color=MUTED)
    return float(far)
