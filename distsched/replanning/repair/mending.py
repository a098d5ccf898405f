"""The old plan, mended: its stations and their orders, with the other work inserted greedily."""

import math
from collections import deque
from collections.abc import Iterator, Sequence

import numpy as np

from distsched.model.ragged import Ints
from distsched.model.rank import Rank
from distsched.replanning.operations import Operation
from distsched.replanning.repair.factories import GONE, Factories
from distsched.search.core.arrays import Records
from distsched.search.plant.planner import Plans

MOST_WORK = 60_000_000
"""How many operations may be gone over in all to insert jobs. Each insertion goes over a whole
factory, so without a limit the time would grow with the square of the plan's size."""


def mend(factories: Factories, plan: Sequence[Operation]) -> Iterator[Plans]:
    """The best whole plans so far, again and again. Some of their work may find no working time.

    Jobs that are new, or cannot stay as planned, are inserted where they cost least, the most
    urgent first. Once `MOST_WORK` is spent, the rest go where they delay nothing. A draft in which
    all of them do that stands in meanwhile.
    """
    planner, instance = factories.planner, factories.instance
    plans, job = _still_possible(factories, plan), planner.placements["job"]
    placed = job[np.concatenate([each.jobs for each in plans.values()])]

    def urgency(number: int) -> tuple[float, float]:
        due, weight, *_ = instance.order(instance.jobs[number])
        return math.inf if due is None else due, -float(weight)

    bounds = job.searchsorted(np.arange(len(instance.jobs) + 1)).tolist()
    others = sorted(np.setdiff1d(job, placed).tolist(), key=urgency)
    options = [range(bounds[number], bounds[number + 1]) for number in others]
    yield (draft := planner.filled(plans, options))
    work, waiting = MOST_WORK, deque(options)
    while waiting and work >= 0:
        own = waiting.popleft()
        for each in planner.placements[own.start : own.stop]:
            work -= int(each["last"] - each["first"] + 3) * len(plans[each["factory"]].sequence)
        plans = plans | _inserted(factories, plans, own)
        yield draft
    plans = planner.filled(plans, waiting)
    plans = {factory: factories.with_room(own) for factory, own in plans.items()}
    yield min(plans, draft, key=factories.rank)


def _still_possible(factories: Factories, plan: Sequence[Operation]) -> Plans:
    """The plans of the jobs that can stay on their old stations, and find working time there."""
    planner, (sequence, start) = factories.planner, factories.as_planned(plan)

    def without(sequence: Records, jobs: Ints) -> Records:
        return sequence[~np.isin(factories.placements_in(sequence), jobs)]

    sequence = without(sequence, factories.placements_in(sequence[start == GONE]))
    factory = planner.placements["factory"][factories.placements_in(sequence)]
    order = np.argsort(factory, kind="stable")
    parts = np.split(sequence[order], factory[order].searchsorted(factories.numbers[1:]))
    plans = dict(enumerate(map(planner.timed, parts)))
    for number, own in plans.items():
        if own.rank.unfinished:
            timetable = planner.timetable(own)
            stuck = own.jobs[timetable.end[timetable.last] > planner.never].astype(np.int64)
            plans[number] = planner.timed(without(own.sequence, stuck))
    return {number: factories.with_room(own) for number, own in plans.items()}


def _inserted(factories: Factories, plans: Plans, options: range) -> Plans:
    """The new plan of the factory where a job does best, of those of its placements `options`.

    A job that has a home stays there if it finds working time.
    """
    planner = factories.planner

    def merit(job: int, change: Plans, other: Plans) -> tuple[float, int, Rank]:
        """Two options differ in only two factories, so only those are compared."""
        rank = factories.rank({factory: plans[factory] for factory in other} | change)
        return rank.unfinished, planner.placements["away"][job], rank

    best, holder = options.start, Plans()
    for job in options:
        factory = int(planner.placements["factory"][job])
        rival = {factory: planner.timed(planner.with_job(plans[factory], job).sequence)}
        if not holder or merit(job, rival, holder) < merit(best, holder, rival):
            best, holder = job, rival
    return holder
