"""The Gantt chart as a picture: a panel per factory on one time axis (the paper's Figure 2)."""

from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from distsched.model.instance import plain
from distsched.model.result import Result
from distsched.model.routes import Ints
from distsched.report.canvas import POINTS, add_heading, label, text_width
from distsched.report.chart import Chart, Numbers
from distsched.report.colours import CRITICAL, INK, MUTED, palette

MOST_PANELS = 12
MOST_LANES = 160
MOST_IN_LEGEND = 120
MOST_DETAILED = 5_000
"""Past this many operations, bars go without names and are pixels in SVG and PDF too."""

# In inches.
NARROWEST, WIDEST = 9.0, 24.0
TYPICAL_BAR = 0.24
PANEL_GAP = 0.62

BAR = 0.8
"""A bar's height, in lanes."""
TALLEST_BAND = 5
"""The most lanes that a factory's releases may take, and its shipments."""


@dataclass(frozen=True)
class Sheet:
    """What all panels share."""

    result: Result
    chart: Chart
    lanes: dict[int, Ints]
    """The factories shown, each with its lanes."""

    @cached_property
    def bars(self) -> Ints:
        shown = np.concatenate(list(self.lanes.values()))
        return np.flatnonzero(np.isin(self.chart.bars.lane, shown))

    @cached_property
    def colours(self) -> Numbers:
        return to_rgba_array(palette(len(self.result.instance.jobs)))

    @cached_property
    def horizon(self) -> float:
        return 1.015 * self.result.makespan or 1

    @cached_property
    def width(self) -> float:
        """Inches enough for the typical bar to hold a short name."""
        typical = np.median((self.chart.bars.end - self.chart.bars.start)[self.bars])
        wanted = TYPICAL_BAR * self.horizon / typical if typical else 0
        return float(np.clip(wanted, NARROWEST, WIDEST))

    @cached_property
    def lane_height(self) -> float:
        return float(np.interp(sum(map(len, self.lanes.values())), [6, 60], [0.38, 0.25]))

    @property
    def detailed(self) -> bool:
        return len(self.bars) <= MOST_DETAILED

    def name(self, job: int) -> str:
        return label(self.result.instance.jobs[job])


def draw(result: Result, figure: Figure) -> None:
    chart = Chart.of(result)
    sheet = Sheet(result, chart, _choose_lanes(result, chart))
    panels = [figure.add_axes((0, 0, 1, 1)) for _ in sheet.lanes]
    heights = [_panel(axes, sheet, f) for axes, f in zip(panels, sheet.lanes, strict=True)]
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
    jobs = np.unique(chart.bars.job[sheet.bars])
    if len(jobs) <= MOST_IN_LEGEND:
        _legend(figure, sheet, jobs)
    add_heading(figure, "Schedule", _notes(sheet, len(jobs)))


def _choose_lanes(result: Result, chart: Chart) -> dict[int, Ints]:
    """As many of the slowest factories as fit. If not even one does, its busiest machines."""
    makespans = [result.factory_makespans[name] for name in result.instance.factories]
    counts = np.diff(chart.lanes.first)
    slowest = np.lexsort((counts == 0, np.negative(makespans)))[:MOST_PANELS]
    fitting = max(1, int((np.cumsum(counts[slowest]) <= MOST_LANES).sum()))
    chosen = {}
    for factory in sorted(slowest[:fitting].tolist()):
        lanes = chart.lanes.of_factory(factory)
        busiest = np.argsort(-chart.lanes.busy[lanes], kind="stable")[:MOST_LANES]
        chosen[factory] = lanes[np.sort(busiest)]
    return chosen


def _notes(sheet: Sheet, jobs: int) -> list[str]:
    result, factories = sheet.result, len(sheet.result.instance.factories)
    notes = [f"Lower bound {plain(result.lower_bound)}, gap {result.gap:.2%} ({result.status})"]
    if len(sheet.lanes) < factories:
        notes.append(f"Showing the {len(sheet.lanes)} slowest of {factories:,} factories.")
    for factory, lanes in sheet.lanes.items():
        if len(lanes) < (machines := len(sheet.chart.lanes.of_factory(factory))):
            notes.append(f"Showing the {len(lanes)} busiest of {machines:,} machines.")
    if jobs > MOST_IN_LEGEND:
        notes.append(f"{jobs:,} jobs are too many for a legend. The HTML report can find each one.")
    return notes


def _panel(axes: Axes, sheet: Sheet, factory: int) -> float:
    """Draw a factory, with lane `k` centred on y = k. Returns the height it needs, in inches."""
    result, (jobs, _, all_lanes), lanes = sheet.result, sheet.chart, sheet.lanes[factory]
    own = np.flatnonzero(jobs.factory == factory)
    _operations(axes, sheet, lanes)
    above = _releases(axes, sheet, own[jobs.release[own] > 0])
    below = _shipments(axes, sheet, own[jobs.shipping[own] > 0], len(lanes) - 0.5)

    machines = (label(result.instance.machines[machine]) for machine in all_lanes.machine[lanes])
    axes.set_yticks(range(len(lanes)), list(machines))
    for name, edge, height in ("release", -0.5, -above), ("shipping", len(lanes) - 0.5, below):
        if height:
            axes.axhspan(edge, edge + height, color=MUTED, alpha=0.07, linewidth=0)
            axes.annotate(
                name,
                (0, edge + height / 2),
                xytext=(-4, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                style="italic",
                color=MUTED,
            )
    top, bottom = -0.5 - above, max(len(lanes), 1) - 0.5 + below
    axes.set(xlim=(0, sheet.horizon), ylim=(bottom, top))
    whole = isinstance(result.makespan, int)
    ticks = int(sheet.width / max(0.7, 0.11 * len(plain(result.makespan))))
    axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=whole))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")

    name = result.instance.factories[factory]
    makespan = result.factory_makespans[name]
    count = f"{len(own):,} job{'s' * (len(own) != 1)}"
    axes.set_title(f"Factory {label(name)}: makespan {plain(makespan)}, {count}", y=1)
    axes.axvline(makespan, color=MUTED, linewidth=0.8, linestyle=":")
    axes.axvline(result.makespan, color=CRITICAL, linewidth=1.2, linestyle="--")
    return (bottom - top) * sheet.lane_height


def _operations(axes: Axes, sheet: Sheet, lanes: Ints) -> None:
    job, _, lane, start, end = (
        column[np.isin(sheet.chart.bars.lane, lanes)] for column in sheet.chart.bars
    )
    y = np.searchsorted(lanes, lane)
    _boxes(axes, sheet, job, start, end, y, BAR)
    instant = start == end
    colours = sheet.colours[job[instant]]
    axes.scatter(start[instant], y[instant] - BAR / 2, 22, colours, edgecolors=INK, linewidths=0.5)


def _releases(axes: Axes, sheet: Sheet, jobs: Ints) -> float:
    """A mark for each release, above the machines. Returns the lanes taken."""
    if not len(jobs):
        return 0
    time, per_inch = sheet.chart.jobs.release[jobs], sheet.horizon / sheet.width
    names = [f"  {sheet.name(job)}" for job in jobs] if len(jobs) <= MOST_IN_LEGEND else []
    room = np.array([text_width(name, 7) for name in names] or 0) + 0.15
    track, pitch = _pack(time, time + room * per_inch)
    y = -0.5 - (track + 0.5) * pitch
    axes.scatter(time, y, 36, sheet.colours[jobs], marker=">", edgecolors=INK, linewidths=0.4)
    if pitch * sheet.lane_height * POINTS >= 7:
        for x, level, name in zip(time, y, names, strict=False):
            axes.text(x, level, name, size=7, va="center_baseline")
    return float((track.max() + 1) * pitch)


def _shipments(axes: Axes, sheet: Sheet, jobs: Ints, edge: float) -> float:
    """A bar from each job's end to its delivery, below the machines. Returns the lanes taken."""
    if not len(jobs):
        return 0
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


def _legend(figure: Figure, sheet: Sheet, jobs: Ints) -> None:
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
