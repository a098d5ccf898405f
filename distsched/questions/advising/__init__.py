"""`distsched.advise`."""

from dataclasses import replace
from itertools import islice
from threading import Event
from typing import Any, NamedTuple

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import noting, silenced
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.schedule import Schedule, check_kinds
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.model.words.promises import lateness
from distsched.questions.advising.answer import Advice, Remedy
from distsched.questions.advising.upgrades import Upgrade
from distsched.questions.advising.waits import upgrades_for
from distsched.questions.asking import Counter, effort_of, mended, work_out
from distsched.replanning import replan
from distsched.runtime.engines.batch import count_workers

DEFAULT_SECONDS = 9.0
MOST_TURNS = 6
"""How many trials each worker makes, one after the other, unless they would be too short."""
SECONDS_PER_OPERATION = 0.0003
"""About what a replanning takes besides its search."""


class Trial(NamedTuple):
    """A short replanning on one CPU, as a worker gets it."""

    instance: Instance
    schedule: Schedule
    now: MomentLike | None
    settings: Settings

    def with_upgrade(self, upgrade: Upgrade | None) -> Result:
        with silenced():  # the caller has given the warnings
            return replan(
                upgrade.applied_to(self.instance) if upgrade else self.instance,
                self.schedule,
                now=self.now,
                then="none",
                time_limit=self.settings.time_limit,
                iterations=self.settings.iterations,
                seed=self.settings.seed,
                proof=False,
                engine="threads",
                workers=1,
            )


def advise(
    instance: Instance,
    schedule: Schedule,
    *,
    now: MomentLike | None = None,
    objective: str | None = None,
    progress: Counter = None,
    stop: Event | None = None,
    **search: Any,
) -> Advice:
    """Try overtime and further stations where costly orders wait, and give those that gain.

    The arguments mean what the options of `distsched advise` mean, and `search` takes the limits
    and the engine as `solve` does. `progress` gets the numbers of trials finished and planned.
    """
    check_kinds(instance, schedule)
    with noting() as notes, stopped_by(stop):
        settings, hosting = effort_of("advise", search)
        instance = schedule.applied_to(instance).with_objective(objective)
        plan = mended(instance, schedule, now)
        turns, settings = _turns(settings, plan.schedule.table.num_rows)
        room = max(turns * count_workers(hosting) - 1, 1) if plan.cost else 0
        upgrades = [None, *islice(upgrades_for(plan), room)]
        trial = Trial(instance, schedule, now, settings)
        plans, ending = work_out(trial.with_upgrade, upgrades, hosting, progress)
    if None not in plans:  # the others have nothing to be compared with
        plans = {None: plan}
    plain = plans.pop(None)
    gaining = [_remedy(u, each, plain) for u, each in plans.items() if u and each.cost < plain.cost]
    return Advice(
        plan=plain,
        remedies=tuple(sorted(gaining, key=lambda each: (each.cost, -len(each.on_time)))),
        tried=len(plans),
        stop_reason="interrupted" if plain.stop_reason == "interrupted" else ending,
        notes=(*instance.notes, *notes),
    )


def _turns(settings: Settings, operations: int) -> tuple[int, Settings]:
    """How many trials each worker makes, and the effort of each. At least half of it is search."""
    if settings.repeatable and settings.time_limit is None:
        return MOST_TURNS, settings
    seconds, besides = settings.time_limit or DEFAULT_SECONDS, SECONDS_PER_OPERATION * operations
    turns = min(max(int(seconds / (2 * besides)), 1), MOST_TURNS)
    search = max(seconds / turns - besides, seconds / turns / 2, 0.001)
    return turns, replace(settings, time_limit=search)


def _remedy(upgrade: Upgrade, plan: Result, plain: Result) -> Remedy:
    was_late, is_late = (lateness(each.instance, each.deliveries) for each in (plain, plan))
    return Remedy(
        **{name: getattr(upgrade, name) for name in ("kind", "factory", "name", "title")},
        cost=plan.cost,
        on_time=tuple(job for job in was_late if job not in is_late),
        table=upgrade.table,
        rows=upgrade.rows,
        plan=plan,
    )
