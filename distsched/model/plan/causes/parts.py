"""How the time of a timeline's operations is spent. Times are ticks."""

from typing import NamedTuple

import numpy as np

from distsched.model.plan.timed_operations import NONE, PLANNED
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints, greatest, offsets, owners, spans
from distsched.model.time.working_time import Times

NOISE = 1e-6
"""Less slack than this comes from adding up floats."""


class Parts(NamedTuple):
    """How the time up to each operation's end is spent, since whatever came before it.

    All but `closed` are working time of its station.
    """

    work: Times
    queue: Times
    """Until its station is done with the operation before."""
    changeover: Times
    """The part of its changeover that holds the operation up."""
    resource: Times
    """While a person or a tool that it needs is busy or not at work."""
    unbroken: Times
    """The ends of stretches that are too short for work that cannot pause."""
    closed: Times
    past: Times
    """Time that went by, for no known reason, before the plan was made anew."""
    slack: Times


def parts_of(
    timeline: Timeline, which: Ints, since: Times, until: Times, *, free: Times, staffed: Times
) -> Parts:
    """The parts of some operations, from a time before each one's start until one within it.

    `free` and `staffed` are when the work before each one ends, on its station and for its units.
    """
    operations, working = timeline.operations, timeline.working
    own, joint = operations.station_calendar[which], operations.calendar[which]
    start, planned = operations.start[which], operations.status[which] == PLANNED
    begin, freed, manned, started, ended = (
        working.worked(own, time) for time in (since, free, staffed, start, until)
    )
    turn = np.maximum(begin, freed)
    set_up = np.clip(freed + operations.changeover[which], turn, started)
    # From here on, only the time counts in which its units are at work too.
    able = np.minimum(working.start(own, np.maximum(set_up, manned)), start)
    could, did, done = (working.worked(joint, time) for time in (able, start, until))
    fitting = could.copy()
    for at in np.flatnonzero(~operations.may_pause[which] & (did > could)):
        work = working.worked(joint[at], operations.end[which[at]]) - did[at]
        fitting[at] = min(working.fit(joint[at], could[at], work), did[at])
    lacking = (ended - set_up) - (done - could)
    idle, resource = (np.where(time > NOISE, time, 0) for time in (did - fitting, lacking))
    return Parts(
        *(done - did, turn - begin, set_up - turn, resource, fitting - could),
        closed=(until - since) - (ended - begin),
        past=idle * ~planned,
        slack=idle * planned,
    )


def scarcest(timeline: Timeline, which: Ints, since: Times, unit_free: Times) -> Ints:
    """For some operations, the unit that each lacked longest from then to its end, or `NONE`.

    `unit_free` has for each of the timeline's holds when its unit's work before it ends.
    """
    holds, working = timeline.holds, timeline.working
    low, high = (holds.operation.searchsorted(each) for each in (which, which + 1))
    own, owner = spans(low, high), owners(offsets(high - low))
    calendar = timeline.units.calendar[holds.unit[own]]
    begin, end = np.maximum(since[owner], unit_free[own]), timeline.operations.end[which[owner]]
    at_hand = working.worked(calendar, end) - working.worked(calendar, begin)
    return np.append(holds.unit[own], NONE)[greatest(owner, -at_hand, len(which))]
