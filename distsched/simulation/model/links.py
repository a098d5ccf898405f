"""What ties a plan's operations to each other in a run, besides their stations. Times are ticks."""

from functools import partial

import numpy as np

from distsched.model.plan.queues import in_turn
from distsched.model.plan.timed_operations import NONE, PLANNED
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Floats, Ints

Columns = dict[str, np.ndarray]


def playing_order(timeline: Timeline) -> Ints:
    """The operations `in_turn`. Of those that start together, one that waits comes after."""
    operations, (later, earlier, *_) = timeline.operations, timeline.precedences
    turn, start = np.argsort(in_turn(operations)), operations.start
    planned = operations.status == PLANNED
    tied = (start[earlier] == start[later]) & planned[earlier] & planned[later]
    later, earlier = later[tied], earlier[tied]
    while (turn[earlier] >= turn[later]).any():
        np.maximum.at(turn, later, turn[earlier] + 1)
    return np.lexsort((turn, np.where(planned, start, -np.inf)))


def hosts(timeline: Timeline, factories: int) -> Ints:
    """For each factory, the first of those that components link it with, which plays them all."""
    ends = timeline.jobs.factory[timeline.operations.job[[*timeline.precedences[:2]]]]
    ends, host = ends[:, ends[0] != ends[1]], np.arange(factories)
    while (host[ends[0]] != host[ends[1]]).any():
        np.minimum.at(host, ends.ravel(), host[ends[::-1]].ravel())
    return host


def arcs(
    timeline: Timeline, fixed: np.ndarray, early: Ints, overrun: Ints
) -> tuple[Columns, Floats]:
    """The precedences that a run must heed, and by operation, when `fixed` work lets it start.

    `early` is each operation's working time before tick 0. `overrun` is how much more than its
    duration a running one takes, by which its first pieces may be late too.
    """
    operations, own = timeline.operations, timeline.precedences
    later, earlier = own.later, own.earlier
    over = operations.end[earlier] + own.wait + own.transport
    is_open, is_plain = operations.status[later] == PLANNED, own.lead == NONE
    # Work that is running or was broken off has fewer pieces left. The plan then shows how many.
    sender, receiver = (
        partial(timeline.working.worked, operations.calendar[e]) for e in (earlier, later)
    )
    made = sender(operations.start[later] - own.wait) - sender(operations.start[earlier])
    lead = np.where(
        is_plain, NONE, np.minimum(own.lead + overrun[earlier] - early[earlier], made).clip(0)
    )
    last = np.minimum(own.last, receiver(operations.end[later]) - receiver(over))

    # Pieces that were sent ahead by work that is over may still be on their way.
    allowed = np.where(is_plain, over, np.minimum(over, operations.start[later]))
    earliest, settled = np.zeros(len(fixed)), is_open & fixed[earlier]
    np.maximum.at(earliest, later[settled], allowed[settled])
    lag = own.wait + own.transport - operations.binding_wait[earlier]
    columns = {"later": later, "earlier": earlier, "lag": lag, "lead": lead, "last": last}
    return {name: column[is_open & ~settled] for name, column in columns.items()}, earliest


def free_units(timeline: Timeline, fixed: np.ndarray) -> Floats:
    """When each person and tool is done with `fixed` work, and with work that has no row."""
    operation, unit, _ = timeline.holds
    free = timeline.units.ready.astype(float)
    np.maximum.at(free, unit, timeline.operations.end[operation] * fixed[operation])
    return free
