"""Keeping what is about to start."""

from collections.abc import Sequence

import numpy as np

from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints
from distsched.replanning.operations import Operation, by_start
from distsched.replanning.remainder import Remainder
from distsched.replanning.repair.factories import Factories


def frozen(remainder: Remainder, plan: Sequence[Operation], until: int) -> list[Operation]:
    """The operations that can still start as planned before a tick, by rising start.

    One that is delayed is frozen only if such an operation follows it on its station or in its
    job. So a freeze never makes a delayed operation lose its turn to the next one.
    Nor does it delay a pinned start.
    """
    factories = Factories(remainder)
    sequence, start = factories.as_planned(plan)
    planner, earliest = factories.planner, np.zeros(factories.planner.shop.size, np.int64)
    earliest[sequence["operation"]] = start.clip(max=until)

    def timed(not_before: Ints) -> list[Operation]:
        timetable = planner.postponed(sequence, not_before[sequence["operation"]], until)
        return remainder.operations(Schedule.of(factories.instance, timetable))

    if has_pins := len(planner.shop.pins):
        sequence = planner.with_room(sequence, planner.shop.pins["operation"])
    operations = timed(earliest)
    if has_pins:
        operations = _hurried(operations, timed(np.zeros_like(earliest)))
    planned = {each.key: each.start for each in plan}
    found, followed = [], set[object]()
    for each in reversed(operations):
        owners = {each.job, each.place} - {None}
        fits = each.start < until and each.end <= planner.never
        if fits and (each.start == planned.get(each.key) or owners & followed):
            found.append(each)
            followed |= owners
    return found[::-1]


def _hurried(held: Sequence[Operation], eager: Sequence[Operation]) -> list[Operation]:
    """Operations at their `held` times, but where those would delay a pinned start, it and all
    that it waits for take their `eager` ones. Both lists have the same order on each station."""
    soonest = {each.key: each for each in eager}
    found, awaited = [], set[object]()
    for each in reversed(held):
        owners, sooner = {each.job, each.place} - {None}, soonest[each.key]
        if owners & awaited or (each.pin == "start" and sooner.start < each.start):
            awaited |= owners
            each = sooner
        found.append(each)
    return by_start(found)
