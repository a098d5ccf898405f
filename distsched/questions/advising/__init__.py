"""`distsched.advise`."""

import math
from itertools import islice
from threading import Event
from typing import Any

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import noting
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.schedule import Schedule, check_kinds
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.model.words.promises import lateness
from distsched.questions.advising.answer import Advice, Remedy
from distsched.questions.advising.trial import Trial
from distsched.questions.advising.upgrades import Upgrade
from distsched.questions.advising.waits import upgrades_for
from distsched.questions.asking import (
    Counter,
    effort_of,
    handling_seconds,
    mended,
    search_within,
    work_out,
)
from distsched.runtime.engines.batch import count_workers
from distsched.runtime.engines.ray import start_early

DEFAULT_SECONDS = 8.0
MOST_TURNS = 6
"""How many trials each worker makes, one after the other, unless they would be too short."""
LEAST_WAIT = 2.0
"""However short the limit, trials get so many seconds: a worker may have yet to load its code."""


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
    """Try overtime, a station, a person or a tool where costly orders wait, and give what gains.

    The arguments mean what the options of `distsched advise` mean, and `search` takes the limits
    and the engine as `solve` does. `progress` gets the numbers of trials finished and planned.
    """
    check_kinds(instance, schedule)
    with noting() as notes, stopped_by(stop):
        settings, hosting = effort_of("advise", search)
        instance = schedule.applied_to(instance).with_objective(objective)
        start_early(hosting.engine, hosting.address)
        plan = mended(instance, schedule, now)
        turns, settings, wait = _turns(settings, handling_seconds(plan))
        room = max(turns * count_workers(hosting) - 1, 1) if plan.cost else 0
        upgrades = [None, *islice(upgrades_for(plan), room)]
        trial = Trial(instance, schedule, now, settings)
        plans, ending = work_out(trial.plan_with, upgrades, hosting, progress, wait)
    if (plain := plans.pop(None, None)) is None:  # the others have nothing to be compared with
        plain, plans = plan, {}
    gaining = [_remedy(u, p, plain) for u, p in plans.items() if u and p and p.cost < plain.cost]
    return Advice(
        plan=plain,
        remedies=tuple(sorted(gaining, key=lambda each: (each.cost, -len(each.on_time)))),
        tried=len(plans),
        stop_reason="interrupted" if plain.stop_reason == "interrupted" else ending,
        notes=(*instance.notes, *notes),
    )


def _turns(settings: Settings, handling: float) -> tuple[int, Settings, float]:
    """How many trials each worker makes, the effort of each, and how long after the first one the
    others are waited for. That is half a turn more than planned, and matters on a busy machine."""
    if settings.repeatable and settings.time_limit is None:
        return MOST_TURNS, settings, math.inf
    seconds = settings.time_limit or DEFAULT_SECONDS
    turns = min(max(int(seconds / (2 * handling)), 1), MOST_TURNS)
    turn = seconds / turns
    return turns, search_within(settings, turn, handling), max(seconds - turn / 2, LEAST_WAIT)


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
