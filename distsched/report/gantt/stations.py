"""A panel's lanes: closed time, changeovers and operations. Lane `k` is centred on y = k."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from distsched.model.plan.timed_operations import DONE, PLANNED, RUNNING
from distsched.model.ragged import Ints, spans
from distsched.model.time.working_time import Times
from distsched.report.canvas import label
from distsched.report.colours import CHANGEOVER, CLOSED, INK, MUTED, NOW
from distsched.report.gantt.boxes import BAR, add_boxes, name_box
from distsched.report.gantt.sheet import ChartSheet

PAUSE = 0.16
"""The height of the strip that joins the pieces of an operation, as a part of their own."""


class Pieces(NamedTuple):
    """The stretches in which some bars are worked on."""

    owner: Ints
    """Which of those bars each stretch belongs to."""
    start: Times
    end: Times


def draw_stations(axes: Axes, sheet: ChartSheet, lanes: Ints) -> None:
    chart = sheet.chart
    bars = np.flatnonzero(np.isin(chart.bars.lane, lanes) & (chart.timeline.operations.end >= 0))
    lane = chart.bars.lane[bars]
    pitch = 1 / chart.lanes.tracks[lane]
    y = lanes.searchsorted(lane) - 0.5 + (chart.bars.track[bars] + 0.5) * pitch
    draw_closed_time(axes, sheet, chart.lanes.calendar[lanes], 0)
    draw_operations(axes, sheet, bars, y, BAR * pitch)
    _changeovers(axes, sheet, bars, y)
    _instants(axes, sheet, bars, y)


def draw_closed_time(axes: Axes, sheet: ChartSheet, calendar: Ints, first: int) -> None:
    """Shade the pauses of each lane's calendar, from lane `first` on."""
    timeline = sheet.chart.timeline
    runs = np.flatnonzero(np.diff(calendar, prepend=-1, append=-1))
    for top, bottom in pairwise(runs):
        begin, end = timeline.working.closed(calendar[top])
        if (seen := begin < sheet.horizon).any() and calendar[top]:
            sheet.marks.add("Closed")
            y = np.full(seen.sum(), first + (top + bottom - 1) / 2)
            add_boxes(axes, sheet, begin[seen], end[seen], y, bottom - top, color=CLOSED, zorder=0)


def draw_operations(axes: Axes, sheet: ChartSheet, bars: Ints, y: Times, height: Times) -> None:
    operations = sheet.chart.timeline.operations
    start, end = operations.start[bars].clip(0), operations.end[bars]
    status = operations.status[bars]
    colours = sheet.colours[operations.job[bars]]
    colours[status == DONE, :3] = 0.3 * colours[status == DONE, :3] + 0.7 * 0.96
    pieces = _pieces(sheet, operations.calendar[bars], start, end)
    outline = 0.3 * sheet.detailed
    if len(paused := np.flatnonzero(np.bincount(pieces.owner) > 1)):
        sheet.marks.add("Paused")
        strips = start[paused], end[paused], y[paused], PAUSE * height[paused]
        add_boxes(axes, sheet, *strips, fc=colours[paused], ec=INK, linewidths=outline / 2)
    for kind, mark, style in (
        (PLANNED, "", {"ec": INK, "linewidths": outline}),
        (DONE, "Done", {"ec": MUTED, "linewidths": outline, "linestyles": ":"}),
        (RUNNING, "Running", {"ec": NOW, "linewidths": 1.6}),
    ):
        owner, left, right = (column[status[pieces.owner] == kind] for column in pieces)
        add_boxes(axes, sheet, left, right, y[owner], height[owner], fc=colours[owner], **style)
        sheet.marks.update([mark] * bool(len(owner)))
    if sheet.detailed:
        order = np.lexsort((pieces.start - pieces.end, pieces.owner))
        longest = order[np.unique(pieces.owner, return_index=True)[1]]
        for own, *span in zip(*(column[longest] for column in pieces), strict=True):
            name_box(axes, sheet, _caption(sheet, bars[own]), span, y[own], height[own])


def _caption(sheet: ChartSheet, bar: int) -> list[str]:
    operations = sheet.chart.timeline.operations
    descriptions = sheet.result.instance.details.get("descriptions")
    description = "" if descriptions is None else label(descriptions[operations.mode[bar]])
    return [sheet.name(operations.job[bar]), description]


def _changeovers(axes: Axes, sheet: ChartSheet, bars: Ints, y: Times) -> None:
    operations = sheet.chart.timeline.operations
    changing = operations.changeover[bars] > 0
    if len(bars := bars[changing]):
        sheet.marks.add("Changeover")
        owner, start, end = _pieces(
            sheet,
            operations.station_calendar[bars],
            sheet.chart.bars.set_up[bars],
            operations.start[bars],
        )
        add_boxes(axes, sheet, start, end, y[changing][owner], BAR / 2, fc=CHANGEOVER)


def _instants(axes: Axes, sheet: ChartSheet, bars: Ints, y: Times) -> None:
    operations = sheet.chart.timeline.operations
    instant = operations.start[bars] == operations.end[bars]
    if len(bars := bars[instant]):
        sheet.marks.add("Takes no time")
        place = operations.start[bars], y[instant] - BAR / 2
        colours = sheet.colours[operations.job[bars]]
        axes.scatter(*place, 22, colours, marker="v", edgecolors=INK, linewidths=0.5)


def _pieces(sheet: ChartSheet, calendar: Ints, start: Times, end: Times) -> Pieces:
    """Cut bars at their calendars' pauses. Begun work that starts or ends in one is drawn there."""
    timeline = sheet.chart.timeline
    found = [Pieces(own := np.flatnonzero(calendar == 0), start[own], end[own])]
    for number in np.unique(calendar[calendar > 0]):
        own, (closes, opens) = np.flatnonzero(calendar == number), timeline.working.closed(number)
        first = closes.searchsorted(start[own], "right")
        last = np.maximum(first, opens.searchsorted(end[own], "right"))
        counts = last + 1 - first
        gap, owner = spans(first, last + 1), own.repeat(counts)
        since = np.where(gap == first.repeat(counts), start[owner], np.append(0, opens)[gap])
        until = np.where(gap == last.repeat(counts), end[owner], np.append(closes, 0)[gap])
        found.append(Pieces(owner, since, until))
    return Pieces(*map(np.concatenate, zip(*found, strict=True)))
