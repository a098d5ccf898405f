"""A simulation on one sheet: the finish, the jobs most at risk, and the critical machines."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from distsched.model.objective import NO_DUE
from distsched.model.words.wording import zone
from distsched.report.axis import draw_time_axis
from distsched.report.canvas import add_heading, label
from distsched.report.colours import CRITICAL, FIRST, INK, MUTED, NOW
from distsched.simulation.report.finish import draw_finish, span_of
from distsched.simulation.result import Simulation
from distsched.simulation.words import wording
from distsched.simulation.words.summary import bottlenecks

MOST_JOBS, MOST_MACHINES = 12, 6
WIDTH, FINISH_HEIGHT, ROW_HEIGHT, GAP = 9.5, 2.4, 0.25, 1.2
"""The sheet's measures in inches."""
TITLE_PAD = 24
NOTE_LENGTH = 150


def draw(simulation: Simulation, figure: Figure) -> None:
    jobs = simulation.risks.worst_first[:MOST_JOBS]
    machines = len(simulation.critical[:MOST_MACHINES])
    heights = [
        FINISH_HEIGHT,
        *(ROW_HEIGHT * (rows + 0.4) for rows in (len(jobs), machines) if rows),
    ]
    total = sum(heights) + GAP * len(heights) - 0.3
    figure.set_size_inches(WIDTH, total)
    tops = np.cumsum(np.add(heights, GAP)) - 0.3
    finish, risks, *critical = (
        figure.add_axes((0, 1 - top / total, 1, height / total))
        for top, height in zip(tops, heights, strict=True)
    )
    draw_finish(finish, simulation, WIDTH)
    finish.set_title(
        "The finish. The bars, on a scale of their own, show how often it falls there.",
        pad=TITLE_PAD,
    )
    _draw_jobs(risks, simulation, jobs)
    for axes in critical:
        _draw_machines(axes, simulation)
    add_heading(figure, wording.plan_met(simulation).removesuffix("."), _notes(simulation))


def _notes(simulation: Simulation) -> list[str]:
    instance = simulation.instance
    times = f"Dates are in {zone(instance)} time." * bool(zone(instance))
    if instance.unit and not instance.clock:
        times = f"Times are in {instance.unit}."
    texts = [wording.basis(simulation), times, *simulation.scenario.assumptions()]
    if simulation.tally.sums["run_out"].any():
        texts.append("In some runs a machine runs out of working time, and the plan never ends.")
    return textwrap.wrap(" ".join(filter(None, texts)), NOTE_LENGTH)


def _draw_jobs(axes: Axes, simulation: Simulation, jobs: np.ndarray) -> None:
    instance, rows = simulation.instance, np.arange(len(jobs))
    planned, median, safe, on_time = (values[jobs] for values in simulation.risks)
    due = np.where(simulation.scenario.due[jobs] == NO_DUE, np.nan, simulation.scenario.due[jobs])
    low, high = span_of(np.concatenate([planned, median, safe]), instance.scale)
    near = abs(due - (low + high) / 2) < 2 * (high - low)
    span = span_of(np.concatenate([planned, median, safe, due[near]]), instance.scale)
    ends = (np.minimum(times, span[1]) for times in (median, safe))
    axes.hlines(rows, *ends, color=FIRST[0], linewidth=7, label="From the median to 95%")
    axes.plot(median, rows, "|", color=NOW, markersize=7)
    axes.plot(planned, rows, "o", color=INK, markersize=3.5, zorder=3, label="Planned delivery")
    if near.any():
        axes.plot(due[near], rows[near], "D", color=CRITICAL, markersize=6, label="Due")
    remarks = [
        f"95% by {wording.moment(instance, time)}"
        + ("" if np.isnan(share) else f", on time in {wording.chance(share)}")
        for time, share in zip(safe, on_time, strict=True)
    ]
    _name_rows(axes, [instance.jobs[job] for job in jobs], remarks)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
    kind = "most at risk" if instance.has_due_dates else "that slip the most"
    among = f": {len(jobs)} of {len(instance.jobs):,}" * (len(jobs) < len(instance.jobs))
    axes.set_title(f"The jobs {kind}{among}", pad=TITLE_PAD)
    draw_time_axis(axes, instance, span, WIDTH, None)


def _draw_machines(axes: Axes, simulation: Simulation) -> None:
    instance, shown = simulation.instance, bottlenecks(simulation)[:MOST_MACHINES]
    axes.barh(range(len(shown)), [each.share for each in shown], 0.55, color=FIRST[1])
    several = len(instance.factories) > 1
    names = [
        wording.machine(each.machine) + f", factory {each.factory}" * several for each in shown
    ]
    remarks = [
        f"{wording.chance(share)}, for {wording.length(instance, time * instance.scale)}"
        for *_, share, time in shown
    ]
    _name_rows(axes, names, remarks)
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_title("In how many runs a machine is on the critical path, and for how long per run")


def _name_rows(axes: Axes, names: list[str], remarks: list[str]) -> None:
    axes.set_yticks(range(len(names)), map(label, names))
    axes.set_ylim(len(names) - 0.3, -0.7)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    for row, remark in enumerate(remarks):
        axes.text(1.01, row, remark, transform=axes.get_yaxis_transform(), va="center", color=MUTED)
