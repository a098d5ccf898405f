"""Whether a schedule obeys its instance.

It judges the table that the user gets, by name, and shares no code with the search.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import chain

import pyarrow as pa

from distsched.model.checker.components import check_components
from distsched.model.checker.entries import Entries
from distsched.model.checker.jobs import check_job
from distsched.model.checker.order import StepOrder
from distsched.model.checker.stations import check_machines
from distsched.model.checker.times import PRECISION, StatedTimes, earlier
from distsched.model.checker.units import check_units
from distsched.model.checker.violation import Violation, name
from distsched.model.checker.working_time import PlantHours
from distsched.model.clock import DAY
from distsched.model.input.instance import Instance
from distsched.model.plan.record import with_former_work
from distsched.model.plan.schedule import PIECES_DONE, Row, Schedule
from distsched.model.plan.staffing import with_resources

__all__ = ["PRECISION", "Violation", "check", "earlier", "unusable_times"]

MAX_YEARS = 100
"""A date further than this from the start is a slip, and no calendar is counted out to it."""


def check(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Every way in which the schedule breaks the instance's rules. Empty if it is valid."""
    instance, jobs = schedule.applied_to(instance), schedule.by_job()
    if jobs and (unusable := unusable_times(instance, schedule, chain(*jobs.values()))):
        return unusable
    instance = with_former_work(instance, schedule)
    if (staffed := with_resources(instance, schedule)) is not schedule:
        jobs = staffed.by_job()
    times, hours = StatedTimes(instance), _hours(instance, chain(*jobs.values()))
    entries = Entries(times, hours, PIECES_DONE in schedule.table.column_names)
    known, factories, order = set(instance.jobs), set(instance.factories), StepOrder(times, hours)
    found = [
        Violation("missing operation", f'"{job}" is not in the schedule.')
        for job in instance.jobs
        if job not in jobs
    ]
    by_job = {}
    for job, rows in jobs.items():
        index = instance.route_index(job, rows[0].factory)
        route = None if index is None else instance.route(index)
        by_job[job] = entries.of(index, route, rows)
        if job in known:
            found += check_job(order, factories, route, by_job[job])
        else:
            found.append(Violation("unknown job", f'"{job}" is not in the input.'))
    operations = list(chain(*by_job.values()))
    found += check_machines(times, hours, operations)
    if instance.has_ties:
        found += check_components(times, by_job)
    of_units = list(check_units(times, operations)) if instance.has_ties else []
    if staffed is schedule:
        return found + of_units
    has_hours = any(each.shifts or each.closures for each in instance.plant.resources)
    return [
        _with_guess(each, schedule) if has_hours and each.kind == "wrong working time" else each
        for each in found
    ] + [_with_guess(each, schedule) for each in of_units]


def _with_guess(violation: Violation, schedule: Schedule) -> Violation:
    """A fault that other units might not have, in a schedule that leaves them open."""
    is_there = "resources" in schedule.table.column_names
    cause = (
        'where "resources" is blank' if is_there else 'because the column "resources" is missing'
    )
    guess = f"The units were guessed {cause}, and others may fit. Fill it in to be sure."
    return violation._replace(message=f"{violation.message} {guess}")


def _hours(instance: Instance, rows: Iterable[Row]) -> PlantHours:
    moments = (max(row.start, row.end) for row in rows) if instance.clock else ()
    return PlantHours(instance.plant, instance.clock, int(max(moments, default=0)))


def unusable_times(instance: Instance, schedule: Schedule, rows: Iterable[Row]) -> list[Violation]:
    """The faults in a schedule's `rows` that leave nothing to judge: times that are missing,
    infinite or of the wrong kind."""
    if misfit := _misfit(instance, schedule):
        return [Violation("wrong kind of time", misfit)]
    return list(_check_times(instance, rows))


def _misfit(instance: Instance, schedule: Schedule) -> str | None:
    """Why the schedule's times cannot be compared with the plan's at all."""
    for column in ("start", "end"):
        kind, clock = schedule.table[column].type, instance.clock
        dated, holds = pa.types.is_timestamp(kind), f"The schedule's {column} holds"
        if clock and not dated:
            return f"{holds} numbers, but the plan starts on {instance.when(0)}. Give dates."
        if dated and not clock:
            return f"{holds} dates, but the plan has no start. Give numbers, or set its start."
        if clock and clock.zone and not kind.tz:
            return f"{holds} dates with no time zone, but the plan has zones. Give them one."
    return None


def _check_times(instance: Instance, rows: Iterable[Row]) -> Iterator[Violation]:
    clock = instance.clock
    for row in rows:
        if not clock and math.isfinite(row.start + row.end):
            continue
        for column, time in (("start", row.start), ("end", row.end)):
            if not math.isfinite(time):
                fault = f"has no {column}" if math.isnan(time) else f"has an infinite {column}"
                yield Violation("invalid time", f"{name(row)} {fault}.")
            elif clock and abs(time - clock.origin) > MAX_YEARS * 365 * DAY:
                fault = f"has its {column} over {MAX_YEARS} years from the plan's start"
                yield Violation("invalid time", f"{name(row)} {fault}.")
