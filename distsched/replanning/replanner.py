"""From a situation to a new plan: mend, search, return, and join the kept work again."""

import time
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from distsched.model.arrays.problem import cost_scale, stated_cost
from distsched.model.arrays.timetable import Timetable
from distsched.model.bounds import Bounds
from distsched.model.errors import InputError
from distsched.model.input.instance import Time
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Schedule
from distsched.model.plan.timeline import timetable_of
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.model.stopping import INTERRUPTIONS, heed_stop
from distsched.replanning.edits.doubts import missed_pins
from distsched.replanning.operations import deliveries_of
from distsched.replanning.repair.factories import Factories
from distsched.replanning.repair.mending import mend
from distsched.replanning.repair.returning import MOST_WORK, Returns
from distsched.replanning.situation import Situation
from distsched.runtime.caller.run import Watcher
from distsched.runtime.engines.loading import collector_paused
from distsched.search.plant.planner import Plans
from distsched.solving import solve

RUN_FACTS = (
    *("stop_reason", "factory_nodes", "factory_sites", "algorithm", "seed", "iterations"),
    *("search_seconds", "startup_seconds", "recoveries", "proof_missed", "then", "then_gain"),
)
"""The fields that the whole plan's result takes from the search of the remainder."""
PROGRESS_SECONDS = 0.1


class Replanner:
    def __init__(
        self, situation: Situation, notes: Sequence[str] = (), returning_work: int = MOST_WORK
    ) -> None:
        """`notes` are the warnings so far, for the result."""
        self._notes, self._returning_work = tuple(notes), returning_work
        self._situation, self._settled = situation, situation.remainder.settled
        self._factories = Factories(situation.remainder)
        self._old: Plans = {}
        """The mended plans so far. Empty unless all work finds working time in them."""
        self._first: Timetable | None = None
        """The same as a timetable, once mending is over."""

    @collector_paused()
    def mend_only(self) -> Result:
        """The old plan, only mended. No time is spent on bounds."""
        self._mend(None)
        if self._first is None:
            raise InputError(
                "Some work finds no working time on the stations and in the order of the plan. "
                "Replan without --mend-only, or add shifts."
            )
        return self._whole(self._first, Bounds(0, self._settled))

    def search(self, progress: Watcher, **options: Any) -> Result:
        """`options` are the keywords of `solve`."""
        try:
            self._mend(progress)
            found = solve(
                self._factories.instance,
                initial=None if self._first is None else self._schedule(self._first),
                then=self._factories.instance.then or "none",
                progress=progress and (lambda news: progress(self._progress(news))),
                **options,
            )
        except INTERRUPTIONS:
            if not self._old:
                raise
            return replace(self._draft(self._old).result(), stop_reason="interrupted")
        return self._finished(found)

    def _mend(self, progress: Watcher) -> None:
        due, news = time.perf_counter() + PROGRESS_SECONDS, None
        for plans in mend(self._factories, self._situation.plan):
            if plans is not self._old and not self._factories.rank(plans).unfinished:
                self._old, news = plans, None
            heed_stop()
            if progress and self._old and time.perf_counter() >= due:
                progress(news := news or self._draft(self._old))
                due = time.perf_counter() + PROGRESS_SECONDS
        if self._old:
            self._first = self._factories.timetable(self._old)

    def _draft(self, plans: Plans) -> Progress:
        """The progress of mending. The search's clock has yet to start, and no bound is known."""
        timetable = self._factories.timetable(plans)
        rank, instance = self._factories.problem.rank(timetable), self._situation.instance
        return Progress(
            *(0.0, 0, instance.time(rank.makespan), 0),
            cost=stated_cost(instance, int(rank.cost) + self._settled),
            cost_bound=self._cost(0),
            result=lambda: self._whole(timetable, Bounds(0, self._settled)),
        )

    def _schedule(self, timetable: Timetable) -> Schedule:
        return Schedule.of(self._factories.instance, timetable)

    def _better(self, found: Result) -> Timetable:
        """What a search has found, or the mended plan if that is as good."""
        timetable = timetable_of(self._factories.instance, found.schedule)
        rivals = [timetable] if self._first is None else [self._first, timetable]
        return min(rivals, key=self._factories.standing)

    def _finished(self, found: Result) -> Result:
        """The search's result, with all that it moved for no gain put back, and no idle time."""
        factories, better = self._factories, self._better(found)
        plans = self._old if better is self._first else factories.adopted(better)
        if self._old and plans is not self._old:
            returns = Returns(factories, self._old, plans, self._returning_work)
            try:
                returns.try_all()
            except KeyboardInterrupt:
                found = replace(found, stop_reason="interrupted")
            plans = returns.plans
        return self._result(found, factories.timetable(factories.without_idling(plans)))

    def _progress(self, news: Progress) -> Progress:
        """The whole plan's progress, from that of the search of the remainder."""
        return replace(
            news,
            cost=self._cost(news.cost),
            cost_bound=self._cost(news.cost_bound),
            result=lambda: self._result(found := news.result(), self._better(found)),
        )

    def _result(self, found: Result, part: Timetable) -> Result:
        """The whole plan, from a schedule of the remainder and the search that led to it."""
        instance = self._situation.instance
        bounds = Bounds(
            round(Fraction(found.lower_bound) * instance.scale),
            self._exact(found.cost_bound),
        )
        whole = self._whole(part, bounds, found.notes)
        if found.proved_by and whole.cost == whole.cost_bound:  # it has allowed for missed pins
            whole = replace(whole, status="optimal", proved_by=found.proved_by)
        history = tuple((seconds, self._cost(cost)) for seconds, cost in found.history)
        if history and whole.cost < history[-1][1]:
            history += ((found.search_seconds, whole.cost),)
        facts = {name: getattr(found, name) for name in RUN_FACTS}
        return replace(whole, history=history, **facts)

    def _whole(self, part: Timetable, bounds: Bounds, notes: tuple[str, ...] = ()) -> Result:
        """A timetable of the remainder, joined to the kept work and checked. Its last notes are
        those of the missed pins."""
        instance, old, plan, now, remainder = self._situation
        schedule = remainder.joined(self._schedule(part))
        try:
            result = Result.of(instance, schedule, bounds)
        except InputError as error:
            raise AssertionError(f"Replanning has a bug. {error}") from None
        if missed := tuple(missed_pins(instance, plan, schedule)):  # another plan may do better
            result = replace(result, status="feasible", proved_by=None)
        changes = Changes.between(old, schedule, now, len(remainder.kept), remainder.finished)
        changes = replace(changes, promised=deliveries_of(instance, old))
        notes = result.notes + self._notes + notes + missed
        return replace(result, changes=changes, notes=notes, missed_pins=len(missed))

    def _exact(self, cost: Time) -> int:
        """The whole plan's cost in ticks and scaled weights, from the remainder's stated cost."""
        return round(Fraction(cost) * cost_scale(self._situation.instance)) + self._settled

    def _cost(self, cost: Time) -> Time:
        """The whole plan's stated cost, from the remainder's."""
        return stated_cost(self._situation.instance, self._exact(cost))
