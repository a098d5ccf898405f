"""A plan and its uncertainty, as the tables from which each factory plays it out. Times are ticks.

A factory's tables number its jobs, machines and stations for themselves. The column `number`
leads back to those of the whole plan.
"""

from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import numpy as np
import pyarrow as pa

from distsched.model import ragged
from distsched.model.arrays.problem import Tables
from distsched.model.clock import DAY, WEEK
from distsched.model.input.plant import Machine
from distsched.model.objective import NO_DUE
from distsched.model.plan.queues import in_turn, queued
from distsched.model.plan.record import with_former_work
from distsched.model.plan.timed_operations import DONE, PLANNED, RUNNING
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints, ints
from distsched.model.result import Result
from distsched.model.time.calendars import MAX_DAYS
from distsched.model.words import wording
from distsched.simulation.model.past import (
    free_stations,
    overtaken,
    planned_durations,
    waits_for_done_step,
    work_before_start,
)
from distsched.simulation.model.uncertainty import Uncertainty


class Scenario:
    def __init__(self, plan: Result, options: Machine, now: float | None, seed: int) -> None:
        """`options` holds the spread, mtbf and mttr wherever the input gives none."""
        self.plan, self.seed = plan, seed
        self.instance = with_former_work(plan.instance, plan.schedule)
        self.timeline = timeline = Timeline.of(plan.instance, plan.schedule)
        self.places = timeline.centres.names(plan.instance)
        """The factory and the machine of each centre."""
        operations = timeline.operations
        self.uncertainty = Uncertainty.of(plan.instance, operations, self.places, options)
        self.now = timeline.now if now is None else now
        dues = (plan.instance.order(job).due for job in plan.instance.jobs)
        self.due = ints(NO_DUE if due is None else due for due in dues)

        self._begun = begun = operations.status != PLANNED
        duration = planned_durations(plan.instance, plan.schedule, timeline)
        self._work = timeline.worked(operations.end) - timeline.worked(operations.start)
        self._work = np.where(begun, self._work, duration)
        self._fixed = (operations.status == DONE) | begun & (self._work * duration == 0)
        """By operation, whether it is over, so that no run draws it."""
        self._order = in_turn(operations)
        known = np.where(operations.status == DONE, operations.end, operations.start)[begun]
        is_told = now is not None or plan.schedule.replanned_at is not None
        self._known = self.now if is_told else known.max(initial=0)
        """Until this tick, running work is known to have gone as planned."""

    def horizons(self) -> list[int]:
        """How far calendars should reach: far enough for most simulations, then as far as any."""
        reach = 4 * int(max(self.timeline.jobs.delivery.max(), self.now)) + 8 * WEEK
        farthest = max(MAX_DAYS * DAY, self.timeline.working.until)
        return sorted({min(reach, farthest), farthest})

    def assumptions(self) -> Iterator[str]:
        instance, operations = self.instance, self.timeline.operations
        open_work = np.flatnonzero(~self._fixed & (self._work > 0))
        yield from self.uncertainty.in_words(instance, operations.centre, open_work)
        if self._begun.any():
            done, running = ((operations.status == status).sum() for status in (DONE, RUNNING))
            yield f"Operations that are done ({done:,}) or running ({running:,}) keep their start."
        if self.now > 0:
            other = " else" * bool(self._begun.any())
            yield f"Nothing{other} starts before {wording.moment(instance, self.now)}."
        yield (
            "Each station keeps the plan's order of work, and each operation starts as soon as "
            "it can. Changeovers, waits and shipping are fixed."
        )

    def factories(self, until: int) -> dict[int, Tables]:
        """The tables of each factory that has jobs, with calendars that reach `until`."""
        jobs, operations, centres, *_ = self.timeline
        instance, job_columns = self.instance, self._job_columns()
        working = self.timeline.reaching(instance, until).working
        operations = queued(instance, operations, centres, np.argsort(self._order))
        timeline = self.timeline._replace(operations=operations, working=working)
        station, free = free_stations(instance, timeline, self._order, self._fixed, self.now)
        columns = self._operation_columns() | {"changeover": operations.changeover * ~self._begun}
        order, found = self._order[~self._fixed[self._order]], dict[int, Tables]()
        factory_of = jobs.factory[operations.job[order]]
        for factory in np.unique(jobs.factory).tolist():
            own, own_jobs = order[factory_of == factory], np.flatnonzero(jobs.factory == factory)
            stations, its_station = np.unique(station[own], return_inverse=True)
            kinds, its_calendar = np.unique(operations.calendar[own], return_inverse=True)
            own_centres = np.flatnonzero(centres.factory == factory)
            found[factory] = {
                "operations": _table(
                    columns,
                    own,
                    job=own_jobs.searchsorted(operations.job[own]),
                    machine=own_centres.searchsorted(operations.centre[own]),
                    station=its_station,
                    calendar=its_calendar,
                ),
                "jobs": _table(job_columns, own_jobs, number=own_jobs),
                "machines": pa.table({"number": own_centres}),
                "stations": pa.table({"free": free[stations]}),
                "calendars": ragged.to_arrow(ragged.take(working.calendars, kinds)),
            }
        return found

    def _operation_columns(self) -> dict[str, np.ndarray]:
        jobs, operations, *_ = self.timeline
        begun, worked = self._begun, self.timeline.worked
        elapsed = worked(np.minimum(operations.end, self._known)) - worked(operations.start)
        released = np.maximum(jobs.release[operations.job], operations.earliest.clip(self.now))
        # Only the planned start tells when the wait after a step with no row is over.
        waits = waits_for_done_step(self.instance, self.timeline)
        released = np.where(waits, np.maximum(released, operations.start), released)
        is_passed, is_first = overtaken(self.timeline), np.diff(operations.job, prepend=-1) != 0
        arrival = np.roll(operations.end + operations.wait, 1)
        released = np.where(is_passed & ~is_first, np.maximum(released, arrival), released)
        early = work_before_start(self.instance, self.timeline)
        return self.uncertainty._asdict() | {
            "work": self._work + early,
            "wait": operations.binding_wait,
            "running": begun,
            "overtaken": is_passed,
            "elapsed": elapsed.clip(0) * begun + early,
            "earliest": np.where(begun, operations.start.clip(0), released),
            "early": early,
            "luck": self._luck(),
        }

    def _luck(self) -> np.ndarray:
        """Each operation's seed. It comes from names, so that it is the same in another plan."""
        jobs, operations = self.instance.jobs, self.timeline.operations
        pairs = zip(operations.job.tolist(), operations.step.tolist(), strict=True)
        keys = (f"{self.seed} {float(step)} {jobs[job]}" for job, step in pairs)
        digests = (blake2b(key.encode(errors="replace"), digest_size=8).digest() for key in keys)
        return np.frombuffer(b"".join(digests), "<u8")

    def _job_columns(self) -> dict[str, np.ndarray]:
        jobs, operations, *_ = self.timeline
        # Work that is expected to end while its machine is closed is not over any sooner.
        closing = self.timeline.working.end(
            operations.calendar, self.timeline.worked(operations.end)
        )
        is_set = self._fixed | (closing < operations.end)
        done, ready = np.flatnonzero(is_set & self._begun), np.full(len(self.due), -np.inf)
        np.maximum.at(ready, operations.job[done], (operations.end + operations.binding_wait)[done])
        weight = np.array([float(self.instance.order(job).weight) for job in self.instance.jobs])
        facts = {"release": jobs.release, "shipping": jobs.shipping}
        return facts | {"due": self.due, "weight": weight, "ready": ready}


def _table(columns: dict[str, np.ndarray], rows: Ints, **more: Any) -> pa.Table:
    return pa.table({name: values[rows] for name, values in columns.items()} | more)
