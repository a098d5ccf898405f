"""The work that is left, as an instance of its own, and the way back to the whole plan.

The search knows nothing of replanning. Kept work reaches it as a state for each station and unit,
and as jobs with a shorter route, a later release and fewer factories.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from distsched.model.arrays.problem import weight_scale
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.pins import Pin, with_pins
from distsched.model.input.routes import ANYWHERE
from distsched.model.narrowing import narrowed
from distsched.model.phrases import listing
from distsched.model.plan.assessment import exact_cost
from distsched.model.plan.record import FormerWork
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.replanning.assemblies import past_supplies
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import Operation, completion, operations_in, schedule_of
from distsched.replanning.routes_left import KeptSteps, RouteLeft, StepLeft, instance_of

FINISHED = "\0finished"
"""A job of no work that stands for those with no step left, and is delivered with the last."""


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
        self._kept, waiting = KeptSteps(whole, self._rows, kept, now), past_supplies(whole, kept)
        self._components = waiting.components
        self._numbers = {name: number for number, name in enumerate(whole.factories)}
        self._finished = {job: d for job in self._kept.of_job if (d := self._delivery(job))}
        self._settled: int | Fraction = 0
        self._stations = StationRecords(whole, plan, kept, now, former)
        over = {each.key for each in kept if each.status == "done"}
        gone = {each.job for each in plan}.difference(whole.jobs)
        unfinished = {each.job for each in plan if each.key not in over} if gone else set()
        self.finished = gone - unfinished.difference(whole.finished)
        """The jobs that leave the plan because they are done."""

        jobs = zip(whole.jobs, pairwise(whole.routes.by_job().tolist()), strict=True)
        left = {job: self._left(job, range(*own)) for job, own in jobs if job not in self._finished}
        latest = max([0, *(int(delivery.time) for delivery in self._finished.values())])
        left[FINISHED] = [RouteLeft(0, ANYWHERE, 0, [StepLeft(0, is_kept=True)], latest)]
        pins = [Pin.of(e, e.station, e.start) for e in plan if e.pin and not self.is_kept(e)]
        rest = with_pins(replace(instance_of(whole, left), orders=waiting.orders), pins)
        self.instance = narrowed(self._stations.applied_to(rest))

    @property
    def settled(self) -> int:
        """How much more the whole plan costs than any schedule of the remainder."""
        whole = self._whole
        settled = self._settled * weight_scale(whole)
        if self._finished and whole.goal.summed:  # otherwise the job `FINISHED` stands for them
            settled += exact_cost(whole, self._finished, whole.goal)
        return int(settled)

    def is_kept(self, operation: Operation) -> bool:
        return operation.step in self._kept.of_job.get(operation.job, ())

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

    def _delivery(self, job: str) -> Delivery | None:
        """That of a job with kept work, if all its steps are kept."""
        whole, kept, home = self._whole, self._kept.of_job[job], self.homes.get(job)
        if home is None or (steps := whole.steps_in(job, home)).keys() - kept.keys():
            return None
        route, over = whole.route_index(job, home), completion([kept[step] for step in steps])
        release, shipping = (int(own[route]) for own in whole.routes[2:4])
        return Delivery(home, release, over + shipping)

    def _left(self, job: str, indices: Sequence[int]) -> list[RouteLeft]:
        """What is left of the routes of a job that is not finished."""
        whole, routes = self._whole, self._whole.routes
        components = self._components.get(job, ())
        supplies = [(at, self._finished[each]) for each, at in components if each in self._finished]
        parts = []
        for route, factory in self._places(job, indices, [each.factory for _, each in supplies]):
            goal, travel = whole.factories[factory], whole.plant.travel
            arrivals = [(at, int(d.time) + (travel(d.factory, goal) or 0)) for at, d in supplies]
            parts.append(self._kept.left(job, route, factory, arrivals))
        releases = [int(routes.release[part.route]) for part in parts]
        delays = [max(part.ready - time, 0) for part, time in zip(parts, releases, strict=True)]
        if whole.goal.since == "release":
            # Flow time runs from the release, which may differ by factory. So releases all move
            # by as much, and the steps wait out the rest.
            delays = [min(delays)] * len(delays)
            self._settled += min(delays) * whole.weight(job, whole.goal)
        return [
            part._replace(release=time + delay, shipping=int(routes.shipping[part.route]))
            for part, time, delay in zip(parts, releases, delays, strict=True)
        ]

    def _places(
        self, job: str, indices: Sequence[int], sources: Sequence[str]
    ) -> list[tuple[int, int]]:
        """A job's routes, each with its factory. Kept work or a done step holds it at home, and
        its finished components, which are in the `sources`, must reach it."""
        whole, home = self._whole, self.homes.get(job)
        has_begun = job in self._kept.of_job or job in whole.done or job in self._broken_off
        if not (sources or (home and has_begun)):
            return [(index, int(whole.routes.factory[index])) for index in indices]
        found = [
            (route, self._numbers[factory])
            for factory in ([home] if home and has_begun else whole.factories)
            if (route := whole.route_index(job, factory)) is not None
            and all(whole.plant.travel(each, factory) is not None for each in sources)
        ]
        if not found:
            raise InputError(
                f'"{job}" has components that are made in {listing(sorted(set(sources)))}, but '
                "they reach no factory in which it can be made. Add a row of transport, or a route."
            )
        return found
