"""A simulation's page. It has no script."""

import math
from base64 import b64encode
from functools import partial
from typing import NamedTuple

from matplotlib.figure import Figure

from distsched.model.input.jobs import Order
from distsched.report import canvas
from distsched.report.page import environment
from distsched.simulation.report.finish import draw_finish
from distsched.simulation.result import Simulation
from distsched.simulation.words import wording
from distsched.simulation.words.summary import HEADINGS, bottlenecks, figure_table

MOST_JOBS = 1_000
MOST_MACHINES = 100
SAFE = 0.95
"""A due date that is met less often than this is at risk."""
WIDTH, HEIGHT = 11.5, 2.6
"""The chart's size in inches."""


class JobRisk(NamedTuple):
    """One row of the page's table of jobs. Times are ticks."""

    name: str
    order: Order
    factory: str
    planned: float
    p50: float
    p95: float
    on_time: float | None


def render(simulation: Simulation) -> str:
    chart = canvas.picture(partial(_draw_chart, simulation), ".svg")
    return (
        environment(simulation.instance, __package__)
        .get_template("page.html")
        .render(
            simulation=simulation,
            words=wording,
            chart=b64encode(chart).decode(),
            headings=HEADINGS,
            figures=figure_table(simulation),
            jobs=[_job(simulation, job) for job in simulation.risks.worst_first[:MOST_JOBS]],
            machines=bottlenecks(simulation)[:MOST_MACHINES],
            at_risk=int((simulation.risks.on_time < SAFE).sum()),
            safe=SAFE,
        )
    )


def _draw_chart(simulation: Simulation, figure: Figure) -> None:
    figure.set_size_inches(WIDTH, HEIGHT)
    draw_finish(figure.add_axes((0, 0, 1, 1)), simulation, WIDTH)


def _job(simulation: Simulation, number: int) -> JobRisk:
    instance = simulation.instance
    name, factory = instance.jobs[number], simulation.scenario.timeline.jobs.factory[number]
    planned, p50, p95, on_time = (float(values[number]) for values in simulation.risks)
    share = None if math.isnan(on_time) else on_time
    return JobRisk(
        name, instance.order(name), instance.factories[factory], planned, p50, p95, share
    )
