"""One factory's panel."""

import numpy as np
from matplotlib.axes import Axes

from distsched.model.ragged import Ints
from distsched.model.words import wording
from distsched.report.axis import draw_time_axis
from distsched.report.canvas import label
from distsched.report.colours import CRITICAL, MUTED, NOW
from distsched.report.gantt.bands import draw_dues, draw_releases, draw_shipments
from distsched.report.gantt.resources import draw_units
from distsched.report.gantt.sheet import ChartSheet
from distsched.report.gantt.stations import draw_stations


def draw_panel(axes: Axes, sheet: ChartSheet, factory: int) -> float:
    """Draw a factory's lanes and bands. Gives the height that they need, in inches."""
    instance, chart, lanes = sheet.result.instance, sheet.chart, sheet.lanes[factory]
    jobs = np.flatnonzero(chart.timeline.jobs.factory == factory)
    draw_stations(axes, sheet, lanes)
    draw_units(axes, sheet, units := sheet.units[factory], len(lanes))
    names = _lane_names(sheet, lanes) + [label(chart.timeline.units.name[unit]) for unit in units]
    top = draw_releases(axes, sheet, jobs, -0.5)
    bottom = draw_shipments(axes, sheet, jobs, max(len(names), 1) - 0.5)
    bottom = draw_dues(axes, sheet, jobs, bottom)

    axes.set_yticks(range(len(names)), names)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(bottom, top)
    draw_time_axis(axes, instance, (0, sheet.horizon), sheet.width, instance.factories[factory])
    axes.grid(axis="x")
    axes.set_title(_title(sheet, factory, jobs), y=1)
    if now := chart.timeline.now:
        sheet.marks.add("New plan begins")
        axes.axvline(now, color=NOW, linewidth=1.2)
    axes.axvline(chart.makespans[factory], color=MUTED, linewidth=0.8, linestyle=":")
    axes.axvline(chart.makespan, color=CRITICAL, linewidth=1.2, linestyle="--")
    return (bottom - top) * sheet.lane_height


def _lane_names(sheet: ChartSheet, lanes: Ints) -> list[str]:
    """An unlimited machine's name stands only on the first of its lanes."""
    machines, centre = sheet.result.instance.machines, sheet.chart.lanes.centre[lanes]
    station = sheet.chart.lanes.station[lanes]
    named = (np.diff(centre, prepend=-1) != 0) | (station > 0)
    return [
        wording.station(label(machines[machine]), number) if shown else ""
        for machine, number, shown in zip(
            sheet.chart.timeline.centres.machine[centre], station, named, strict=True
        )
    ]


def _title(sheet: ChartSheet, factory: int, jobs: Ints) -> str:
    instance, chart = sheet.result.instance, sheet.chart
    name = instance.factories[factory]
    end = wording.moment(instance, chart.makespans[factory].item(), name)
    facts = [wording.job_count(instance, [instance.jobs[job] for job in jobs])]
    if late := np.isin(jobs, chart.late).sum():
        facts.append(f"{late:,} late")
    if not instance.clock:
        facts.insert(0, f"makespan {end}")
    elif len(jobs):
        facts.append(f"last delivery {end}")
    zone = wording.zone(instance, name)
    return f"Factory {label(name)}: {', '.join(facts)}" + f" ({zone} time)" * bool(zone)
