"""Telling a planner which edits have not held, or may not."""

from collections.abc import Iterator, Sequence

from distsched.formats.problems import warn
from distsched.model.checker import check
from distsched.model.input.instance import Instance
from distsched.model.phrases import counted, plain
from distsched.model.plan.schedule import Schedule
from distsched.model.words import wording
from distsched.replanning.edits.places import has_left, lacks_station, lacks_units
from distsched.replanning.operations import Operation

EDIT_FAULTS = ("wrong duration", "wrong working time", "overlap", "job order", "missing component")
"""The kinds of violation that a retyped start leaves behind."""
SHOWN = 5


def warn_of_lost_places(instance: Instance, plan: Sequence[Operation]) -> None:
    """Say which of these rows name a factory, machine or station that cannot do their work."""
    lost = [
        f"{row} on {wording.station(row.machine, row.mode and row.station)} in {row.factory}"
        for row in plan
        if lacks_station(instance, row) or not (row.mode or has_left(instance, row))
    ]
    if lost:
        warn(
            f"The plan has {counted(len(lost), 'operation')} where the input does not allow it. "
            f"Another place is chosen for {_some(lost)}."
        )


def warn_of_unfit_units(
    instance: Instance, ahead: Sequence[Operation], kept: Sequence[Operation]
) -> None:
    """Say which rows, of those `ahead` or running, list people or tools that do not fit."""
    running = [each for each in kept if each.status == "running"]
    for rows, outcome in (ahead, "They are chosen anew for"), (running, "The plan's are kept for"):
        if unfit := [f"{e} ({e.resources or 'none'})" for e in rows if lacks_units(instance, e)]:
            warn(
                f"The plan has {counted(len(unfit), 'operation')} with other resources than the "
                f"input asks for. {outcome} {_some(unfit)}."
            )


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:SHOWN]) + " and more" * (len(names) > SHOWN)


def warn_of_loose_edits(instance: Instance, schedule: Schedule, loose: Sequence[Operation]) -> None:
    """Say which `loose` rows, which are neither kept nor pinned, look as if they were retyped."""
    keys = {each.key for each in loose}
    # A row that was just broken off still has the times of its whole step.
    chosen = [row[:2] in keys and (row.is_rest or not row.is_booked) for row in schedule.rows()]
    rows = Schedule(schedule.table.filter(chosen))
    faults = [each.message for each in check(instance, rows) if each.kind in EDIT_FAULTS]
    if faults:
        warn(
            f"The plan has {counted(len(faults), 'fault')} in rows with no pin. If they come from "
            "an edit, the search may undo it: pin the row, or use --mend-only. "
            + (faults[0] + " …" if faults[SHOWN:] else " ".join(faults))
        )


def missed_pins(instance: Instance, plan: Sequence[Operation], new: Schedule) -> Iterator[str]:
    """A warning for each pinned start of a plan that the new one still has, but does not keep."""
    wanted = {each.key: each.start for each in plan if each.pin == "start"}
    for row in (row for row in new.rows() if row.pin and row[:2] in wanted) if wanted else ():
        ticks = wanted[row[:2]], round(instance.ticks(row.start))
        if ticks[0] != ticks[1]:
            pinned, found = (wording.moment(instance, tick, row.factory) for tick in ticks)
            yield (
                f'"{row.job}" step {plain(row.step)} is pinned to start at {pinned}, but starts '
                f"at {found}. The pin now holds that start."
            )
