"""A result as a workbook: a summary, the orders, any changes, the work lists and the notes.

Each operation stands once in the factories' sheets, so whatever a planner edits there is what is
read back.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

from distsched.formats.files.excel.page import Page, Value
from distsched.formats.schedule.moments import TIMES, sheet_date
from distsched.formats.schedule.resource_lists import resource_lists
from distsched.formats.schedule.work_lists import order_columns, work_lists
from distsched.model.input.instance import Instance
from distsched.model.plan.changes import Changes
from distsched.model.plan.outline import outline
from distsched.model.plan.schedule import Row
from distsched.model.result import Result
from distsched.model.words.change_wording import kind_of
from distsched.model.words.wording import stop_reason

SUMMARY, ORDERS, CHANGES, NOTES = "Summary", "Orders", "Changes", "Notes"
NOTES_HEADER = ("what was guessed or left out",)


def result_pages(result: Result) -> list[Page]:
    instance, lists = result.instance, work_lists(result)
    has_orders = instance.orders or instance.clock or not instance.is_classic
    notes = Page.of_rows(NOTES, NOTES_HEADER, [[note] for note in result.notes])
    return [
        _summary(result, lists),
        *([_orders(result)] if has_orders else []),
        *([_changes(instance, result.changes)] if result.changes else []),
        *lists,
        *resource_lists(result, lists),
        *([notes] if result.notes else []),
    ]


def _orders(result: Result) -> Page:
    """A row per job, with its components under it. Dates are in the plan's zone, so a delivery
    compares with its due date."""
    instance, jobs = result.instance, list(outline(result.instance))
    parents = [", ".join(each.job for each in instance.order(job).parents) or None for job in jobs]
    times = [result.deliveries[job].time for job in jobs]
    columns: dict[str, Sequence[Value]] = {
        "job": jobs,
        **({"component of": parents} if any(parents) else {}),
        **order_columns(instance, jobs),
        "factory": [result.deliveries[job].factory for job in jobs],
        "delivery": [_moment(instance, time) for time in times],
    }
    if instance.has_due_dates:
        dues = [instance.order(job).due for job in jobs]
        columns["due"] = [None if due is None else _moment(instance, due) for due in dues]
        columns["lateness" + f" ({instance.unit})" * bool(instance.unit)] = [
            None if due is None else instance.time(max(time - due, 0))
            for time, due in zip(times, dues, strict=True)
        ]
    others = [dict(instance.order(job).others) for job in jobs]
    for header in dict.fromkeys(chain(*others)):
        name = f"{header} (orders)" if header.casefold() in columns else header
        columns[name] = [cells.get(header) for cells in others]
    return Page(ORDERS, columns)


def _changes(instance: Instance, changes: Changes) -> Page:
    """A row per changed operation, under headings that keep it from being read as a work list."""

    def facts(row: Row | None) -> tuple[Value, ...]:
        if row is None:
            return (None,) * 4
        machine = (
            f"{row.machine} #{row.station}" if _is_one_of_several(instance, row) else row.machine
        )
        machine += f" with {row.resources}" * bool(row.resources)
        times = (_moment(instance, instance.ticks(t), row.factory) for t in (row.start, row.end))
        return row.factory, machine, *times

    rows = [
        (
            change.row.job,
            change.row.step,
            kind_of(change),
            *facts(change.before),
            *facts(change.after),
        )
        for change in changes.operations
    ]
    own = [f"{age} {name}" for age in ("old", "new") for name in ("factory", "machine", *TIMES)]
    return Page.of_rows(CHANGES, ("job", "step", "change", *own), rows)


def _is_one_of_several(instance: Instance, row: Row) -> bool:
    stations = instance.plant.machine(row.factory, row.machine).stations
    return row.station is not None and max(row.station, stations or 1) > 1


def _summary(result: Result, lists: Sequence[Page]) -> Page:
    orders = {job for job in result.instance.jobs if not result.instance.order(job).parents}
    rows: list[tuple[Value, ...]] = [
        (page.title, len(orders.intersection(page.columns["job"])), page.length, makespan)
        for page, makespan in zip(lists, result.factory_makespans.values(), strict=True)
    ]
    rows += [(label, "", "", value) for label, value in _facts(result)]
    return Page.of_rows(SUMMARY, ("factory", "jobs", "operations", "makespan"), rows)


def _facts(result: Result) -> Iterator[tuple[str, Value]]:
    instance = result.instance
    yield "", ""
    yield "Cmax", result.makespan
    yield "Lower bound", result.lower_bound
    if result.objective != "makespan":
        yield "Objective", result.objective
        yield "Cost", result.cost
        yield "Bound on the cost", result.cost_bound
    if math.isfinite(result.gap):
        yield "Gap (%)", round(100 * result.gap, 2)
    yield "Status", result.status
    if instance.has_due_dates:
        yield "Late jobs", result.late_jobs
    if instance.unit:
        yield "Unit", instance.unit
    yield from _dates(result)
    if changes := result.changes:
        yield "Replanned at", _moment(instance, changes.now)
        yield "Operations begun or frozen", changes.kept
        yield "Jobs moved to another factory", changes.moved_jobs
    if result.algorithm:
        yield "Search", f"{result.algorithm}, seed {result.seed}"
    if result.stop_reason:
        yield "Stopped because", stop_reason(result)
    if result.notes:
        yield "Notes", f"{len(result.notes)}, on the last sheet"


def _dates(result: Result) -> Iterator[tuple[str, Value]]:
    if (clock := result.instance.clock) and (finish := result.finish):
        yield "Start", _moment(result.instance, 0)
        yield "Finish", sheet_date(finish)
        if clock.zone:
            yield "Time zone", str(clock.zone)
        for factory in result.instance.factories:
            if clock.zone_of(factory) != clock.zone_of(None):
                yield f"Work lists of {factory}", str(clock.zone_of(factory))


def _moment(instance: Instance, ticks: int | Fraction, factory: str | None = None) -> Value:
    clock = instance.clock
    return sheet_date(clock.moment(int(ticks), factory)) if clock else instance.time(ticks)
