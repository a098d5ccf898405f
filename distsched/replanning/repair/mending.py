"""The old plan, mended: its stations and their orders, with the other work inserted greedily."""

import math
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
    """Whole plans, of which the last is the mended one. Some work may find no working time.

    Jobs that are new, or cannot stay as planned, first go where they delay nothing. Then each in
    turn, the most urgent first, is inserted where it costs least, until `MOST_WORK` is spent.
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
    plans, work = planner.filled(plans, options), MOST_WORK
    yield plans
    for own in options:
        for each in planner.placements[own.start : own.stop]:
            work -= int(each["last"] - each["first"] + 3) * len(plans[each["factory"]].sequence)
        yield (plans := plans | _inserted(factories, plans, own))
        if work < 0:
            return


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
    return plans


def _inserted(factories: Factories, plans: Plans, options: range) -> Plans:
    """The plans that change if a job goes to the best place among its placements, `options`.

    A job that has a home stays there if it finds working time.
    """
    planner, placements = factories.planner, factories.planner.placements
    sites = {placement: int(placements["factory"][placement]) for placement in options}
    best = next(placement for placement in options if placement in plans[sites[placement]].jobs)
    source = sites[best]
    bare = {factory: plans[factory] for factory in sites.values()}
    bare[source] = planner.timed(planner.without(plans[source], best).sequence)
    holder = {source: plans[source]}

    def merit(placement: int, change: Plans, other: Plans) -> tuple[float, int, Rank]:
        """Two options differ in at most two factories, so only those are compared."""
        rank = factories.rank({factory: bare[factory] for factory in other} | change)
        return rank.unfinished, placements["away"][placement], rank

    for placement, factory in sites.items():
        rival = {factory: planner.timed(planner.with_job(bare[factory], placement).sequence)}
        if merit(placement, rival, holder) < merit(best, holder, rival):
            best, holder = placement, rival
    return {source: bare[source]} | holder
