"""Whether a schedule obeys its instance.

It judges the table that the user gets, by name, and shares no code with the search.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from distsched.model.instance import Instance, Route, Time, listing, plain
from distsched.model.schedule import Row, Schedule

PRECISION = 1e-14
"""Decimal times are floats, and a spreadsheet keeps 15 digits of each. Whole times are exact."""


class Violation(NamedTuple):
    """One broken rule: its kind, such as "overlap", and what is wrong in the user's names."""

    kind: str
    message: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


def check(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Every way in which the schedule breaks the instance's rules. Empty if it is valid."""
    instance, jobs = schedule.applied_to(instance), schedule.by_job()
    known, factories = set(instance.jobs), set(instance.factories)
    found = [
        Violation("missing operation", f'"{job}" is not in the schedule.')
        for job in instance.jobs
        if job not in jobs
    ]
    for job, rows in jobs.items():
        if job in known:
            found += _check_job(instance, factories, rows)
        else:
            found.append(Violation("unknown job", f'"{job}" is not in the input.'))
    found += _check_machines([row for rows in jobs.values() for row in rows])
    return found


def earlier(a: Time, b: Time) -> bool:
    """Whether `a` is before `b` by more than rounding."""
    if a >= b:
        return False
    return (isinstance(a, int) and isinstance(b, int)) or b - a > PRECISION * abs(b)


def _check_job(instance: Instance, factories: set[str], rows: list[Row]) -> Iterator[Violation]:
    job, factory = rows[0].job, rows[0].factory
    places = sorted({row.factory for row in rows})
    index = instance.route_index(job, factory)
    if len(places) > 1:
        yield Violation("split job", f'"{job}" is split between factories {listing(places)}.')
    elif factory not in factories:
        yield Violation(
            "unknown factory",
            f'"{job}" is in "{factory}", but the factories are {listing(instance.factories)}.',
        )
    elif index is None:
        yield Violation("wrong factory", f'"{job}" cannot be made in {factory}.')
    else:
        route = instance.route(index)
        yield from _check_steps(route, rows)
        yield from _check_operations(instance, route, rows)
        yield from _check_order(instance.time(route.release), rows)


def _check_steps(route: Route, rows: list[Row]) -> Iterator[Violation]:
    counts = Counter(row.step for row in rows)
    for step in route.steps:
        count = counts.pop(step, 0)
        if count != 1:
            name = f'"{route.job}" step {plain(step)}'
            if count:
                yield Violation("doubled operation", f"{name} appears {count} times.")
            else:
                yield Violation("missing operation", f"{name} is not in the schedule.")
    for step in counts:
        yield Violation("unknown operation", f'"{route.job}" has no step {plain(step)}.')


def _check_operations(instance: Instance, route: Route, rows: list[Row]) -> Iterator[Violation]:
    wanted = dict(zip(route.steps, zip(route.machines, route.durations, strict=True), strict=True))
    for row in rows:
        if row.step not in wanted:
            continue
        machine, ticks = wanted[row.step]
        duration = instance.time(ticks)
        if row.machine != machine:
            yield Violation(
                "wrong machine",
                f"{_name(row)} is on machine {row.machine}, but its route says {machine}.",
            )
        if earlier(row.end, row.start + duration) or earlier(row.start + duration, row.end):
            yield Violation(
                "wrong duration",
                f"{_name(row)} runs from {plain(row.start)} to {plain(row.end)}, "
                f"but its duration is {plain(duration)}.",
            )


def _check_order(release: Time, rows: list[Row]) -> Iterator[Violation]:
    if earlier(rows[0].start, release):
        yield Violation(
            "early start",
            f"{_name(rows[0])} starts at {plain(rows[0].start)}, "
            f"before the job's release at {plain(release)}.",
        )
    for before, after in pairwise(rows):
        if before.step != after.step and earlier(after.start, before.end):
            yield Violation(
                "job order",
                f"{_name(after)} starts at {plain(after.start)}, "
                f"before step {plain(before.step)} ends at {plain(before.end)}.",
            )


def _check_machines(rows: list[Row]) -> Iterator[Violation]:
    holders: dict[tuple[str, str], Row] = {}
    for row in sorted((row for row in rows if row.end > row.start), key=lambda row: row.start):
        holder = holders.setdefault((row.factory, row.machine), row)
        if earlier(row.start, holder.end) and (row.job, row.step) != (holder.job, holder.step):
            yield Violation(
                "overlap",
                f"{_name(row)} starts at {plain(row.start)} on machine {row.machine} in factory "
                f'{row.factory}, but "{holder.job}" holds it until {plain(holder.end)}.',
            )
        if row.end > holder.end:
            holders[row.factory, row.machine] = row


def _name(row: Row) -> str:
    return f'"{row.job}" step {plain(row.step)}'
