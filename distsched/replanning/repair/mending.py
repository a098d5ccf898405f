"""The old plan, mended: its stations and their orders, with new work inserted greedily."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

import numpy as np

from distsched.model.arrays.timetable import Timetable
from distsched.model.ragged import ints, offsets
from distsched.replanning.operations import Operation, OperationKey, Routings
from distsched.replanning.remainder import FINISHED
from distsched.replanning.repair.factories import Factories
from distsched.search.plant.planner import Plans


def mended(
    factories: Factories, plan: Sequence[Operation], homes: Mapping[str, str]
) -> Plans | None:
    """None if some job is left without working time."""
    instance, placements = factories.instance, factories.planner.placements
    plans = factories.adopted(_still_possible(factories, {each.key: each for each in plan}, homes))
    for factory in plans:
        for placement in factories.unfinished(plans[factory]):
            plans[factory] = factories.without(plans[factory], placement)
    placed = np.concatenate([placements["job"][each.jobs] for each in plans.values()])

    def urgency(job: int) -> tuple[float, float]:
        due, weight, *_ = instance.order(instance.jobs[job])
        return math.inf if due is None else due, -float(weight)

    for job in sorted(np.setdiff1d(placements["job"], placed).tolist(), key=urgency):
        if not (change := _inserted(factories, plans, job, homes.get(instance.jobs[job]))):
            return None
        plans |= change
    return plans


def _inserted(factories: Factories, plans: Plans, job: int, home: str | None) -> Plans | None:
    """The new plan of the job's own factory if it fits there, or else of the cheapest."""
    placements, objective = factories.planner.placements, factories.problem.objective
    options = []
    for placement in range(*placements["job"].searchsorted([job, job + 1])):
        factory = int(placements["factory"][placement])
        old = plans[factory]
        new = factories.with_job(old, placement)
        if not len(factories.unfinished(new)):
            rise = objective.allowance(np.array(new.rank[1:3]), np.array(old.rank[1:3])).tolist()
            is_away = factories.instance.factories[factory] != home
            options.append(((is_away, rise, len(old.sequence)), {factory: new}))
    return min(options, key=lambda option: option[0])[1] if options else None


def _still_possible(
    factories: Factories, plan: Mapping[OperationKey, Operation], homes: Mapping[str, str]
) -> Timetable:
    """The jobs that can stay on their old stations. Only the order of their starts counts."""
    instance, routings = factories.instance, Routings(factories.instance)
    numbers = {name: number for number, name in enumerate(instance.factories)}
    jobs = []
    operations: list[tuple[int, int, int]] = []
    for job in instance.jobs:
        home = instance.factories[0] if job == FINISHED else homes.get(job, "")
        if (own := list(_old_places(routings, plan, job, home))) and None not in own:
            jobs.append((instance.route_index(job, home), numbers[home], len(own)))
            start, mode, station = zip(*own, strict=True)
            operations += zip(accumulate(start, max), mode, station, strict=True)
    route, factory, lengths = map(ints, zip(*jobs, strict=True))
    starts, modes, stations = map(ints, zip(*operations, strict=True))
    return Timetable(route, factory, offsets(lengths), starts, starts, modes, stations, 0 * starts)


def _old_places(
    routings: Routings, plan: Mapping[OperationKey, Operation], job: str, factory: str
) -> Iterator[tuple[int, int, int] | None]:
    """Each step's old start, mode and station, or None if it has none that is still there."""
    for step, modes in routings.steps(job, factory).items():
        old, machines = plan.get((job, step)), [mode.machine for mode in modes]
        if old and old.machine in machines and routings.has_station(old):
            mode = machines.index(old.machine)
            is_numbered = routings.instance.plant.machine(factory, old.machine).stations
            yield (
                old.start,
                mode,
                (old.station or 1) - 1 if is_numbered and modes[mode].duration else 0,
            )
        else:
            yield None if modes[0].duration else (0, 0, 0)
