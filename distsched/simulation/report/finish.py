"""The spread of the finish beside the plan: how often it falls where, and the chance by then."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from distsched.model.ragged import Floats
from distsched.report.axis import draw_time_axis
from distsched.report.colours import CRITICAL, FIRST, INK, NOW
from distsched.simulation.model.tally import quantiles
from distsched.simulation.result import Simulation
from distsched.simulation.words import wording

BARS = 70
TALLEST = 0.8
"""The height of the tallest bar, on the axis of the chance, which runs to 1."""
SHOWN = 0.995
"""The share of the runs that the axis holds. The longest few would squeeze all the others."""


def draw_finish(axes: Axes, simulation: Simulation, width: float) -> None:
    """Draw the histogram and the curve on axes that are `width` inches wide."""
    instance, runs = simulation.instance, np.sort(simulation.tally.figure("makespan"))
    planned, (median, safe) = simulation.risks.planned.max(), quantiles(runs, 0.5, 0.95)
    ended = runs[np.isfinite(runs)]
    span = span_of(np.append(ended[: int(SHOWN * len(runs)) + 1], planned), instance.scale)
    counts, edges = np.histogram(ended, BARS, span)
    heights = TALLEST * counts / max(counts.max(), 1)
    axes.bar(edges[:-1], heights, 0.9 * np.diff(edges), align="edge", color=FIRST[0], alpha=0.7)
    times = np.linspace(*span, 1_000)
    chance = runs.searchsorted(times, "right") / len(runs)
    axes.plot(times, chance, color=NOW, label="Chance of having finished")
    marks = ("Planned", planned, INK, "-"), ("Half by", median, NOW, ":")
    for name, time, colour, style in (*marks, ("95% by", safe, CRITICAL, "--")):
        if np.isfinite(time):
            text = f"{name} {wording.moment(instance, time)}"
            axes.axvline(time, color=colour, linestyle=style, label=text)
    axes.set_ylim(0, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, borderaxespad=0.2)
    draw_time_axis(axes, instance, span, width, None)


def span_of(times: Floats, unit: float) -> tuple[float, float]:
    """An axis that holds the finite times with a margin, even if they are all the same."""
    low, high = times[np.isfinite(times)].min(), times[np.isfinite(times)].max()
    margin = 0.04 * (high - low) or max(0.02 * abs(high), unit)
    return float(low - margin), float(high + margin)
