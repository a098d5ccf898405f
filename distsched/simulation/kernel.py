"""Playing out one factory's plan, run after run, with drawn working times and breakdowns.

Each station keeps its order, so a run needs no queue of events: one pass over the operations, in
the order of their planned starts, times them all. Times are ticks, but not whole ones.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.ragged import Floats, Ints
from distsched.model.time.calendars import NEVER, Calendars
from distsched.runtime.compiling import Kernels
from distsched.search.core.arrays import Record, Records
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, kernel, u64
from distsched.search.plant.graph.timing import ALWAYS, WINDOW, first_window, run, windows_of

Fields = Mapping[str, npt.NDArray[Any]]
NONE = -1

OPERATION = np.dtype(
    [
        *((name, "f8") for name in ("work", "sigma", "mtbf", "mttr", "elapsed", "early")),
        *((name, "f8") for name in ("earliest", "changeover", "wait", "spent")),
        ("luck", "u8"),
        *((name, "u4") for name in ("job", "station", "machine", "running", "overtaken")),
        *((name, "i4") for name in ("arrival_window", "end_window", "cause")),
    ],
    align=True,
)
"""An operation, which also serves the timing rule as its mode. Of a running one's `work`, some has
`elapsed`, and of that some was `early`: before tick 0. One that is `overtaken` does not wait for
its job, of which a later step has begun. Each run notes the operation that was the `cause` of its
start, and the working time that it has `spent` since that one ended."""

RESOURCE = np.dtype([("initial", "f8"), ("free", "f8"), ("last", "i8")])
"""A job, which is `free` by the clock, or a station, in working time, with its `last` operation."""


class Floor(NamedTuple):
    """One factory's plan in the arrays that the kernel reads."""

    operations: Records
    jobs: Records
    stations: Records
    shipping: Floats
    windows: Records
    stream: Stream

    @classmethod
    def of(cls, operations: Fields, jobs: Fields, free: Floats, calendars: Calendars) -> Self:
        records = np.zeros(len(operations["work"]), OPERATION)
        for name in operations.keys() & set(OPERATION.names or ()):
            records[name] = operations[name]
        records["sigma"] = np.sqrt(np.log1p((operations["spread"] / 100) ** 2))
        window = first_window(calendars, operations["calendar"])
        records["arrival_window"] = records["end_window"] = window
        return cls(
            *(records, _resources(jobs["ready"]), _resources(free)),
            shipping=jobs["shipping"].astype(float),
            windows=windows_of(calendars),
            stream=np.zeros(1, np.uint64),
        )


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
    nothing, operations = np.zeros(0), np.zeros(0, OPERATION)
    jobs, windows, stream = _resources(nothing), np.zeros(0, WINDOW), np.zeros(1, np.uint64)
    play(Floor(operations, jobs, jobs, nothing, windows, stream), 0, range(1))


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
    for resources in (floor.jobs, floor.stations):
        for resource in resources:
            resource.free, resource.last = resource.initial, NONE
    run_out = NONE
    for number, operation in enumerate(floor.operations):
        job, station = floor.jobs[operation.job], floor.stations[operation.station]
        floor.stream[0] = operation.luck ^ luck
        work = _draw(operation, floor.stream)
        arrival, free = job.free, station.free + operation.changeover
        if operation.overtaken:
            arrival = operation.earliest
        if operation.running:
            arrival, free = operation.earliest, -math.inf
        ready, end, done = run(floor.windows, operation, arrival, free, work - operation.early)

        operation.spent = work - operation.elapsed + min(max(free - ready, 0), operation.changeover)
        if free > ready or (free == ready and station.last != NONE):
            operation.cause = station.last
        else:
            operation.cause = job.last if job.free == arrival >= operation.earliest else NONE
        if end >= station.free:
            station.free, station.last = end, number
        if done >= job.free:
            job.free, job.last = done, number
        if done >= NEVER and run_out == NONE and operation.end_window != ALWAYS:
            run_out = operation.machine
    return run_out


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


def _resources(initial: Floats) -> Records:
    resources = np.zeros(len(initial), RESOURCE)
    resources["initial"] = initial
    return resources
