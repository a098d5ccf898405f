"""Which remedies are worth trying: those for what the costly orders wait for."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, zip_longest

import numpy as np

from distsched.model.objective import NO_DUE
from distsched.model.plan.causes import Causes
from distsched.model.plan.timeline import Timeline
from distsched.model.result import Result
from distsched.questions.advising.upgrades import Upgrade, one_more_station, overtime

MOST_FOLLOWED = 50
"""Of how many orders the causes are followed back."""


def upgrades_for(plan: Result) -> Iterator[Upgrade]:
    """The kinds take turns, and each begins with the machine that holds up the most."""
    instance, timeline = plan.instance, Timeline.of(plan.instance, plan.schedule)
    queued, closed = _waits(plan, timeline)
    places = timeline.centres.names(instance)
    span = range(int(timeline.now), int(timeline.operations.end.max()))
    stations = (one_more_station(instance, *places[at]) for at, _ in queued.most_common())
    hours = (overtime(instance, *places[at], span) for at, _ in (queued + closed).most_common())
    turns = zip_longest(*map(chain.from_iterable, (stations, hours)))
    return filter(None, chain.from_iterable(turns))


def _waits(plan: Result, timeline: Timeline) -> tuple[Counter[int], Counter[int]]:
    """By machine, what it costs that orders wait for its stations, and for its working time.

    An order waits for all on its critical path, but loses no more by a machine than it is late.
    """
    instance, goal, jobs = plan.instance, plan.instance.goal, timeline.jobs
    orders = [instance.order(job) for job in instance.jobs]
    due = np.array([NO_DUE if order.due is None else order.due for order in orders])
    excess = (jobs.delivery - goal.target(jobs.release, due)).clip(0)
    if not goal.summed:
        excess *= jobs.delivery == jobs.delivery.max()
    weight = np.array([float(goal.weight(order.weight)) for order in orders])
    causes, queued, closed = Causes.of(timeline), Counter[int](), Counter[int]()
    costly = min(MOST_FOLLOWED, np.count_nonzero(weight * excess))
    for job in np.argsort(-weight * excess, kind="stable")[:costly]:
        path = causes.path_of(int(job))
        centre, parts = timeline.operations.centre[path.operations], path.parts
        holds_up = np.array([cause == "machine" for cause in path.causes[1:]] + [False])
        in_queue = parts.work * holds_up + parts.changeover
        for total, times in (queued, in_queue), (closed, parts.closed):
            lost = np.minimum(np.bincount(centre, times), excess[job])
            total += Counter(dict(enumerate((weight[job] * lost).tolist())))
    return queued, closed
