"""A plan and its uncertainty, from which each factory plays it out. Times are ticks."""

from collections.abc import Iterator
from hashlib import blake2b

import numpy as np

from distsched.model.arrays.problem import Tables
from distsched.model.clock import DAY, WEEK
from distsched.model.input.rules import Machine
from distsched.model.objective import NO_DUE, TARDINESS
from distsched.model.plan.queues import queued
from distsched.model.plan.record import with_former_work
from distsched.model.plan.timed_operations import DONE, PLANNED, RUNNING
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Floats, Ints, ints
from distsched.model.result import Result
from distsched.model.time.calendars import MAX_DAYS
from distsched.model.words import wording
from distsched.simulation.model import links
from distsched.simulation.model.past import (
    free_stations,
    planned_durations,
    waits_for_done_step,
    work_before_start,
)
from distsched.simulation.model.tables import WholePlan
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
        self._order = links.playing_order(timeline)
        self.hosts = links.hosts(timeline, len(plan.instance.factories))
        """For each factory, the one that plays it: itself, unless components link it to others."""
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
        keeper = "station, person and tool" if self.timeline.units.name else "station"
        transport = ", transport" * bool(self.timeline.precedences.transport.any())
        yield (
            f"Each {keeper} keeps the plan's order of work, and each operation starts as soon as "
            f"it can. Changeovers, waits{transport} and shipping are fixed."
        )
        if instance.plant.has_calendars and not operations.may_pause[open_work].all():
            yield (
                "Work that cannot pause starts where its planned time fits, and pauses if it "
                "then runs over."
            )

    def factories(self, until: int) -> dict[int, Tables]:
        """The tables of each of the `hosts` that has jobs, with calendars that reach `until`."""
        instance, fixed, order = self.instance, self._fixed, self._order
        jobs, operations, centres, *_ = timeline = self.timeline.reaching(instance, until)
        operations = queued(instance, operations, centres, np.argsort(order))
        timeline = timeline._replace(operations=operations)
        station, free = free_stations(instance, timeline, order, fixed, self.now)
        early = work_before_start(instance, timeline)
        overrun = (self._work + early - instance.modes.duration[operations.mode]).clip(0)
        arcs, supplied = links.arcs(timeline, fixed, early, overrun)
        columns = self._operation_columns(early, supplied)
        columns |= {"changeover": operations.changeover * ~self._begun, "station": station}
        free_units = links.free_units(timeline, fixed)
        whole = WholePlan(
            timeline, order[~fixed[order]], columns, arcs, self._job_columns(), free, free_units
        )
        return {
            host: whole.part(self.hosts == host)
            for host in np.unique(self.hosts[jobs.factory]).tolist()
        }

    def _operation_columns(self, early: Ints, supplied: Floats) -> dict[str, np.ndarray]:
        """`early` is the work before tick 0, and `supplied` when finished work lets it start."""
        jobs, operations, *_ = self.timeline
        begun, worked = self._begun, self.timeline.worked
        elapsed = worked(np.minimum(operations.end, self._known)) - worked(operations.start)
        released = np.maximum(jobs.release[operations.job], operations.earliest.clip(self.now))
        # Only the planned start tells when the wait after a step with no row is over.
        waits = waits_for_done_step(self.instance, self.timeline)
        released = np.maximum(released, np.where(waits, operations.start, supplied))
        return self.uncertainty._asdict() | {
            "work": self._work + early,
            "wait": operations.binding_wait,
            "running": begun,
            "unbroken": ~operations.may_pause & ~begun,
            "elapsed": elapsed.clip(0) * begun + early,
            "earliest": np.where(begun, operations.start.clip(0), released),
            "least_done": self._least_done(),
            "early": early,
            "luck": self._luck(),
        }

    def _least_done(self) -> Floats:
        """For begun work that is over, or is expected to end while its machine is closed, when its
        job can go on. No run makes that any sooner."""
        timeline, operations = self.timeline, self.timeline.operations
        closing = timeline.working.end(operations.calendar, timeline.worked(operations.end))
        is_set = self._begun & (self._fixed | (closing < operations.end))
        return np.where(is_set, operations.end + operations.binding_wait, -np.inf)

    def _luck(self) -> np.ndarray:
        """Each operation's seed. It comes from names, so that it is the same in another plan."""
        jobs, operations = self.instance.jobs, self.timeline.operations
        pairs = zip(operations.job.tolist(), operations.step.tolist(), strict=True)
        keys = (f"{self.seed} {float(step)} {jobs[job]}" for job, step in pairs)
        digests = (blake2b(key.encode(errors="replace"), digest_size=8).digest() for key in keys)
        return np.frombuffer(b"".join(digests), "<u8")

    def _job_columns(self) -> dict[str, np.ndarray]:
        instance, jobs = self.instance, self.timeline.jobs
        weights = {
            goal.name: np.array([float(instance.weight(job, goal)) for job in instance.jobs])
            for goal in (TARDINESS, instance.goal)
        }
        initial = np.maximum.reduceat(self._least_done(), jobs.first[:-1])
        facts = {"release": jobs.release, "shipping": jobs.shipping, "due": self.due}
        return facts | weights | {"initial": initial}
