"""From a situation to a new plan: mend, search, return, and join the kept work again."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from distsched.model.arrays.problem import cost_scale, stated_cost
from distsched.model.bounds import Bounds
from distsched.model.errors import InputError
from distsched.model.input.instance import Time
from distsched.model.input.settings import Settings
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timeline import timetable_of
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.replanning.repair.factories import Factories
from distsched.replanning.repair.mending import mended
from distsched.replanning.repair.returning import Returns
from distsched.replanning.situation import Situation
from distsched.runtime.warmup import load_kernels, search_kernels
from distsched.solving import solve

RUN_FACTS = (
    *("stop_reason", "factory_nodes", "factory_sites", "algorithm", "seed", "iterations"),
    *("search_seconds", "startup_seconds", "recoveries", "proof_missed"),
)


class Replanner:
    def __init__(self, situation: Situation) -> None:
        search_kernels(kernels := Settings(whole_plant=True).kernels).announce("search")
        load_kernels(kernels)
        self._situation, self._remainder = situation, situation.remainder
        self._settled, self._homes = situation.remainder.settled, situation.homes
        self._factories = factories = Factories(situation.remainder.instance)
        self._old = old = mended(factories, situation.plan, self._homes) or {}
        self._first = factories.schedule(old) if old else None
        self._first_cost = (
            stated_cost(factories.instance, factories.rank(old).cost) if old else math.inf
        )

    def mended(self) -> Result | None:
        """The old plan, only mended, if every job then finds working time."""
        return self._whole(self._first, None) if self._first else None

    def search(self, progress: Callable[[Progress], object] | None, **options: Any) -> Result:
        rest = self._remainder.instance
        at_home = {job: rest.order(job)._replace(home=home) for job, home in self._homes.items()}
        found = solve(
            replace(rest, orders={**rest.orders, **at_home}),
            initial=self._first,
            progress=progress and (lambda news: progress(self._progress(news))),
            **options,
        )
        return self._result(self._returned(found) if self._gains(found) and self._old else found)

    def _gains(self, found: Result) -> bool:
        return found.cost < self._first_cost

    def _returned(self, found: Result) -> Result:
        factories = self._factories
        plans = factories.adopted(timetable_of(factories.instance, found.schedule))
        returns = Returns(factories, factories.at_home(self._old, self._homes), plans)
        try:
            returns.try_all()
        except KeyboardInterrupt:
            found = replace(found, stop_reason="interrupted")
        return replace(found, schedule=factories.schedule(returns.plans))

    def _progress(self, news: Progress) -> Progress:
        return replace(
            news,
            cost=self._cost(news.cost),
            cost_bound=self._cost(news.cost_bound),
            result=lambda: self._result(news.result()),
        )

    def _result(self, found: Result) -> Result:
        """The whole plan, from what a search has found for the remainder."""
        instance = self._situation.instance
        bounds = Bounds(
            round(Fraction(found.lower_bound) * instance.scale),
            self._exact(found.cost_bound),
        )
        part = found.schedule if self._gains(found) or not self._first else self._first
        whole = self._whole(part, bounds)
        history = tuple((seconds, self._cost(cost)) for seconds, cost in found.history)
        if history and whole.cost < history[-1][1]:
            history += ((found.search_seconds, whole.cost),)
        facts = {name: getattr(found, name) for name in RUN_FACTS}
        facts["proved_by"] = whole.proved_by and (found.proved_by or "bound")
        return replace(whole, history=history, notes=whole.notes + found.notes, **facts)

    def _whole(self, part: Schedule, bounds: Bounds | None) -> Result:
        instance, old, _, now, remainder = self._situation
        schedule = remainder.joined(part)
        try:
            result = Result.of(replace(instance, factories_known=True), schedule, bounds)
        except InputError as error:
            raise AssertionError(f"Replanning has a bug. {error}") from None
        return replace(result, changes=Changes.between(old, schedule, now, len(remainder.kept)))

    def _exact(self, cost: Time) -> int:
        """The whole plan's cost as a `Problem` counts, from the remainder's as the user does."""
        return round(Fraction(cost) * cost_scale(self._situation.instance)) + self._settled

    def _cost(self, cost: Time) -> Time:
        return stated_cost(self._situation.instance, self._exact(cost))
