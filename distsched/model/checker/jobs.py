"""Whether each job follows its route."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, repeat

from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, Violation, name
from distsched.model.input.jobs import Route, Step
from distsched.model.phrases import listing, plain
from distsched.model.plan.schedule import Row


def operations_of(route: Route | None, rows: list[Row]) -> list[Entry]:
    """A job's rows, each with what its route says of it."""
    modes: dict[tuple[Step, str], tuple[int | None, int, str | None]] = {}
    if route:
        facts = route.durations, route.waits or repeat(0), route.families or repeat(route.job)
        keys = zip(route.steps, route.machines, strict=True)
        # Of two modes on one machine, a schedule means the first.
        modes = dict(reversed([*zip(keys, zip(*facts, strict=False), strict=True)]))
    return [(row, *modes.get((row.step, row.machine), (None, 0, None))) for row in rows]


def check_job(
    times: StatedTimes, factories: set[str], route: Route | None, operations: list[Entry]
) -> Iterator[Violation]:
    """One job's faults. `route` is its route in the factory of its first step, if it has one."""
    rows = [operation[0] for operation in operations]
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
        yield from _check_order(times, operations)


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
    for row, duration, _, _ in operations:
        if duration is None and row.step in route.steps:
            allowed = " or ".join(each.machine for each in route.modes()[row.step])
            yield Violation(
                "wrong machine",
                f"{name(row)} is on machine {row.machine}, but its route says {allowed}.",
            )


def _check_release(times: StatedTimes, route: Route, rows: list[Row]) -> Iterator[Violation]:
    row = next((row for row in rows if row.status not in BEGUN), None)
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


def _check_order(times: StatedTimes, operations: list[Entry]) -> Iterator[Violation]:
    for (before, _, ticks, _), (after, _, _, _) in _in_sequence(operations):
        wait = times.length(ticks) if ticks and after.status not in BEGUN else 0
        if not earlier(after.start, before.end + wait) or before.step == after.step:
            continue
        starts = f"{name(after)} starts at {times.when(after.start, after.factory)}"
        ends = f"step {plain(before.step)} ends at {times.when(before.end, before.factory)}"
        if not earlier(after.start, before.end):
            yield Violation(
                "short wait", f"{starts}, but {ends} and needs a wait of {times.how_long(wait)}."
            )
        elif not (after.status in BEGUN and (before.status in BEGUN or before.is_rest)):
            yield Violation("job order", f"{starts}, before {ends}.")


def _in_sequence(operations: list[Entry]) -> Iterator[tuple[Entry, Entry]]:
    """Each step with the next. Where pieces have gone on ahead of the rest of a step that was
    broken off, the next step that has not begun waits for that rest too."""
    passed: list[Entry] = []
    for before, after in pairwise(operations):
        yield before, after
        row = before[0]
        if after[0].status not in BEGUN:
            yield from zip(passed, repeat(after))
            passed = []
        elif row.status == "running":
            passed.append((row, None, 0, None))  # its wait is no longer asked for
        elif row.status not in BEGUN and row.is_rest:
            passed.append(before)
