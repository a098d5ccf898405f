"""Whether each component has reached its parent before the steps that need it start."""

from collections.abc import Iterator, Mapping, Sequence

from distsched.model.checker.order import steps_followed
from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, Violation, name
from distsched.model.input.rules import Transport
from distsched.model.plan.schedule import Row


def check_components(times: StatedTimes, jobs: Mapping[str, list[Entry]]) -> Iterator[Violation]:
    """A step that has begun is a record, and is not asked whether it had its components."""
    for parent, components in times.instance.components.items():
        ahead = [row for row, *_ in jobs.get(parent, ()) if row.status not in BEGUN]
        for component, step in dict.fromkeys(components):
            waiting = [row for row in ahead if step in (None, row.step)]
            if waiting and component in jobs:
                first = min(waiting, key=lambda row: row.start)
                yield from _check_arrival(times, jobs[component], first)


def _check_arrival(times: StatedTimes, component: list[Entry], row: Row) -> Iterator[Violation]:
    job, source = component[0][0].job, component[0][0].factory
    travel = _travel(times.instance.plant.transport, source, row.factory)
    if travel is None:
        yield Violation(
            "no transport",
            f'"{job}" is made in {source}, but no transport leads from there to {row.factory}, '
            f'where "{row.job}" needs it.',
        )
        return
    followed, begun = steps_followed(component), [each[0].status in BEGUN for each in component]
    passed = {step for at, own in enumerate(begun) if own for step in followed(at) if begun[step]}
    arrival = max(  # The wait between two steps that have both begun is a record.
        own.end + times.length(wait * (at not in passed) + travel)
        for at, (own, _, wait, *_) in enumerate(component)
    )
    if earlier(row.start, arrival):
        event = "is complete" if source == row.factory else f"arrives from {source}"
        yield Violation(
            "missing component",
            f"{name(row)} starts at {times.when(row.start, row.factory)}, but its component "
            f'"{job}" {event} only at {times.when(arrival, row.factory)}.',
        )


def _travel(rows: Sequence[Transport], source: str, goal: str) -> int | None:
    """The duration of the fitting row with the fewest blanks, or of those the longest."""
    if source == goal:
        return 0
    fitting = (row for row in rows if row.source in (None, source) and row.goal in (None, goal))
    best = max(fitting, key=lambda row: (-row[:2].count(None), row.duration), default=None)
    return best.duration if best else None
