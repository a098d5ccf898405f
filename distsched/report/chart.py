"""A schedule as the arrays that a Gantt chart is drawn from, on paper or in the page."""

from heapq import heappop, heappush
from typing import NamedTuple, Self

import numpy as np
import numpy.typing as npt

from distsched.model.input.instance import Instance
from distsched.model.input.rules import UNLIMITED
from distsched.model.objective import NO_DUE
from distsched.model.plan.outline import outline
from distsched.model.plan.timed_operations import NONE, PLANNED
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints, ints, offsets, owners
from distsched.model.result import Result
from distsched.model.time.working_time import Times
from distsched.report.colours import palette

UNLIMITED_LANES = 3
"""The most that an unlimited machine takes. More work at once makes its bars thinner."""
IDLE_STATIONS = 10
"""A machine with more stations than this has lanes only for those in use."""
MOST_COLOURS = 1_000
DUE_REACH = 1.1
"""The time axis goes this far past Cmax to take in due dates."""


class Lanes(NamedTuple):
    """An entry per station. Factory `f` has lanes `first[f]` to `first[f + 1] - 1`."""

    centre: Ints
    station: Ints
    """Its number from 1, or 0 where the machine's stations have no numbers."""
    calendar: Ints
    tracks: Ints
    """How many bars it holds one above the other."""
    busy: Times
    """How long it works or changes over."""
    first: Ints

    def of_factory(self, factory: int) -> Ints:
        return np.arange(self.first[factory], self.first[factory + 1])


class Bars(NamedTuple):
    """An entry per operation of the timeline."""

    lane: Ints
    track: Ints
    work: Times
    """Its working time."""
    set_up: Times
    """When its changeover begins, if that ends just as the operation starts."""


class Chart(NamedTuple):
    """All that a Gantt chart shows, as arrays. Times are ticks."""

    timeline: Timeline
    lanes: Lanes
    bars: Bars
    colour: npt.NDArray[np.str_]
    due: Ints
    """Each job's due time, as `colour` is each job's colour."""
    makespans: Times
    slowest: Ints
    """The factories by falling makespan. Those with no jobs come last."""
    order: Ints
    """Each job's order: itself, unless it is a component. It has that one's colour."""
    outline: Ints
    """The jobs as they are listed, with each order's components under it."""

    @classmethod
    def of(cls, result: Result) -> Self:
        instance = result.instance
        now = result.changes.now if result.changes else None
        timeline = Timeline.of(instance, result.schedule, now)
        jobs, operations, *_ = timeline
        work, set_up = timeline.work(), timeline.set_up_starts()
        lanes, lane, track = _lanes(instance, timeline, set_up, work + operations.changeover)

        orders, number = outline(instance), {job: n for n, job in enumerate(instance.jobs)}
        order = ints(number[orders[job]] for job in instance.jobs)
        # Neighbours in the palette differ most, so a factory's orders take a run of it.
        rank = np.unique((jobs.factory[order] << 32) + order, return_inverse=True)[1]
        dues = (instance.order(job).due for job in instance.jobs)
        makespans = np.zeros(len(instance.factories), jobs.delivery.dtype)
        np.maximum.at(makespans, jobs.factory, jobs.delivery)
        return cls(
            *(timeline, lanes, Bars(lane, track, work, set_up)),
            colour=np.array(palette(min(len(rank), MOST_COLOURS)))[rank % MOST_COLOURS],
            due=ints(NO_DUE if due is None else due for due in dues),
            makespans=makespans,
            slowest=np.lexsort((np.diff(lanes.first) == 0, -makespans)),
            order=order,
            outline=ints(number[job] for job in orders),
        )

    @property
    def makespan(self) -> int | float:
        makespan: int | float = self.makespans.max().item()
        return makespan

    @property
    def horizon(self) -> float:
        """Where the time axis ends."""
        near = self.due[self.due <= DUE_REACH * self.makespan]
        return 1.01 * max(self.makespan, int(near.max(initial=0))) or 1

    @property
    def late(self) -> Ints:
        """The late jobs, latest first."""
        past = self.timeline.jobs.delivery - self.due
        return np.argsort(-past, kind="stable")[: (past > 0).sum()]


def pack(start: Times, end: Times) -> Ints:
    """A track for each span so that none overlap, with as few tracks as can be."""
    track = np.zeros(len(start), np.int64)
    taken: list[tuple[float, int]] = []
    for span in np.argsort(start, kind="stable"):
        track[span] = heappop(taken)[1] if taken and taken[0][0] <= start[span] else len(taken)
        heappush(taken, (end[span], track[span]))
    return track


def _lanes(
    instance: Instance, timeline: Timeline, set_up: Times, busy: Times
) -> tuple[Lanes, Ints, Ints]:
    """The lanes, and each operation's lane and track."""
    _, operations, centres, *_ = timeline
    slot, track, tracks = _slots(timeline, set_up)
    order = np.lexsort((_machine_ranks(instance, timeline)[centres.machine], centres.factory))
    rank = np.argsort(order)
    few = offsets(centres.stations * (centres.stations <= IDLE_STATIONS))
    always = (rank[owners(few)] << 32) + np.arange(few[-1]) - few[owners(few)]
    own = (rank[operations.centre] << 32) + slot
    keys, which = np.unique(np.append(own, always), return_inverse=True)
    centre, lane = order[keys >> 32], which[: len(own)]
    total = np.zeros(len(keys), busy.dtype)
    np.add.at(total, lane, busy)
    station = (keys % 2**32 + 1) * (centres.stations[centre] > 1)
    counts = np.bincount(centres.factory[centre], minlength=len(instance.factories))
    calendar = centres.calendar_of(centre, station - 1)
    return Lanes(centre, station, calendar, tracks[centre], total, offsets(counts)), lane, track


def _slots(timeline: Timeline, set_up: Times) -> tuple[Ints, Ints, Ints]:
    """Each operation's lane within its machine and its track, and each machine's tracks a lane."""
    _, operations, centres, *_ = timeline
    slot = operations.station.clip(0)
    track, tracks = np.zeros_like(slot), np.ones_like(centres.stations)
    for centre in np.flatnonzero(centres.stations == UNLIMITED):
        own = np.flatnonzero(operations.centre == centre)
        packed = pack(set_up[own], operations.end[own])
        tracks[centre] = packed.max() // UNLIMITED_LANES + 1
        slot[own], track[own] = np.divmod(packed, tracks[centre])
    previous = operations.previous
    overlaps = (previous != NONE) & (operations.start < operations.end[previous])
    overlaps &= operations.status != PLANNED  # Only bookings can.
    for centre, station in {*zip(operations.centre[overlaps], slot[overlaps], strict=True)}:
        own = np.flatnonzero((operations.centre == centre) & (slot == station))
        track[own] = pack(operations.start[own], operations.end[own])
        tracks[centre] = max(tracks[centre], track[own].max() + 1)
    return slot, track, tracks


def _machine_ranks(instance: Instance, timeline: Timeline) -> Ints:
    """Names such as M2 and M10 go by number. Others go by how early in a route they tend to be."""
    names, (jobs, operations, centres, *_) = instance.machines, timeline
    if len({name.rstrip("0123456789") for name in names}) == 1:
        return np.argsort(sorted(range(len(names)), key=lambda m: (len(names[m]), names[m])))
    job, machine = operations.job, centres.machine[operations.centre]
    along = (np.arange(len(job)) - jobs.first[job] + 0.5) / np.diff(jobs.first)[job]
    mean = np.bincount(machine, along) / np.bincount(machine).clip(1)
    return np.argsort(np.argsort(mean, kind="stable"))
