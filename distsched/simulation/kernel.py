"""Playing out one factory's plan, run after run, with drawn working times and breakdowns.

Each station, person and tool keeps its order, so a run needs no queue of events: one pass over the
operations, in the order of their planned starts, times them all. Times are ticks, but not whole
ones.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Floats, Ints
from distsched.model.time.calendars import NEVER
from distsched.runtime.compiling import Kernels
from distsched.search.core.arrays import Record, Records
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, kernel, u64
from distsched.search.plant.graph.timing import ALWAYS, clock_time, start_time, working_time
from distsched.simulation.floor import NONE, Floor


class Played(NamedTuple):
    deliveries: Floats
    """The deliveries by job and run."""
    path: npt.NDArray[np.float32]
    """By machine and run, the working time on the critical path."""
    run_out: Ints
    """By machine, the runs in which it is the first to have no working time left."""


def play(floor: Floor, machines: int, runs: range) -> Played:
    outcome = Played(
        np.empty((len(floor.jobs), len(runs))),
        np.zeros((machines, len(runs)), np.float32),
        np.zeros(machines, np.int64),
    )
    _play(floor, outcome, runs.start)
    if outcome.run_out.any():
        outcome.deliveries[outcome.deliveries >= NEVER] = np.inf
    return outcome


def _rehearse() -> None:
    """Load the kernel, by playing out an empty factory."""
    play(Floor.empty(), 0, range(1))


KERNELS = Kernels("simulation", (__name__,), _rehearse)


@kernel
def _play(floor: Floor, outcome: Played, first: int) -> None:
    for column in range(outcome.deliveries.shape[1]):
        machine = _time_all(floor, _luck(floor.stream, first + column))
        if machine != NONE:
            outcome.run_out[machine] += 1
        latest, at = -math.inf, NONE
        for number, job in enumerate(floor.jobs):
            delivery = job.free + floor.shipping[number]
            outcome.deliveries[number, column] = delivery
            if delivery > latest:
                latest, at = delivery, job.last
        while at != NONE:
            operation = floor.operations[at]
            outcome.path[operation.machine, column] += operation.spent
            at = operation.cause


@inlined
def _time_all(floor: Floor, luck: int) -> int:
    """Play one run. Gives the first machine that runs out of working time, if any does."""
    for resources in (floor.jobs, floor.stations, floor.units):
        for resource in resources:
            resource.free, resource.last = resource.initial, NONE
    run_out = NONE
    for number, operation in enumerate(floor.operations):
        floor.stream[0] = operation.luck ^ luck
        _time(floor, operation, number, _draw(operation, floor.stream))
        job = floor.jobs[operation.job]
        if operation.done >= job.free:
            job.free, job.last = operation.done, number
        if operation.done >= NEVER and run_out == NONE and operation.end_window != ALWAYS:
            run_out = operation.machine
    return run_out


@inlined
def _time(floor: Floor, operation: Record, number: int, work: Any) -> None:
    """Time one operation, and take up its station and its units until its end."""
    windows, station = floor.windows, floor.stations[operation.station]
    operation.pace = work / operation.work if operation.overlaps and operation.work else 1
    arrival = _arrival(floor, operation, work)
    free = station.free + operation.changeover
    if operation.running:
        arrival, free = operation.earliest, -math.inf
    elif operation.is_joint:
        free = working_time(windows, operation, clock_time(windows, station, free))
    ready = working_time(windows, operation, arrival)
    if free > ready or (free == ready and station.last != NONE):
        operation.cause = station.last
    set_up = min(max(free - ready, 0), operation.changeover)
    operation.spent = work - operation.elapsed + set_up

    start = max(ready, free)
    if operation.unbroken:
        start = _fitting(windows, operation, start)
    end = start + (work - operation.early)
    done = clock_time(windows, operation, end) + operation.wait
    operation.start, operation.done = start, max(done, operation.least_done)
    if operation.overlaps and operation.cause != NONE:
        cause = floor.operations[operation.cause]
        since = working_time(windows, operation, cause.done - cause.wait)
        operation.spent = min(operation.spent, max(end - since, 0))
    finish = operation.done - operation.wait
    if operation.is_joint:
        end = working_time(windows, station, finish)
    if end >= station.free:
        station.free, station.last = end, number
    for hold in range(operation.first_hold, operation.end_hold):
        unit = floor.units[floor.holds[hold]]
        if finish >= unit.free:
            unit.free, unit.last = finish, number


@inlined
def _arrival(floor: Floor, operation: Record, work: Any) -> Any:
    """When all but its station let an operation start. The last of them is noted as its cause."""
    arrival, operation.cause = operation.earliest, NONE
    for at in range(operation.first_arc, operation.end_arc):
        arc = floor.arcs[at]
        earlier = floor.operations[arc.earlier]
        time = earlier.done + arc.lag
        if arc.lead != NONE:
            time = _with_overlap(floor.windows, arc, earlier, operation, work)
        if time >= arrival:
            arrival, operation.cause = time, arc.earlier
    for hold in range(operation.first_hold, operation.end_hold):
        unit = floor.units[floor.holds[hold]]
        if unit.free >= arrival and not operation.running:
            arrival, operation.cause = unit.free, unit.last
    return arrival


@inlined
def _with_overlap(windows: Records, arc: Record, earlier: Record, later: Record, work: Any) -> Any:
    """When the first pieces have arrived, and the later step would not run out before the last."""
    made = clock_time(windows, earlier, earlier.start + arc.lead * earlier.pace)
    if not arc.lead:
        made = start_time(windows, earlier, earlier.start)
    unstarved = working_time(windows, later, earlier.done + arc.lag) + arc.last * later.pace - work
    return max(made + earlier.wait + arc.lag, clock_time(windows, later, max(unstarved, 0)))


@inlined
def _fitting(windows: Records, operation: Record, start: Any) -> Any:
    """The first working time from `start` on at which an operation's planned time has no pause.

    Asking for the clock time of its end leaves `end_window` at the stretch in which that lies.
    """
    clock_time(windows, operation, start + operation.work)
    while windows[u64(operation.end_window)].before > start:
        start = windows[u64(operation.end_window)].before
        clock_time(windows, operation, start + operation.work)
    return start


@inlined
def _draw(operation: Record, stream: Stream) -> Any:
    """The working time, with repairs. What has `elapsed` of a running operation is certain."""
    radius, angle = uniform(stream), uniform(stream)  # in any case, so that failures keep theirs
    work, sigma = operation.work, operation.sigma
    if sigma:
        normal = math.sqrt(-2 * math.log(1 - radius)) * math.cos(2 * math.pi * angle)  # Box–Muller
        work = max(work * math.exp(sigma * (normal - sigma / 2)), operation.elapsed)
    # Stretches between failures are exponential, so a station need not remember its age.
    left = work - operation.elapsed
    while operation.mtbf < math.inf and (left := left - operation.mtbf * _exponential(stream)) > 0:
        work += operation.mttr * _exponential(stream)
    return work if operation.end_window == ALWAYS else min(work, NEVER)


@inlined
def _exponential(stream: Stream) -> float:
    return -math.log(1 - uniform(stream))


@inlined
def _luck(stream: Stream, number: int) -> int:
    """A run's seed: its number, scrambled."""
    stream[0] = number
    return u64(uniform(stream) * 2.0**64)
