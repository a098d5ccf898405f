"""Whether each job follows its route."""

from collections import Counter
from collections.abc import Iterator
from operator import attrgetter

from distsched.model.checker.order import StepOrder
from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, Violation, name
from distsched.model.input.jobs import Route
from distsched.model.phrases import listing, plain
from distsched.model.plan.schedule import Row


def check_job(
    order: StepOrder, factories: set[str], route: Route | None, operations: list[Entry]
) -> Iterator[Violation]:
    """One job's faults. `route` is its route in the factory of its first step, if it has one."""
    times, rows = order.times, [operation[0] for operation in operations]
    job, factory, places = rows[0].job, rows[0].factory, sorted({row.factory for row in rows})
    if len(places) > 1:
        yield Violation("split job", f'"{job}" is split between factories {listing(places)}.')
    elif factory not in factories:
        known = listing(times.instance.factories)
        yield Violation(
            "unknown factory", f'"{job}" is in "{factory}", but the factories are {known}.'
        )
    elif route is None:
        yield Violation("wrong factory", f'"{job}" cannot be made in {factory}.')
    else:
        yield from _check_steps(route, rows)
        yield from _check_choices(route, operations)
        yield from _check_release(times, route, rows)
        yield from _check_earliest(times, route, rows)
        yield from order.check(operations)


def _check_steps(route: Route, rows: list[Row]) -> Iterator[Violation]:
    counts = Counter(row.step for row in rows)
    for step in dict.fromkeys(route.steps):
        count = counts.pop(step, 0)
        if count != 1:
            which = f'"{route.job}" step {plain(step)}'
            if count:
                yield Violation("doubled operation", f"{which} appears {count} times.")
            else:
                yield Violation("missing operation", f"{which} is not in the schedule.")
    for step in counts:
        yield Violation("unknown operation", f'"{route.job}" has no step {plain(step)}.')


def _check_choices(route: Route, operations: list[Entry]) -> Iterator[Violation]:
    for row, duration, _, _, _ in operations:
        if duration is None and row.step in route.steps:
            allowed = " or ".join(dict.fromkeys(each.machine for each in route.modes()[row.step]))
            yield Violation(
                "wrong machine",
                f"{name(row)} is on machine {row.machine}, but its route says {allowed}.",
            )


def _check_release(times: StatedTimes, route: Route, rows: list[Row]) -> Iterator[Violation]:
    ahead = (row for row in rows if row.status not in BEGUN)
    row = min(ahead, key=attrgetter("start"), default=None) if route.after else next(ahead, None)
    release = times.moment(route.release)
    if row and earlier(row.start, release):
        yield Violation(
            "early start",
            f"{name(row)} starts at {times.when(row.start, row.factory)}, "
            f"before the job's release at {times.when(release, row.factory)}.",
        )


def _check_earliest(times: StatedTimes, route: Route, rows: list[Row]) -> Iterator[Violation]:
    earliest = dict(zip(route.steps, map(times.moment, route.earliest), strict=False))
    for row in (row for row in rows if row.status not in BEGUN and row.step in earliest):
        if earliest[row.step] > times.zero and earlier(row.start, earliest[row.step]):
            yield Violation(
                "early start",
                f"{name(row)} starts at {times.when(row.start, row.factory)}, "
                f"but its earliest start is {times.when(earliest[row.step], row.factory)}.",
            )
