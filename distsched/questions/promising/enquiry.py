"""The question about one order, as a worker gets it."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import silenced
from distsched.model.bounds import Bounds
from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.settings import Settings
from distsched.model.objective import TARDINESS
from distsched.model.plan.changes import Changes
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from distsched.model.stopping import INTERRUPTIONS
from distsched.questions.promising.answer import Promise, When
from distsched.questions.promising.scope import with_components
from distsched.replanning.situation import Situation
from distsched.simulation.simulating import simulate

ITERATION_WORK = 10_000_000
"""The work of one of --iterations, which is about that of `solve`."""
RUSH_SHARE = 0.15
"""The share of the effort that may go on a rush order's way round pins."""


class Reply(NamedTuple):
    promise: Promise
    is_interrupted: bool = False


class Enquiry(NamedTuple):
    instance: Instance
    """Today's input, with all orders that are asked about, and their components."""
    absent: frozenset[str]
    """Those of them that `mended` is without."""
    mended: Schedule
    now: MomentLike | None
    deadlines: dict[str, Fraction]
    """The latest delivery that does not harm each order of `mended`, in the user's unit."""
    settings: Settings
    """The effort for one order's search."""
    spread: float | None
    """The --spread of a simulation, if there is to be one."""

    def reply(self, job: str) -> Reply:
        instance = self.instance.without(self.absent - with_components(self.instance, job))
        with silenced():  # the caller has given the warnings
            promise, is_interrupted = self._searched(instance, job)
            if is_interrupted or self.spread is None or not promise.plan:
                return Reply(promise, is_interrupted)
            try:
                return self._simulated(promise, promise.plan)
            except INTERRUPTIONS:
                return Reply(promise, is_interrupted=True)

    def _searched(self, instance: Instance, job: str) -> Reply:
        from distsched.questions.promising.squeezing import Squeezer  # this loads Numba

        orders = {name: order._replace(weight=1) for name, order in instance.orders.items()}
        alike = replace(instance, objective=TARDINESS.name, then=None, orders=orders)
        situation = Situation.of(alike, self.mended, self.now)
        if job not in situation.remainder.instance.jobs:  # all of it has begun
            return Reply(self._promise(job, instance, self.mended, situation))
        finer = situation.instance
        deadlines = {name: math.floor(at * finer.scale) for name, at in self.deadlines.items()}
        squeezer = Squeezer(situation, job, deadlines, self.settings.seed)
        work, seconds = self.settings.most_iterations * ITERATION_WORK, self.settings.most_seconds
        is_interrupted = False
        try:
            squeezer.rush(RUSH_SHARE * work, RUSH_SHARE * seconds)
            squeezer.squeeze(work, (1 - RUSH_SHARE) * seconds)
        except INTERRUPTIONS:
            is_interrupted = True
        promise = self._promise(job, instance, squeezer.schedule(), situation)
        if rushed := squeezer.rushed_outlets():
            ticks, factory = rushed.pop(job)
            dated = (n for n in rushed if n in deadlines and instance.order(n).due is not None)
            harm = {name: rushed[name].time - deadlines[name] for name in dated}
            promise = replace(
                promise,
                rush_delivery=_when(finer, ticks, factory),
                rush_factory=factory,
                displaced=tuple(sorted((n for n in harm if harm[n] > 0), key=lambda n: -harm[n])),
            )
        return Reply(promise, is_interrupted)

    def _simulated(self, promise: Promise, plan: Result) -> Reply:
        runs = simulate(
            plan.instance,
            plan.schedule,
            spread=self.spread,
            seed=self.settings.seed,
            now=self.now,
            engine="threads",
            workers=1,
        )
        if runs.stop_reason != "runs":
            return Reply(promise, is_interrupted=True)
        ticks = runs.risks.p95[plan.instance.jobs.index(promise.job)].item()
        safe = None if math.isinf(ticks) else _when(plan.instance, ticks, promise.factory)
        return Reply(replace(promise, safe_delivery=safe))

    def _promise(
        self, job: str, instance: Instance, schedule: Schedule | None, situation: Situation
    ) -> Promise:
        """What a plan promises, once the checker has passed it, if a rush would be no sooner."""
        if schedule is None:
            return Promise(job=job)
        now = situation.now * instance.scale // situation.instance.scale
        changes = Changes.between(self.mended, schedule, now, len(situation.remainder.kept))
        plan = Result.of(replace(instance, factories_known=True), schedule, Bounds(0, 0))
        for name in self.deadlines.keys() - {job}:
            is_kept = plan.deliveries[name].time <= self.deadlines[name] * instance.scale
            assert is_kept, f'Promising has a bug: it delays "{name}".'
        factory, _, ticks = plan.deliveries[job]
        return Promise(
            job=job,
            delivery=(when := _when(instance, ticks, factory)),
            factory=factory,
            rush_delivery=when,
            rush_factory=factory,
            plan=replace(plan, changes=changes),
        )


def _when(instance: Instance, ticks: Ticks, factory: str | None) -> When:
    """A simulated time is rounded up: to a second, or to a hundredth of a tick."""
    if instance.clock:
        return instance.clock.moment(math.ceil(ticks), factory)
    if isinstance(ticks, float):
        return math.ceil(round(100 * ticks, 6)) / (100 * instance.scale)
    return instance.time(ticks)
