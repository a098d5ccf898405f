"""Keeping what is about to start."""

from collections.abc import Sequence

import numpy as np

from distsched.model.plan.schedule import Schedule
from distsched.replanning.operations import Operation
from distsched.replanning.remainder import Remainder
from distsched.replanning.repair.factories import Factories


def frozen(remainder: Remainder, plan: Sequence[Operation], until: int) -> list[Operation]:
    """The operations that can still start as planned before a tick, by rising start.

    One that is delayed is frozen only if such an operation follows it on its station or in its
    job. So a freeze never makes a delayed operation lose its turn to the next one.
    """
    factories = Factories(remainder)
    sequence, start = factories.as_planned(plan)
    planner, earliest = factories.planner, np.zeros(factories.planner.shop.size, np.int64)
    earliest[sequence["operation"]] = start.clip(max=until)
    if len(planner.shop.pins):
        sequence = planner.with_room(sequence, planner.shop.pins["operation"])
    timetable = planner.postponed(sequence, earliest[sequence["operation"]], until)
    planned = {each.key: each.start for each in plan}
    found, followed = [], set[object]()
    for each in reversed(remainder.operations(Schedule.of(factories.instance, timetable))):
        owners = {each.job, each.place} - {None}
        fits = each.start < until and each.end <= planner.never
        if fits and (each.start == planned.get(each.key) or owners & followed):
            found.append(each)
            followed |= owners
    return found[::-1]
