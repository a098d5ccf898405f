"""Which remedies are worth trying: those for what the costly orders wait for."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, zip_longest

import numpy as np

from distsched.model.input.instance import Instance
from distsched.model.objective import NO_DUE
from distsched.model.plan.causes import Causes
from distsched.model.plan.timed_operations import NONE
from distsched.model.plan.timeline import Jobs, Timeline
from distsched.model.result import Result
from distsched.questions.advising.upgrades import Upgrade, one_more_station, one_more_unit, overtime

MOST_FOLLOWED = 50
"""Of how many orders the causes are followed back."""

Losses = Counter[tuple[str, str]]
"""By factory and name, what it costs that orders wait for a machine or a resource."""


def upgrades_for(plan: Result) -> Iterator[Upgrade]:
    """The kinds take turns, and each begins with what holds up the most."""
    instance, timeline = plan.instance, Timeline.of(plan.instance, plan.schedule)
    queued, closed, lacking = _losses(instance, timeline)
    span = range(int(timeline.now), int(timeline.operations.end.max()))
    kinds = (
        (one_more_station(instance, *place) for place, _ in queued.most_common()),
        (one_more_unit(instance, *place) for place, _ in lacking.most_common()),
        (overtime(instance, *place, span) for place, _ in (queued + closed).most_common()),
    )
    return filter(None, chain.from_iterable(zip_longest(*map(chain.from_iterable, kinds))))


def _losses(instance: Instance, timeline: Timeline) -> tuple[Losses, Losses, Losses]:
    """The losses by busy stations, by closed hours, and by busy people or tools.

    An order waits for all on its critical path, but loses no more by one thing than it is late.
    """
    causes, units, holds = Causes.of(timeline), timeline.units, timeline.holds
    machines = timeline.centres.names(instance)
    resources = [
        (instance.factories[factory], unit.resource)
        for factory, unit in zip(units.factory.tolist(), units.unit, strict=True)
    ]

    def held(operation: int) -> set[tuple[str, str]]:
        return {resources[unit] for unit in holds.unit[holds.operation == operation].tolist()}

    totals = Losses(), Losses(), Losses()
    for job, weight, excess in _costliest(instance, timeline.jobs):
        path, own = causes.path_of(job), (Losses(), Losses(), Losses())
        (queued, closed, lacking), parts = own, path.parts
        places = [machines[centre] for centre in timeline.operations.centre[path.operations]]
        for at, (cause, place) in enumerate(zip(path.causes, places, strict=True)):
            # What kept the station or the unit: the operation before, or work that has no row.
            before = parts.work[at - 1] if at else path.ready[0] - timeline.now
            queued[place] += parts.changeover[at] + before * (cause == "machine")
            closed[place] += parts.closed[at]
            if (unit := path.unit[at]) != NONE:
                lacking[resources[unit]] += parts.resource[at] + before * (cause == "resource")
            if at and cause == "machine":  # Who did the work before too is as much a cause.
                for resource in sorted(held(path.operations[at - 1]) & held(path.operations[at])):
                    lacking[resource] += before
        for total, losses in zip(totals, own, strict=True):
            total += Counter({place: weight * min(lost, excess) for place, lost in losses.items()})
    return totals


def _costliest(instance: Instance, jobs: Jobs) -> list[tuple[int, float, float]]:
    """The numbers of the jobs that cost the most, each with its weight and its time past target."""
    goal, dues = instance.goal, (instance.order(job).due for job in instance.jobs)
    due = np.array([NO_DUE if each is None else each for each in dues])
    excess = (jobs.delivery - goal.target(jobs.release, due)).clip(0)
    if not goal.summed:
        excess *= jobs.delivery == jobs.delivery.max()
    weight = np.array([float(goal.weight(instance.weight(job, goal))) for job in instance.jobs])
    ranked = np.argsort(-weight * excess, kind="stable")[:MOST_FOLLOWED].tolist()
    return [(job, weight[job], excess[job]) for job in ranked if weight[job] * excess[job]]
