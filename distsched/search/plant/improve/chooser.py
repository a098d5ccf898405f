"""The choice of the next move: the least estimate among those that are not banned."""

from typing import NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Record, Records, record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, u32, u64

CHOICE = record(f8="estimate", i8="step", u4="operation mode station before")
"""The best move so far of a step: an operation, and whom it is to follow on which station."""
BANNED = 1e30
"""The estimate that a banned move gets, so that it is made only if there is no other."""
NOISE = 0.2
"""Estimates closer than this share of a typical operation are ranked by chance."""
NO_EXCESS = -ENDLESS
"""The `Effect.excess` of a change that no deadline limits. Any real excess is greater."""


class Chooser(NamedTuple):
    choice: Records
    bans: npt.NDArray[np.int32]
    """For arcs, by hash, the step until which they may not come back."""
    goal: Records
    state: Stream

    @classmethod
    def of(cls, goal: Records, state: Stream) -> Self:
        return cls(np.zeros(1, CHOICE), np.zeros(2**14, np.int32), goal, state)


class Effect(NamedTuple):
    """What it would do to give some operations new times."""

    priced: float
    """What their delays add to the guide, each tick at the price of its operation's flow."""
    excess: int
    """The most ticks by which any of them passes its latest time. Below zero, there is slack."""
    busy: int
    """The working time that they add."""


@inlined
def plus(one: Effect, other: Effect) -> Effect:
    return Effect(one.priced + other.priced, max(one.excess, other.excess), one.busy + other.busy)


@inlined
def estimate(goal: Record, effect: Effect, overrun: int) -> float:
    """How much the cost would rise. The mover has this `overrun` of its slack now."""
    rise: float = effect.excess - overrun
    if goal.summed:
        rise = effect.priced + goal.weight * max(effect.excess, 0)
    return float(rise + goal.thrift * effect.busy)


@inlined
def offer(
    chooser: Chooser, effect: Effect, overrun: int, banned: bool, move: tuple[int, int, int, int]
) -> None:
    """Keep a move if it is the best so far. A banned one counts if it promises a record."""
    goal, choice = chooser.goal[0], chooser.choice[0]
    rise, noise = estimate(goal, effect, overrun), NOISE * goal.step
    if banned and effect.excess > 0:
        rise, noise = BANNED, BANNED / 2
    if rise - noise < choice.estimate:
        rise -= noise * uniform(chooser.state)
        if rise < choice.estimate:
            choice.estimate = rise
            choice.operation, choice.mode, choice.station, choice.before = move


@inlined
def ban(chooser: Chooser, earlier: int, later: int, steps: float) -> None:
    """Ban an order of two operations for some steps. One given twice may not change station."""
    chooser.bans[_slot(chooser, earlier, later)] = chooser.choice[0].step + steps


@inlined
def is_banned(chooser: Chooser, earlier: int, later: int) -> bool:
    return bool(chooser.bans[_slot(chooser, u32(earlier), u32(later))] > chooser.choice[0].step)


@inlined
def _slot(chooser: Chooser, earlier: int, later: int) -> int:
    mixed = u64(earlier) * u64(0x9E3779B1) + u64(later) * u64(0x85EBCA77)
    return (mixed >> u64(12)) & u64(len(chooser.bans) - 1)
