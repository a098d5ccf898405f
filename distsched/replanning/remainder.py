"""The work that is left, as an instance of its own, and the way back to the whole plan.

The search knows nothing of replanning. Kept work reaches it as a state for each station, and
as jobs with a shorter route, a later release and only one factory.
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
from distsched.model.input.pins import with_pins
from distsched.model.input.routes import ANYWHERE, Routes
from distsched.model.plan.assessment import exact_cost
from distsched.model.plan.record import FormerWork
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.model.ragged import ints, offsets, spans
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import Operation, operations_in, schedule_of

FINISHED = "\0finished"
"""A job of no work that stands for those with no step left, and is delivered with the last."""


class RouteLeft(NamedTuple):
    """What is left of one route of the whole instance."""

    route: int
    factory: int
    release: int
    shipping: int
    passed: int
    """How many of its steps are kept."""
    wait: int = 0
    """How long it must wait after its release."""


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
        self._last = {each.job: each for each in sorted(kept, key=lambda each: each.step)}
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
        pins = [each.as_pin() for each in plan if each.pin and not self.is_kept(each)]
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
        last = self._last.get(operation.job)
        return last is not None and operation.step <= last.step

    def joined(self, schedule: Schedule) -> Schedule:
        """The whole plan, from a schedule of the remainder."""
        operations = [*self.kept, *self.operations(schedule)]
        former = self._stations.former_work(operations)
        return schedule_of(self._whole, operations, self._now, former)

    def operations(self, schedule: Schedule) -> list[Operation]:
        """The real operations in a schedule of the remainder, by rising start."""
        found, seen = [], set()
        for each in operations_in(self._whole, schedule.rows()):
            if not each.mode:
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
        whole, last, home = self._whole, self._last.get(job), self.homes.get(job)
        routes, held = whole.routes, None
        if home is not None and (last or job in whole.done or job in self._broken_off):
            indices, held = [whole.route_index(job, home) or 0], self._numbers[home]
        steps = whole.steps[slice(*routes.first[indices[0] : indices[0] + 2])].tolist()
        passed = sum(step <= last.step for step in steps) if last else 0
        releases, shippings = routes.release[indices].tolist(), routes.shipping[indices].tolist()
        if passed == len(steps):
            final = self._rows[job, steps[-1]]
            self._finished[job] = Delivery(final.factory, releases[0], final.done + shippings[0])
            return []
        ready = self._ready(job, steps[passed])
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
            RouteLeft(index, factory, release + shift, shipping, passed, delay - shift)
            for index, factory, release, shipping, shift, delay in columns
        ]

    def _ready(self, job: str, step: Step) -> int:
        """When a job can go on with its first step that is not kept."""
        last, planned, now = self._last.get(job), self._rows.get((job, step)), self._now
        wait = wait_between(self._whole.done.get(job, ()), last.step if last else -math.inf, step)
        # No row tells when such a done step ended. But that was by now, and the plan has waited.
        if wait and planned and planned.start <= now + wait:
            wait = max(planned.start - now, 0)
        elif wait:
            warn(
                f'"{job}" must wait after a step that the input calls done. Since nothing says '
                "when that ended, the wait counts from --now. --actuals can give its end."
            )
        return max(now + wait, last.done if last else now)


def _instance_of(whole: Instance, left: dict[str, list[RouteLeft]]) -> Instance:
    """An instance of these routes. One that must wait, or has no step left, gets a leading step
    of no work: a copy of its first step, under a lower number."""
    parts = (part for own in left.values() for part in own)
    route, factory, release, shipping, passed, wait = map(ints, zip(*parts, strict=True))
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
