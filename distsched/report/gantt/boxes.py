"""Rectangles on a panel, and the names on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from distsched.model.time.working_time import Times
from distsched.report.canvas import POINTS, text_width
from distsched.report.gantt.sheet import ChartSheet

BAR = 0.8
"""A bar's height, in lanes."""


def add_boxes(
    axes: Axes, sheet: ChartSheet, start: Times, end: Times, y: Times, height: Any, **style: Any
) -> None:
    if not len(start):
        return
    top, bottom = y - height / 2, y + height / 2
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom)], float)
    boxes = PolyCollection(list(corners.transpose(2, 0, 1)), **{"linewidths": 0, **style})
    boxes.set_rasterized(not sheet.detailed)
    axes.add_collection(boxes, autolim=False)


def name_box(
    axes: Axes,
    sheet: ChartSheet,
    lines: Sequence[str],
    span: Sequence[float],
    y: float,
    height: float,
) -> None:
    """Write the first line if it fits, lying or standing, and the second below if that does too."""
    width, height = (span[1] - span[0]) / sheet.per_inch, height * sheet.lane_height
    ways = [(lines, 6.5, 0), (lines, 5.5, 0)] * all(lines) * (len(lines) > 1)
    ways += [(lines[:1], size, turn) for size, turn in ((8, 0), (6.5, 0), (5.5, 0), (5.5, 90))]
    per_point = {line: text_width(line, 1) for line in lines if line}
    for shown, size, turn in ways:
        along, across = (height, width) if turn else (width, height)
        needed = size * max(per_point.get(line, 0) for line in shown) + 0.03
        if needed <= along and size * 1.15 ** (len(shown) - 1) * len(shown) / POINTS <= across:
            text = axes.text(sum(span) / 2, y, "\n".join(shown), size=size, rotation=turn)
            text.set(ha="center", va="center" if shown[1:] else "center_baseline")
            text.set(rotation_mode="anchor", in_layout=False, zorder=4)
            return
