"""The work that is left, as an instance of its own, and the way back to the whole plan.

The search knows nothing of replanning. Kept work reaches it as a state for each station, and
as jobs with a shorter route, a later release and only one factory.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from distsched.model.arrays.problem import weight_scale
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.objective import MAKESPAN
from distsched.model.plan.assessment import exact_cost
from distsched.model.plan.schedule import Delivery, Schedule
from distsched.replanning.kept.stations import StationRecords
from distsched.replanning.operations import Operation, Routings, schedule_of

FINISHED = "\0finished"
"""A job of no work that stands for those with no step left, and is delivered with the last."""
LISTS = ("steps", "machines", "durations", "waits", "families", "descriptions", "spreads")
"""Those fields of a route that have an entry per mode."""


class Remainder:
    def __init__(
        self, routings: Routings, stations: StationRecords, kept: Sequence[Operation], now: int
    ) -> None:
        self._routings, self._stations, self._now = routings, stations, now
        self.kept = [operation for operation in kept if operation.mode]
        self._rows = {operation.key: operation for operation in self.kept}
        self._last = {each.job: each for each in sorted(kept, key=lambda each: each.step)}
        self._finished: dict[str, Delivery] = {}
        self._settled: int | Fraction = 0
        whole = routings.instance
        self._weight_scale = weight_scale(whole)
        routes = [route for own in self._by_job() for route in self._left(own)]
        latest = max([0, *(int(delivery.time) for delivery in self._finished.values())])
        routes.append(Route(FINISHED, [1], whole.machines[:1], [0], release=latest))
        families = defaultdict(set)
        for route in routes:
            for mode in (mode for modes in route.modes().values() for mode in modes):
                families[mode.machine].add(mode.family)
        self.instance = Instance.of(
            routes,
            whole.scale,
            orders=whole.orders,
            plant=stations.plant(families),
            clock=whole.clock,
            unit=whole.unit,
            objective=whole.objective,
        ).with_factories(whole.factories)

    @property
    def settled(self) -> int:
        """How much more the whole plan costs than any schedule of the remainder."""
        whole = self._routings.instance
        if self._finished and whole.goal != MAKESPAN:  # that one has the job `FINISHED`
            return int(self._settled + exact_cost(whole, self._finished, whole.goal))
        return int(self._settled)

    def joined(self, schedule: Schedule) -> Schedule:
        """The whole plan, from a schedule of the remainder."""
        operations, stations, seen = list(self.kept), self._stations, set()
        for each in self._routings.operations(schedule.rows()):
            if each.mode is None:
                continue
            place, changeover = stations.queue_of(each), each.changeover
            if place and place not in seen:  # part of its changeover may have passed
                seen.add(place)
                changeover = stations.changeover(place, each.mode.family)
            operations.append(each._replace(changeover=changeover))
        return schedule_of(self._routings.instance, operations)

    def _by_job(self) -> Iterator[list[Route]]:
        """Each job's routes. One with kept work has only that in its factory."""
        whole = self._routings.instance
        bounds = whole.routes.by_job().tolist()
        for job, low, high in zip(whole.jobs, bounds, bounds[1:], strict=False):
            if last := self._last.get(job):
                index = whole.route_index(job, last.factory)
                assert index is not None, "begun work has been checked against the input"
                yield [whole.route(index)._replace(factory=last.factory)]
            else:
                yield [whole.route(index) for index in range(low, high)]

    def _left(self, routes: list[Route]) -> Iterator[Route]:
        """What is left of one job."""
        whole, first = self._routings.instance, routes[0]
        last, ready = self._last.get(first.job), self._now
        if last:
            passed = sum(step <= last.step for step in first.steps)
            if passed == len(first.steps):
                final = self._rows[first.job, first.steps[-1]]
                self._finished[first.job] = Delivery(
                    last.factory, first.release, final.done + first.shipping
                )
                return
            lists = {name: getattr(first, name)[passed:] for name in LISTS}
            routes, ready = [first._replace(**lists)], max(ready, last.done)
        delays = [max(ready - route.release, 0) for route in routes]
        if whole.goal.since != "release":
            yield from (r._replace(release=max(r.release, ready)) for r in routes)
            return
        # Flow time runs from the release, which may differ by factory. So releases all move by
        # as much, and a leading step of no work waits out the rest.
        shift = min(delays)
        self._settled += shift * whole.order(first.job).weight * self._weight_scale
        for route, delay in zip(routes, delays, strict=True):
            yield _waiting(route._replace(release=route.release + shift), delay - shift)


def _waiting(route: Route, wait: int) -> Route:
    if not wait:
        return route
    lists: dict[str, Any] = {
        name: [*own[:1], *own] for name in LISTS if (own := getattr(route, name))
    }
    lists["steps"][0], lists["durations"][0] = route.steps[0] - 1, 0
    lists["waits"] = [wait, *(route.waits or [0] * len(route.steps))]
    return route._replace(**lists)
