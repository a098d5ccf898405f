"""What has happened in a plan before its runs begin. Times are ticks."""

import math
from functools import partial

import numpy as np

from distsched.model.arrays.timetable import NO_STATION
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import wait_between
from distsched.model.plan.queues import first_states
from distsched.model.plan.record import duration_of_rest
from distsched.model.plan.schedule import PIECES_DONE, Schedule
from distsched.model.plan.timed_operations import PLANNED, RUNNING
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Floats, Ints
from distsched.model.time.hours import MachineHours
from distsched.model.time.working_time import Times


def work_before_start(instance: Instance, timeline: Timeline) -> Ints:
    """Each running operation's working time before tick 0: it has some if the start moved on."""
    operations, places = timeline.operations, timeline.centres.names(instance)
    start, work = np.floor(operations.start).astype(np.int64), np.zeros_like(operations.job)
    calendars = MachineHours(instance, int(start.min()))
    for at in np.flatnonzero((operations.status == RUNNING) & (start < 0)):
        factory, machine = places[int(operations.centre[at])]
        held = [timeline.units.unit[n] for n in timeline.holds.unit[timeline.holds.operation == at]]
        hours = calendars.hours(factory, machine, int(operations.station[at]) + 1, units=held)
        work[at] = hours.between(start[at], 0)
    return work


def planned_durations(instance: Instance, schedule: Schedule, timeline: Timeline) -> Times:
    """Each operation's duration, or that of its other pieces if it was broken off."""
    operations = timeline.operations
    duration: Times = instance.modes.duration[operations.mode]
    if PIECES_DONE not in schedule.table.column_names:
        return duration
    rests = {row[:2]: duration_of_rest(instance, row) for row in schedule.rows()}
    keys = zip(operations.job.tolist(), operations.step.tolist(), duration.tolist(), strict=True)
    return np.array([float(rests[instance.jobs[job], step] or whole) for job, step, whole in keys])


def waits_for_done_step(instance: Instance, timeline: Timeline) -> np.ndarray:
    """By operation, whether it must wait after a step that is done, and so has no row."""
    first, step = timeline.jobs.first, timeline.operations.step
    waits, after = np.zeros(len(step), bool), instance.details.get("after")
    for number, job in enumerate(instance.jobs if instance.done else ()):
        own, done = range(first[number], first[number + 1]), instance.done.get(job, ())
        planned = [at for at in own if timeline.operations.status[at] == PLANNED]
        if after is not None and after[timeline.operations.mode[own.start]] is not None:
            waited = {each.step for each in done if each.wait}
            waits[planned] = [bool(waited & {*after[m]}) for m in timeline.operations.mode[planned]]
        elif planned:
            before = step[planned[0] - 1] if planned[0] > own.start else -math.inf
            waits[planned[0]] = wait_between(done, before, step[planned[0]]) > 0
    return waits


def free_stations(
    instance: Instance, timeline: Timeline, order: Ints, fixed: np.ndarray, now: float
) -> tuple[Ints, Floats]:
    """Each operation's station, and the working time at which each station can take on more.

    An operation that shares no station gets one of its own. A station is free once its `fixed`
    work has ended, and not before `now` unless the plan has a changeover under way there.
    """
    operations = timeline.operations
    worked = partial(timeline.working.worked, operations.station_calendar)
    is_shared = operations.station != NO_STATION
    own = np.where(is_shared, operations.station, ~np.arange(len(order)))
    station = np.unique((operations.centre << 32) + own, return_inverse=True)[1]
    states = first_states(instance, operations, timeline.centres)
    ready = np.array([float(state.ready) for state in states]).clip(0) * is_shared
    free = np.zeros(station.max() + 1)
    np.maximum.at(free, station, worked(np.where(fixed, operations.end, ready)))

    coming = order[(is_shared & (operations.status == PLANNED))[order]]
    coming = coming[np.unique(station[coming], return_index=True)[1]]
    present = worked(np.full(len(order), now))
    under_way = np.minimum(present, worked(operations.start) - operations.changeover)
    begin = np.where(operations.start < now, present, under_way)
    np.maximum.at(free, station[coming], begin[coming])
    return station, free
