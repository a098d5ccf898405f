"""`distsched.promise`."""

import math
from collections.abc import Iterable
from fractions import Fraction
from threading import Event
from typing import Any

from distsched.formats.arguments import MomentLike
from distsched.formats.problems import noting
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.plan.schedule import Schedule, check_kinds
from distsched.model.result import Result
from distsched.model.stopping import stopped_by
from distsched.questions.asking import (
    Counter,
    effort_of,
    handling_seconds,
    mended,
    search_within,
    work_out,
)
from distsched.questions.promising.answer import Promises
from distsched.questions.promising.enquiry import Enquiry
from distsched.questions.promising.scope import absent_jobs, asked_jobs
from distsched.runtime.engines.batch import count_workers
from distsched.runtime.engines.engine import Hosting
from distsched.runtime.engines.ray import start_early
from distsched.simulation.simulating import check_spread

SECONDS_PER_JOB = 1.5
"""How long the answer for one order takes, unless there is a limit."""


def promise(
    instance: Instance,
    schedule: Schedule,
    jobs: str | Iterable[str] | None = None,
    *,
    now: MomentLike | None = None,
    spread: float | None = None,
    progress: Counter = None,
    stop: Event | None = None,
    **search: Any,
) -> Promises:
    """When each of `jobs` could be delivered. By default, each order that the schedule lacks.

    The arguments mean what the options of `distsched promise` mean, and `search` takes the limits
    and the engine as `solve` does. `progress` gets the numbers of orders answered and asked about.
    """
    check_kinds(instance, schedule)
    with noting() as notes, stopped_by(stop):
        settings, hosting = effort_of("promise", search)
        check_spread(spread)
        instance = schedule.applied_to(instance)
        asked = asked_jobs(instance, schedule, jobs)
        if len(asked) > 1:
            start_early(hosting.engine, hosting.address)
        absent = absent_jobs(instance, schedule, set(asked), now)
        deadlines, handling = dict[str, Fraction](), 0.0
        if len(absent) < len(instance.jobs):
            plan = mended(instance.without(absent), schedule, now)
            schedule, deadlines, handling = plan.schedule, _deadlines(plan), handling_seconds(plan)
        if spread is None and _has_spread(instance):
            spread = 0
        settings = _for_each(settings, hosting, len(asked), handling)
        enquiry = Enquiry(instance, absent, schedule, now, deadlines, settings, spread)
        replies, ending = work_out(enquiry.reply, asked, hosting, progress)
    return Promises(
        promises=tuple(reply.promise for reply in replies.values()),
        instance=instance,
        has_spread=spread is not None,
        stop_reason="interrupted" if any(r.is_interrupted for r in replies.values()) else ending,
        notes=(*instance.notes, *notes),
    )


def _deadlines(plan: Result) -> dict[str, Fraction]:
    """By order, its due date or else the plan's end, unless it is delivered later already."""
    instance, end = plan.instance, max(each.time for each in plan.deliveries.values())
    dues = ((job, instance.order(job).due, each.time) for job, each in plan.deliveries.items())
    return {
        job: Fraction(end if due is None else max(due, time), instance.scale)
        for job, due, time in dues
    }


def _has_spread(instance: Instance) -> bool:
    of_machines = (machine.spread for machine in instance.plant.machines)
    return any(of_machines) or any(instance.details.get("spreads", ()))


def _for_each(settings: Settings, hosting: Hosting, jobs: int, handling: float) -> Settings:
    """The effort for one of so many orders. A time limit is for them all."""
    if settings.time_limit:
        turns = math.ceil(jobs / count_workers(hosting)) if jobs > 1 else 1
        return search_within(settings, settings.time_limit / turns, handling)
    return settings if settings.repeatable else search_within(settings, SECONDS_PER_JOB, handling)
