"""Begun work that conflicts with other work, which is accepted, or with the input, which is not."""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from operator import attrgetter

from distsched.formats.problems import warn
from distsched.formats.schedule.bookings import BookedRow
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.phrases import counted, plain
from distsched.replanning.links import RowLinks, overlap
from distsched.replanning.operations import Key, Operation, by_start


def on_free_stations(
    instance: Instance, booked: Sequence[Operation], others: Sequence[Operation], free: Set[Key]
) -> list[Operation]:
    """The booked operations. One that is `free` to have been on any of its machine's stations
    keeps its own, unless that was busy and another was not."""
    if not instance.plant.has_stations:
        return list(booked)
    spans: dict[object, list[tuple[int, int]]] = defaultdict(list)
    for each in by_start(others):
        spans[each.place].append((each.start, each.end))

    def is_idle(each: Operation) -> bool:
        at = bisect(own := spans[each.place], (each.start, each.end))
        return not any(a < each.end and each.start < b for a, b in own[max(at - 1, 0) : at + 1])

    found = []
    for each in sorted(booked, key=lambda each: (each.key in free, each.start)):
        if each.key in free and each.place and not is_idle(each):
            count = instance.plant.machine(each.factory, each.machine).stations or 1
            options = (each._replace(station=number + 1) for number in range(count))
            each = next(filter(is_idle, options), each)
        insort(spans[each.place], (each.start, each.end))
        found.append(each)
    return found


def warn_of_overlaps(
    instance: Instance,
    plan: Sequence[Operation],
    booked: Sequence[Operation],
    others: Sequence[Operation],
) -> None:
    """Warn of bookings that overlap other work of their job, station or units, if that is new."""
    known = {(each.key, each.start) for each in plan if each.status}
    fresh = {each.key for each in booked if (each.key, each.start) not in known}
    begun, latest, clashes = by_start([*booked, *others]), dict[object, Operation](), []
    for each in begun:
        for held in each.holds:
            clashes.append((each, before := latest.setdefault(held, each)))
            latest[held] = max(before, each, key=attrgetter("end"))
    links = RowLinks(instance, begun)
    for each in (each for each in begun if fresh):
        clashes += ((each, before) for before in links.before(each) if not overlap(before, each))
    pairs = {
        each.key: (each, before)
        for each, before in clashes
        if before is not each and each.start < before.end and {each.key, before.key} & fresh
    }
    for each, before in list(pairs.values())[:1]:
        more = f" There are {counted(len(pairs), 'such overlap')}." * (len(pairs) > 1)
        warn(
            f"{each} starts at {instance.when(each.start, each.factory)}, before {before} has "
            f"ended. The overlap is accepted as booked.{more}"
        )


def warn_of_missing_components(
    instance: Instance, plan: Sequence[Operation], begun: Sequence[Operation]
) -> None:
    """Warn of work that has newly begun, though a component that it needs is not complete."""
    rows, known = {each.key: each for each in begun}, {each.key for each in plan if each.status}
    factories, hasty = {each.job: each.factory for each in begun}, []
    for row in (row for row in begun if row.job in instance.components and row.key not in known):
        for job, at in instance.components[row.job]:
            own = [rows.get((job, step)) for step in instance.steps_in(job, factories.get(job, ""))]
            if at in (None, row.step) and not (own and all(e and e.end <= row.start for e in own)):
                hasty.append((row, job))
    for row, job in hasty[:1]:
        more = f" There are {counted(len(hasty), 'such case')}." * (len(hasty) > 1)
        warn(f'{row} has begun before its component "{job}" is complete, and does not wait.{more}')


def check_begun(
    instance: Instance,
    begun: Sequence[Operation],
    bookings: Mapping[Key, BookedRow],
    broken: Set[Key],
) -> None:
    """Refuse begun work that contradicts the input. Work that has left the input does not,
    nor does work that has gone on from a step that was `broken` off."""
    jobs, keys = set(instance.jobs), {each.key for each in begun} | broken
    factories, machine = {each.job: each.factory for each in begun}, instance.plant.machine
    for each in (each for each in begun if each.job in jobs):
        steps = instance.steps_in(each.job, each.factory)
        there, count = f'factory "{each.factory}"', machine(each.factory, each.machine).stations
        after = each.mode and each.mode.after
        is_chain = all(modes[0].after is None for modes in steps.values())
        earlier = [s for s in steps if s < each.step] if is_chain else after or ()
        skipped = [step for step in earlier if step in steps and (each.job, step) not in keys]
        if factories[each.job] != each.factory:
            fault = (
                f' in {there}, and another step in "{factories[each.job]}". Correct one of them.'
            )
        elif not steps:
            fault = (
                f" in {there}, where the input cannot make it. Add its route there again, or "
                "correct its order's factory."
            )
        elif each.step in steps and not (each.mode and 1 <= (each.station or 1) <= (count or 1)):
            station = f"station {each.station} of " * bool(each.mode)
            fault = (
                f' on {station}machine "{each.machine}" in {there}, which the input no longer '
                "offers for it. Put that back, and stop a machine with a closure."
            )
        elif skipped and each.key in bookings:
            fault = f", but step {plain(skipped[0])} before it has not. Book that step too."
        elif skipped:
            fault = (
                f" before step {plain(skipped[0])}. Give that step the status done in the "
                "input, or a row in --actuals."
            )
        else:
            continue
        raise InputError(f"{bookings.get(each.key, each)} has begun{fault}")
