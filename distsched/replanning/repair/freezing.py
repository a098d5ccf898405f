"""Keeping what is about to start."""

from collections.abc import Sequence

import numpy as np

from distsched.model.plan.schedule import Schedule
from distsched.model.ragged import Ints
from distsched.replanning.links import RowLinks
from distsched.replanning.operations import Operation, by_start
from distsched.replanning.remainder import Remainder
from distsched.replanning.repair.factories import Factories
from distsched.replanning.repair.old_order import old_sequence, unsupplied


def frozen(remainder: Remainder, plan: Sequence[Operation], until: int) -> list[Operation]:
    """The operations that can still start as planned before a tick, by rising start.

    One that is delayed is frozen only if such an operation follows it on its station or its units,
    or waits for it. So a freeze never makes a delayed operation lose its turn to the next one.
    Nor does it delay a pinned start.
    """
    factories = Factories(remainder)
    sequence, start = old_sequence(factories, plan)
    planner, earliest = factories.planner, np.zeros(factories.planner.shop.size, np.int64)
    earliest[sequence["operation"]] = start.clip(max=until)
    least = np.zeros_like(earliest)
    least[sequence["operation"]] = until * unsupplied(factories, sequence["operation"])

    def timed(not_before: Ints) -> list[Operation]:
        not_before = np.maximum(not_before, least)
        timetable = planner.postponed(sequence, not_before[sequence["operation"]], until)
        return remainder.operations(Schedule.of(factories.instance, timetable))

    if has_pins := len(planner.shop.pins):
        sequence = planner.with_room(sequence, planner.shop.pins["operation"])
    links = RowLinks(factories.instance, operations := timed(earliest))
    if has_pins:
        operations = _hurried(links, links.in_turn(operations), timed(least))
    planned = {each.key: each.start for each in plan}
    found, followed = [], set[object]()
    for each in reversed(links.in_turn(operations)):
        is_followed = not followed.isdisjoint([each.key, *each.holds])
        fits = each.start < until and each.end <= planner.never
        if fits and (each.start == planned.get(each.key) or is_followed):
            found.append(each)
            followed.update(each.holds, (other.key for other in links.awaited(each)))
    return found[::-1]


def _hurried(
    links: RowLinks, held: Sequence[Operation], eager: Sequence[Operation]
) -> list[Operation]:
    """Operations at their `held` times, but where those would delay a pinned start, it and all
    that it waits for take their `eager` ones. Both lists have the same order on all they hold."""
    soonest = {each.key: each for each in eager}
    found, awaited = [], set[object]()
    for each in reversed(held):
        is_awaited, sooner = not awaited.isdisjoint([each.key, *each.holds]), soonest[each.key]
        if is_awaited or (each.pin == "start" and sooner.start < each.start):
            awaited.update(each.holds, (other.key for other in links.awaited(each)))
            each = sooner
        found.append(each)
    return by_start(found)
