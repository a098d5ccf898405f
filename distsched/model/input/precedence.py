"""Which steps of a job wait for which, and by how much two of them may overlap."""

import math
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from distsched.model.input.jobs import Mode, Step
from distsched.model.input.work import Exact, Work

Member = TypeVar("Member")


def steps_before(steps: Mapping[Step, Sequence[Mode]]) -> dict[Step, tuple[Step, ...]]:
    """For each of a route's steps, those of them that it follows directly."""
    return following({step: modes[0].after for step, modes in steps.items()})


def following(after: Mapping[Step, Sequence[Step] | None]) -> dict[Step, tuple[Step, ...]]:
    """`steps_before`, from each step's `Mode.after`. A step that is not among them is over."""
    found, before = {}, tuple[Step, ...]()
    for step, own in after.items():
        found[step] = (
            before if own is None else tuple(filter(after.__contains__, dict.fromkeys(own)))
        )
        before = (step,)
    return found


def circle_in(before: Mapping[Member, Iterable[Member]]) -> list[Member]:
    """The members of a circle, of which each comes before the next. Empty if there is none."""
    try:
        TopologicalSorter(before).prepare()
    except CycleError as error:
        return list(error.args[1][:-1])
    return []


def first_pieces(mode: Mode) -> int | None:
    """The working time, with the setup, until a step has made the pieces that it sends ahead.

    None if it sends none ahead.
    """
    work = mode.work
    if not (work and _has_piece_time(work) and mode.ahead and mode.ahead < work.quantity):
        return None
    if mode.ahead <= work.done:
        return 0
    return min(math.ceil(work.setup + _time_for(work, mode.ahead - work.done)), mode.duration)


def last_pieces(mode: Mode, pieces: Exact) -> int | None:
    """The working time that a step must have left when so many last pieces arrive.

    None if it has no piece time, and so waits for all of them.
    """
    work = mode.work
    if not (work and _has_piece_time(work)):
        return None
    return min(math.ceil(_time_for(work, pieces)), mode.duration)


def _has_piece_time(work: Work) -> bool:
    return work.lot is not None and work.per_lot > 0


def _time_for(work: Work, pieces: Exact) -> Exact:
    return work.rest(max(work.quantity - pieces, work.done))
