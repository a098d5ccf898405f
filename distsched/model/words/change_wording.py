"""What a replanning changed, in words, for the summary and the report."""

from collections import Counter
from collections.abc import Iterable

from distsched.model.input.instance import Instance, Ticks
from distsched.model.phrases import counted, plain
from distsched.model.plan.changes import Change, Changes
from distsched.model.plan.record import FormerWork, former_work
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.words import wording

KINDS = {
    "factory": "in another factory",
    "new": "new",
    "cancelled": "cancelled",
    "machine": "on another machine",
    "station": "on another station",
    "resources": "with other people or tools",
    "later": "later",
    "earlier": "earlier",
    "finished": "finished",
}
"""The words for each kind of change. Those that the shop floor feels most come first."""


def kind_of(change: Change) -> str:
    """A change's key in `KINDS`."""
    return "finished" if change.finished else change.kind


def still_running(instance: Instance, schedule: Schedule, now: int) -> list[str]:
    """A line for each cancelled operation that holds its station, and how to free that."""
    lines = [
        f"{each.job} step {plain(each.step)} is cancelled, but holds {place(instance, each)} "
        f"until {instance.when(each.end)}."
        for each in former_work(instance, schedule)
        if each.end > now and not instance.mode(*each[:4])
    ]
    remedy = "To free its station, give its end in --actuals, with --unlisted as-planned."
    return lines + [remedy] * bool(lines)


def overview(instance: Instance, changes: Changes) -> list[str]:
    lines = [
        f"Replanned from {wording.moment(instance, changes.now)}, with "
        f"{counted(changes.kept, 'operation')} begun or frozen."
    ]
    for name, own in ("Jobs", changes.jobs), ("Operations", changes.operations):
        counts = Counter(map(kind_of, own))
        facts = [f"{counts[kind]:,} {words}" for kind, words in KINDS.items() if counts[kind]]
        lines += [f"{name}: {', '.join(facts)}."] * bool(facts)
    return lines if lines[1:] else [*lines, "Nothing has changed."]


def ranked(instance: Instance, changes: Iterable[Change]) -> list[Change]:
    """The changes in the order of `KINDS`, and within a kind, the furthest moved first."""
    kinds = list(KINDS)
    return sorted(changes, key=lambda c: (kinds.index(kind_of(c)), -_shift(instance, c, "end")))


def of_job(instance: Instance, change: Change) -> str:
    """What happened to a job, such as "ends 2 h later"."""
    if change.before and change.kind == "factory":
        return f"moves from {change.before.factory} to {change.row.factory}"
    if change.kind == "new":
        return f"is new, in {change.row.factory}"
    return _moved(instance, change, "end") if change.after else f"is {kind_of(change)}"


def of_operation(instance: Instance, change: Change) -> str:
    if change.kind not in ("later", "earlier"):
        return KINDS[kind_of(change)]
    return _moved(instance, change, "start" if _shift(instance, change, "start") else "end")


def place(instance: Instance, row: Row | FormerWork) -> str:
    """Where an operation runs, such as "Lyon, Drill #2", and with whom."""
    several = instance.plant.machine(row.factory, row.machine).stations != 1
    station = wording.station(row.machine, row.station if several else None)
    return f"{row.factory}, {station}" + f" with {row.resources}" * bool(row.resources)


def _moved(instance: Instance, change: Change, edge: str) -> str:
    time = wording.length(instance, _shift(instance, change, edge), days=True)
    return f"{edge}s {time} {change.kind}"


def _shift(instance: Instance, change: Change, edge: str) -> Ticks:
    if not (change.before and change.after):
        return 0
    before, after = (instance.ticks(getattr(row, edge)) for row in (change.before, change.after))
    return max(after - before, before - after)
