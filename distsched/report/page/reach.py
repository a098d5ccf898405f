"""The jobs whose due dates no plan can meet, so that no queue is blamed for them."""

import numpy as np

from distsched.model.arrays.problem import Problem
from distsched.model.bounds.options import Options
from distsched.model.input.instance import Instance
from distsched.model.plan.timed_operations import PLANNED
from distsched.model.ragged import Ints
from distsched.report.chart import Chart


def out_of_reach(instance: Instance, chart: Chart) -> dict[int, int]:
    """By number, the jobs that are late even with every machine to themselves, each with the tick
    before which it cannot be delivered."""
    if not len(chart.late):
        return {}
    jobs, operations, *_ = chart.timeline
    has_begun = np.bincount(operations.job, operations.status != PLANNED) > 0
    soonest = _soonest(instance, np.where(has_begun, 0, int(chart.timeline.now)))
    # Work that was booked may have been quicker than the input says, and the bound is then none.
    is_quick = chart.bars.work < instance.modes.duration[operations.mode]
    quick = np.bincount(chart.order[operations.job], is_quick, len(chart.order))[chart.order]
    holds = (quick == 0) & (soonest <= jobs.delivery)
    return {int(job): int(soonest[job]) for job in np.flatnonzero(holds & (soonest > chart.due))}


def _soonest(instance: Instance, since: Ints) -> Ints:
    """Each job's earliest delivery from any factory, if it starts no sooner than `since`."""
    routes, plant, _ = Problem.of(instance)
    routes = routes._replace(release=np.maximum(routes.release, since[routes.job]))
    if plant is None:
        return np.minimum.reduceat(routes.alone(), routes.by_job()[:-1])
    options = Options(routes, plant, len(instance.factories))
    return options.least(options.alone)
