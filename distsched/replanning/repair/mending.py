"""The old plan, mended: its stations and their orders, with the other work inserted greedily."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

import numpy as np

from distsched.model.ragged import Ints, spans
from distsched.model.rank import Rank
from distsched.replanning.operations import Operation
from distsched.replanning.repair.factories import Factories
from distsched.replanning.repair.old_order import GONE, old_sequence
from distsched.search.core.arrays import Indices, Records
from distsched.search.plant.planner import Plans

Options = Sequence[int | Indices]
"""The placements that a job may take, or for the jobs of an assembly, arrays of them."""
MOST_WORK = 60_000_000
"""How many operations may be gone over in all to insert jobs. Each insertion goes over a whole
factory, so without a limit the time would grow with the square of the plan's size."""


def mend(factories: Factories, plan: Sequence[Operation]) -> Iterator[Plans]:
    """The best whole plans so far, again and again. Some of their work may find no working time.

    Jobs that are new, or cannot stay as planned, are inserted where they cost least, the most
    urgent first. Once `MOST_WORK` is spent, the rest go where they delay nothing. A draft in which
    all of them do that stands in meanwhile.
    """
    planner, plans = factories.planner, _still_possible(factories, plan)
    options = _options(factories, np.concatenate([each.jobs for each in plans.values()]))
    yield (draft := planner.filled(plans, options))
    work, waiting = MOST_WORK, deque(options)
    while waiting and work >= 0:
        own = waiting.popleft()
        for each in planner.placements[np.hstack(own)]:
            work -= int(each["last"] - each["first"] + 3) * len(plans[each["host"]].sequence)
        plans = plans | _inserted(factories, plans, own)
        yield draft
    plans = planner.filled(plans, waiting)
    plans = {factory: factories.with_room(own) for factory, own in plans.items()}
    yield min(plans, draft, key=factories.rank)


def _options(factories: Factories, placed: Indices) -> list[Options]:
    """The options of the other jobs, the most urgent first. Those of an assembly go together."""
    instance, job = factories.instance, factories.planner.placements["job"]
    assemblies, groups = factories.assemblies, defaultdict(list)
    for number in np.setdiff1d(job, job[placed]).tolist():
        groups[int(assemblies.first[number])].append(number)
    bounds = job.searchsorted(np.arange(len(instance.jobs) + 1))
    is_placed, factory = (
        np.isin(np.arange(len(job)), placed),
        factories.planner.placements["factory"],
    )

    def urgency(first: int) -> tuple[float, float]:
        orders = (instance.order(instance.jobs[n]) for n in assemblies.members.get(first, [first]))
        return min((math.inf if due is None else due, -float(weight)) for due, weight, *_ in orders)

    def options(first: int) -> Options:
        """An assembly tries to be at home, and to be in each one factory."""
        if (jobs := assemblies.members.get(first)) is None:
            return range(*bounds[first : first + 2])
        own, found = spans(bounds[jobs], bounds[jobs + 1]), {}
        for number in np.unique(factory[own]):
            for home in factories.is_home[own], np.zeros(len(own), bool):
                wishes = own[is_placed[own]], own[home], own[factory[own] == number]
                granted = factories.granted(first, np.concatenate(wishes))
                found[granted.tobytes()] = granted[~is_placed[granted]]
        return list(found.values())

    return list(map(options, sorted(groups, key=urgency)))


def _still_possible(factories: Factories, plan: Sequence[Operation]) -> Plans:
    """The plans of the jobs that can stay on their old stations, and find working time there."""
    planner, (sequence, start) = factories.planner, old_sequence(factories, plan)

    def without(sequence: Records, jobs: Ints) -> Records:
        return sequence[~np.isin(factories.placements_in(sequence), jobs)]

    sequence = without(sequence, factories.placements_in(sequence[start == GONE]))
    host = planner.hosts[factories.placements_in(sequence)]
    order = np.argsort(host, kind="stable")
    parts = np.split(sequence[order], host[order].searchsorted(factories.hosts[1:]))
    plans = dict(enumerate(map(planner.timed, parts)))
    for number, own in plans.items():
        if own.rank.unfinished:
            timetable = planner.timetable(own)
            ends, kin = np.maximum.reduceat(timetable.end, timetable.first[:-1]), planner.assemblies
            stuck = np.flatnonzero(np.isin(kin, kin[own.jobs[ends > planner.never]]))
            plans[number] = planner.timed(without(own.sequence, stuck))
    return {number: factories.with_room(own) for number, own in plans.items()}


def _inserted(factories: Factories, plans: Plans, options: Options) -> Plans:
    """The new plan of the factory where a job does best, or the jobs of an assembly do.

    A job that has a home stays there if it finds working time.
    """
    planner = factories.planner

    def merit(job: int | Indices, change: Plans, other: Plans) -> tuple[float, int, Rank]:
        """Two options differ in only two factories, so only those are compared."""
        rank = factories.rank({factory: plans[factory] for factory in other} | change)
        return rank.unfinished, planner.placements["away"][job].sum(), rank

    best, holder = options[0], Plans()
    for job in options:
        factory = int(planner.hosts[job].max())
        rival = {factory: planner.timed(planner.with_job(plans[factory], job).sequence)}
        if not holder or merit(job, rival, holder) < merit(best, holder, rival):
            best, holder = job, rival
    return holder
