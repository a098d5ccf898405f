"""How early and how late work can lie, where each job is a chain of steps."""

import numpy as np

from distsched.model.bounds.ways import Margins, Ways
from distsched.model.input.routes import Routes
from distsched.model.ragged import Ints, offsets, spans

MAX_TIMED_STEPS = 300
"""Later steps of a route are timed as if nothing closed."""


def chain_margins(ways: Ways, routes: Routes) -> Margins:
    release, last = routes.release[ways.route], ways.steps[1:] - 1
    shortest = np.minimum.reduceat(ways.duration + ways.wait, ways.options[:-1])
    since_release = _so_far(ways, shortest)
    whole = since_release[last] + routes.shipping[ways.route]
    head = release[ways.way] + since_release - shortest
    delay = _delays(ways, head, shortest)
    held_up = _so_far(ways, delay)
    return Margins(
        np.maximum(head + held_up - delay, ways.earliest)[ways.step],
        (whole[ways.way] - since_release)[ways.step] + ways.wait,
        release + whole + held_up[last],
        np.arange(len(ways.ways) - 1),
    )


def _so_far(ways: Ways, values: Ints) -> Ints:
    """For each step, the sum over its way up to and including itself."""
    total = np.cumsum(values)
    return total - (total - values)[ways.steps[:-1]][ways.way]


def _delays(ways: Ways, head: Ints, shortest: Ints) -> Ints:
    """How much longer than its shortest each step takes, for its material or its machine."""
    delay, late = np.zeros_like(head), np.zeros_like(ways.route)
    if not (ways.time.calendars.closes or ways.pools.ready.any() or ways.earliest.any()):
        return delay
    lengths = np.diff(ways.steps)
    for position in range(min(lengths.max(), MAX_TIMED_STEPS)):
        way = np.flatnonzero(lengths > position)
        step = ways.steps[way] + position
        counts = ways.options[step + 1] - ways.options[step]
        option = spans(ways.options[step], ways.options[step + 1])
        ready, duration = np.repeat(head[step] + late[way], counts), ways.duration[option]
        begin = np.maximum(ready, np.repeat(ways.earliest[step], counts))
        calendar, work = ways.opening(option, begin)
        taken = np.where(duration > 0, ways.time.end(calendar, work + duration), begin) - ready
        taken = np.minimum.reduceat(taken + ways.wait[option], offsets(counts)[:-1])
        delay[step] = taken - shortest[step]
        late[way] += delay[step]
    return delay
