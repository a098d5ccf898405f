"""The work that is left, as an instance of its own, and the way back to the whole plan.

The search knows nothing of replanning. Kept work reaches it as a state for each station, and
as jobs with a shorter route, a later release and only one factory. A step that has begun
ahead of the rest of an earlier one stays on the route, as a step of no work.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from distsched.formats.problems import warn
from distsched.model import ragged
from distsched.model.arrays.problem import weight_scale
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Step, wait_between
from distsched.model.input.pins import Pin, with_pins
from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.plan.assessment import exact_cost
from distsched.model.plan.record import FormerWork
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.model.ragged import ints, offsets, spans
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import (
    Operation,
    by_job,
    operations_in,
    ready_after,
    schedule_of,
)

FINISHED = "\0finished"
"""A job of no work that stands for those with no step left, and is delivered with the last."""


class RouteLeft(NamedTuple):
    """What is left of one route of the whole instance."""

    route: int
    factory: int
    release: int
    shipping: int
    passed: int
    """How many of its first steps are kept."""
    wait: int = 0
    """How long it must wait after its release."""
    ahead: tuple[tuple[int, int], ...] = ()
    """Each further step that is kept: its place on the route, and when the job can go on."""


class Remainder:
    def __init__(
        self,
        whole: Instance,
        plan: Sequence[Operation],
        kept: Sequence[Operation],
        now: int,
        former: Sequence[FormerWork] = (),
    ) -> None:
        """`kept` is the begun work by rising start, followed by the frozen work. `former` is the
        work that has no row, neither there nor in the plan."""
        self.kept = [operation for operation in kept if operation.mode]
        """The kept operations that stay in the plan."""
        rests = [each for each in plan if each.booking]
        self._broken_off = {each.job for each in rests}
        self.homes = {
            each.job: each.factory
            for each in (*plan, *rests, *kept)
            if whole.steps_in(each.job, each.factory)
        } | {FINISHED: whole.factories[0]}
        """Each job's factory in the plan in force, if it can still be made there."""
        self._whole, self._now = whole, now
        self._rows = {each.key: each for each in (*plan, *kept)}
        self._kept, keys = by_job(kept), {each.key for each in kept}
        self._rests = {each.key for each in rests if each.mode and each.key not in keys}
        self._numbers = {name: number for number, name in enumerate(whole.factories)}
        self._finished: dict[str, Delivery] = {}
        self._settled: int | Fraction = 0
        self._stations = StationRecords(whole, plan, kept, now, former)
        over = {each.key for each in kept if each.status == "done"}
        gone = {each.job for each in plan}.difference(whole.jobs)
        unfinished = {each.job for each in plan if each.key not in over} if gone else set()
        self.finished = gone - unfinished.difference(whole.finished)
        """The jobs that leave the plan because they are done."""

        jobs = zip(whole.jobs, pairwise(whole.routes.by_job().tolist()), strict=True)
        left = {job: own for job, span in jobs if (own := self._left(job, range(*span)))}
        latest = max([0, *(int(delivery.time) for delivery in self._finished.values())])
        left[FINISHED] = [RouteLeft(0, ANYWHERE, latest, 0, int(whole.routes.first[1]))]
        pins = [Pin.of(e, e.station, e.start) for e in plan if e.pin and not self.is_kept(e)]
        rest = with_pins(_instance_of(whole, left), pins)
        self.instance = replace(rest, plant=self._stations.plant(_families_by_machine(rest)))

    @property
    def settled(self) -> int:
        """How much more the whole plan costs than any schedule of the remainder."""
        whole = self._whole
        settled = self._settled * weight_scale(whole)
        if self._finished and whole.goal.summed:  # otherwise the job `FINISHED` stands for them
            settled += exact_cost(whole, self._finished, whole.goal)
        return int(settled)

    def is_kept(self, operation: Operation) -> bool:
        kept = self._kept.get(operation.job)
        return bool(kept and operation.step <= kept[-1].step and operation.key not in self._rests)

    def joined(self, schedule: Schedule) -> Schedule:
        """The whole plan, from a schedule of the remainder."""
        operations = [*self.kept, *self.operations(schedule)]
        former = self._stations.former_work(operations)
        return schedule_of(self._whole, operations, self._now, former)

    def operations(self, schedule: Schedule) -> list[Operation]:
        """The real operations in a schedule of the remainder, by rising start."""
        found, seen = [], set()
        for each in operations_in(self._whole, schedule.rows()):
            if not each.mode or self.is_kept(each):
                continue
            if (place := each.place) and place not in seen:  # some changeover may have passed
                seen.add(place)
                each = each._replace(changeover=self._stations.changeover(place, each.mode.family))
            old = self._rows.get(each.key)
            is_marked = old and (old.pin or old.booking)
            found.append(
                each._replace(pin=old.pin, booking=old.booking) if old and is_marked else each
            )
        return found

    def _left(self, job: str, indices: Sequence[int]) -> list[RouteLeft]:
        """What is left of one job's routes. Kept work or a done step holds it in its factory."""
        whole, kept, home = self._whole, self._kept.get(job, []), self.homes.get(job)
        routes, held = whole.routes, None
        if home is not None and (kept or job in whole.done or job in self._broken_off):
            indices, held = [whole.route_index(job, home) or 0], self._numbers[home]
        steps = whole.steps[slice(*routes.first[indices[0] : indices[0] + 2])].tolist()
        begun = [step for step in steps if step <= kept[-1].step] if kept else []
        passed = next((n for n, step in enumerate(begun) if (job, step) in self._rests), len(begun))
        releases, shippings = routes.release[indices].tolist(), routes.shipping[indices].tolist()
        if passed == len(steps):
            own = [self._rows[job, step] for step in steps]
            self._finished[job] = Delivery(
                own[-1].factory, releases[0], ready_after(own) + shippings[0]
            )
            return []
        ready = self._ready(job, steps[passed])
        ahead = self._ahead(job, begun, passed)
        delays = [max(ready - release, 0) for release in releases]
        shifts = delays
        if whole.goal.since == "release":
            # Flow time runs from the release, which may differ by factory. So releases all move
            # by as much, and the route waits out the rest.
            shifts = [min(delays)] * len(delays)
            self._settled += min(delays) * whole.order(job).weight
        factories = routes.factory[indices].tolist() if held is None else [held]
        columns = zip(indices, factories, releases, shippings, shifts, delays, strict=True)
        return [
            RouteLeft(index, factory, release + shift, shipping, passed, delay - shift, ahead)
            for index, factory, release, shipping, shift, delay in columns
        ]

    def _ahead(self, job: str, steps: Sequence[Step], passed: int) -> tuple[tuple[int, int], ...]:
        """`RouteLeft.ahead`, from a job's steps up to its last kept one. Of several in a row, the
        last speaks for all."""
        places = [n for n in range(passed, len(steps)) if (job, steps[n]) not in self._rests]
        so_far = ([each for each in self._kept[job] if each.step <= steps[n]] for n in places)
        return tuple(
            (number, 0 if number + 1 in places else max(ready_after(kept), 0))
            for number, kept in zip(places, so_far, strict=True)
        )

    def _ready(self, job: str, step: Step) -> int:
        """When a job can go on with its first step that is not kept."""
        before = [each for each in self._kept.get(job, ()) if each.step < step]
        planned, now = self._rows.get((job, step)), self._now
        last = before[-1].step if before else -math.inf
        wait = wait_between(self._whole.done.get(job, ()), last, step)
        # No row tells when such a done step ended. But that was by now, and the plan has waited.
        if wait and planned and planned.start <= now + wait:
            wait = max(planned.start - now, 0)
        elif wait:
            warn(
                f'"{job}" must wait after a step that the input calls done. Since nothing says '
                "when that ended, the wait counts from --now. --actuals can give its end."
            )
        return max(now + wait, ready_after(before) if before else now)


def _instance_of(whole: Instance, left: dict[str, list[RouteLeft]]) -> Instance:
    """An instance of these routes. One that must wait, or has no step left, gets a leading step
    of no work: a copy of its first step, under a lower number."""
    parts = [part for own in left.values() for part in own]
    route, factory, release, shipping, passed, wait = map(ints, list(zip(*parts, strict=True))[:-1])
    low, stop = whole.routes.first[route], whole.routes.first[route + 1]
    is_padded = (wait > 0) | (low + passed == stop)
    operations = spans(low + passed - is_padded, stop)
    first = offsets(stop - low - passed + is_padded)
    pads = first[:-1][is_padded]
    operations[pads] = low[is_padded]

    modes, steps = ragged.take(whole.modes, operations), whole.steps[operations]
    steps[pads] -= 1
    modes.earliest[pads] = 0
    modes.duration[modes.of_operations(pads)] = 0
    modes.wait[modes.of_operations(pads)] = wait[is_padded].repeat(np.diff(modes.first)[pads])
    for part, start in zip(parts, (first[:-1] + is_padded - passed).tolist(), strict=True):
        for number, ready in part.ahead:
            own = slice(*modes.first[start + number : start + number + 2])
            modes.duration[own] = modes.wait[own] = 0
            modes.earliest[start + number] = ready
    job, quickest = np.arange(len(left)).repeat(list(map(len, left.values()))), modes.quickest()
    routes = Routes(
        job, factory, release, shipping, first, modes.machine[quickest], modes.duration[quickest]
    )
    return replace(
        whole, jobs=tuple(left), routes=routes, modes=modes, steps=steps, details={}, done={}
    )


def _families_by_machine(instance: Instance) -> dict[str, set[str]]:
    found = defaultdict(set)
    for key in np.unique((instance.modes.machine << 32) + instance.modes.family).tolist():
        found[instance.machines[key >> 32]].add(instance.families[key % 2**32])
    return found
