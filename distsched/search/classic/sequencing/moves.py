"""The moves on a critical path, and the choice among them.

The neighbourhood is N7 (Zhang, Li, Guan and Rao): an operation of a critical block goes to one
of the block's ends, or an end goes inside. Each is judged by the estimate of Balas and
Vazacopoulos, the longest path through the reordered operations. Running maxima give the
estimates of a whole block in one pass, so long blocks cost no more than their length.

A block is given as seen from the `near` side, and moves lead away from that side.
"""

from typing import Any

import numpy as np
import numpy.typing as npt

from distsched.model.time.calendars import ENDLESS
from distsched.search.classic.graph import Graph, Side, span
from distsched.search.core.arrays import Indices, record
from distsched.search.core.chance import Stream, below
from distsched.search.core.compiler import inlined, u32, u64

Bans = npt.NDArray[np.int32]
"""For arcs, by hash, the step until which they may not come back."""

Choice = Any
CHOICE = record(i8="mover goal estimate ties step record")
"""The best move so far of a step, and what it is judged against. `mover` is -1 for none."""
Choosing = tuple[Bans, Choice, Stream]


@inlined
def critical_path(graph: Graph, jobs: int, length: int, path: Indices, state: Stream) -> int:
    """Write a random longest path into `path`. Gives its number of operations."""
    tails, operation, ties, count = graph.tails, u32(0), 0, 0
    for opener in graph.openers[:jobs]:
        if span(graph, opener) == length:
            ties += 1
            if ties == 1 or below(state, ties) == 0:
                operation = opener
    while operation < len(graph.route):
        path[count] = operation
        count += 1
        node = tails[operation]
        lead = tails[node.machine].reach - tails[node.job].reach
        if lead == 0:
            lead = below(state, 2)
        operation = node.machine if lead > 0 else node.job
    return count


@inlined
def offer_moves(graph: Graph, path: Indices, bans: Bans, choice: Choice, state: Stream) -> None:
    """Offer the moves of each block of a critical path, and leave the best one in `choice`."""
    heads, tails, chooser, start = graph.heads, graph.tails, (bans, choice, state), 0
    for end in range(len(path)):
        first, last = path[start], path[end]
        if end + 1 < len(path) and tails[last].machine == path[end + 1]:
            continue
        # Nothing is gained at a block's end that touches time 0 or Cmax.
        front = heads[first].reach > heads[first].duration
        back = tails[last].reach > tails[last].duration
        if end == start + 1:
            if front or back:
                _from_end(heads, tails, first, last, 0, chooser)
        elif end > start:
            if front:
                _from_end(heads, tails, first, last, 0, chooser)
                _to_end(tails, heads, last, first, 1, not back, chooser)
            if back:
                _from_end(tails, heads, last, first, 1, chooser)
                _to_end(heads, tails, first, last, 0, not front, chooser)
        start = end + 1


@inlined
def _from_end(near: Side, far: Side, first: int, last: int, way: int, chooser: Choosing) -> None:
    """Offer to move the block's first operation past each of the others."""
    bans, choice, state = chooser
    ready, leaving = near[near[first].job].reach, far[far[first].job].reach
    reach, longest, banned, goal = near[near[first].machine].reach, 0, False, first
    while goal != last:
        goal = far[goal].machine
        if not is_acyclic(far, first, goal):
            return
        reach = max(reach, near[near[goal].job].reach) + near[goal].duration
        longest = max(longest, reach + far[far[goal].job].reach)
        banned |= bans[arc(bans, goal, first, way)] > choice.step
        own = max(reach, ready) + near[first].duration + max(leaving, far[far[goal].machine].reach)
        _offer(choice, first, goal, max(longest, own), banned, state)


@inlined
def _to_end(
    near: Side, far: Side, first: int, last: int, way: int, with_first: bool, chooser: Choosing
) -> None:
    """Offer to move each inner operation past the block's last one.

    Of the paths through the operations that the mover passes, `out` and `through` begin at the
    nearest of them, and `longest_out` and `longest_through` enter from any one's job. `out` paths
    leave by a job; `through` paths run on to the mover.
    """
    (bans, choice, state), beyond = chooser, far[far[last].machine].reach
    out, through, longest_out, longest_through, mover = 0, 0, 0, 0, last
    while mover != first:
        out = max(out, far[far[mover].job].reach) + far[mover].duration
        through += far[mover].duration
        entry = near[near[mover].job].reach
        longest_out = max(longest_out, entry + out)
        longest_through = max(longest_through, entry + through)
        neighbour = mover == last  # that swap is one of the other end's moves
        mover = near[mover].machine
        if neighbour or (mover == first and not with_first) or not is_acyclic(far, mover, last):
            continue
        behind = near[near[mover].machine].reach
        ready = max(near[near[mover].job].reach, longest_through, behind + through)
        own = ready + far[mover].duration + max(far[far[mover].job].reach, beyond)
        estimate = max(own, longest_out, behind + out)
        if estimate <= choice.estimate:
            banned, passed = False, mover
            while passed != last and not banned:
                passed = far[passed].machine
                banned = bans[arc(bans, passed, mover, way)] > choice.step
            _offer(choice, mover, last, estimate, banned, state)


@inlined
def is_acyclic(far: Side, mover: int, goal: int) -> bool:
    """True only if no path leads from the mover's next step in its job to the goal.

    Such a path would make that step's reach at least its own duration plus the goal's reach.
    This holds with zero durations and repeat visits too. A gate's endless duration passes it.
    """
    following = far[mover].job
    return bool(
        (following != goal) & (far[following].reach - far[following].duration < far[goal].reach)
    )


@inlined
def arc(bans: Bans, nearer: int, farther: int, way: int) -> int:
    """The slot of an arc, whichever side it is seen from."""
    a, b = (farther, nearer) if way else (nearer, farther)
    mixed = u64(a) * u64(0x9E3779B1) + u64(b) * u64(0x85EBCA77)
    return (mixed >> u64(12)) & u64(len(bans) - 1)


@inlined
def _offer(
    choice: Choice, mover: int, goal: int, estimate: int, banned: bool, state: Stream
) -> None:
    """Keep the least estimate. A banned move counts if it promises a record, or is all there is."""
    if banned and estimate >= choice.record:
        if choice.estimate < ENDLESS:
            return
        estimate = ENDLESS
    if estimate > choice.estimate:
        return
    choice.ties = choice.ties + 1 if estimate == choice.estimate else 1
    if choice.ties == 1 or below(state, choice.ties) == 0:
        choice.mover, choice.goal, choice.estimate = mover, goal, estimate
