"""Work lists: what each station is to do, in the order of time, with room to book its progress."""

import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.formats.files.excel.page import MOST_BREAKS, Form, Page, Value
from distsched.formats.schedule.moments import dated_columns, local_dates, sheet_date
from distsched.model.input.instance import Instance
from distsched.model.plan.queues import families_before
from distsched.model.plan.record import last_now, with_former_work
from distsched.model.plan.row_modes import mode_of
from distsched.model.plan.schedule import BOOKINGS, FORMER_WORK, PIECES_DONE, REPLANNED_AT
from distsched.model.plan.timeline import Timeline
from distsched.model.ragged import Ints, owned
from distsched.model.result import Result

Columns = dict[str, Sequence[Value]]


def work_lists(result: Result) -> list[Page]:
    """A sheet for each factory, and a printed page for each station and day."""
    instance, table = result.instance, result.schedule.table
    factories = list(result.factory_makespans)
    places = [
        _ranks(table["factory"], factories),
        _ranks(table["machine"], sorted(instance.machines, key=_natural)),
        *([table["station"].fill_null(0).to_numpy()] if "station" in table.column_names else []),
    ]
    order = np.lexsort((table["end"].to_numpy(), table["start"].to_numpy(), *reversed(places)))
    stations, table = np.array(places)[:, order], table.take(order)
    columns = dict(Page.of("", table).columns)
    if instance.clock:
        for name in dated_columns(table):
            columns[name] = local_dates(table, name, instance.clock, sheet_date)
    columns.pop("family", None)
    blank = [None] * len(order)
    filled_in = {name: columns.pop(name, blank) for name in ("pin", *BOOKINGS)}
    record = {name: columns.pop(name) for name in (REPLANNED_AT, FORMER_WORK) if name in columns}
    columns |= _described(result, table, order) | filled_in | record

    is_done = np.array(columns.get("status", ()), object) == "done"
    shown = np.setdiff1d(np.arange(len(order)), done := np.flatnonzero(is_done))
    widths = dict.fromkeys(BOOKINGS, 14 if instance.clock else 8) | {"pin": 8, PIECES_DONE: 8}
    form = Form(_issue(result), widths, record.keys(), brief_dates=["changeover start"])
    page = Page("", columns, _breaks(result, table, stations, shown), "", done.tolist(), form)
    starts = np.searchsorted(stations[0], np.arange(len(factories) + 1)).tolist()
    return list(map(page.part, factories, starts, starts[1:]))


def _breaks(result: Result, table: pa.Table, stations: Ints, shown: Ints) -> list[int]:
    """The first of the `shown` rows for each station, and for each day if Excel can hold so many.

    Work that began before the plan was made anew belongs to the day of that.
    """
    turns = np.diff(stations[:, shown]).any(axis=0)
    if clock := result.instance.clock:
        now = int(last_now(result.instance, result.schedule))
        today = cache(lambda factory: clock.moment(now, factory).toordinal())
        days = local_dates(table, "start", clock, datetime.toordinal)
        days_shown = np.maximum(np.array(days), list(map(today, table["factory"].to_pylist())))
        daily = turns | (np.diff(days_shown[shown]) != 0)
        if np.bincount(stations[0, shown[1:]], daily).max(initial=0) <= MOST_BREAKS:
            turns = daily
    return list(shown[1:][turns].tolist())


def _issue(result: Result) -> str:
    """When the lists were issued, so that the floor can tell today's from yesterday's."""
    instance = result.instance
    issued = (
        f"Issued {datetime.now(instance.clock.zone if instance.clock else None):%Y-%m-%d %H:%M}"
    )
    now = last_now(instance, result.schedule)
    return issued + f", as of {instance.when(now)}" * bool(now)


def _described(result: Result, table: pa.Table, order: Ints) -> Columns:
    """What the people at a station need to know of each row. `order` leads to the schedule's."""
    instance, columns = result.instance, Columns()
    if instance.orders:
        jobs, factories = table["job"].to_pylist(), table["factory"].to_pylist()
        columns |= order_columns(instance, jobs)
        if instance.has_due_dates:
            columns["due"] = _due_dates(instance, jobs, factories)
    if "descriptions" in instance.details:
        modes = [mode_of(instance, row) for row in result.schedule.rows()]
        columns["description"] = [
            mode and mode.description for mode in map(modes.__getitem__, order)
        ]
    products = {each.product for each in instance.orders.values()}
    if instance.plant.changeovers or set(instance.families).difference(instance.jobs, products):
        columns |= _set_ups(result, table)
    return columns


def _due_dates(instance: Instance, jobs: Sequence[str], factories: Sequence[str]) -> list[Value]:
    """Each row's due date. Where all orders are due at the end of a day, it is that day."""
    clock, dues = instance.clock, [instance.order(job).due for job in jobs]
    if not clock:
        return [None if due is None else instance.time(due) for due in dues]
    moments = {due: clock.moment(due) for due in set(dues) if due is not None}
    if all(moment.time() == time.min for moment in moments.values()):
        return [None if due is None else moments[due].date() - timedelta(1) for due in dues]
    pairs = zip(dues, factories, strict=True)
    return [None if due is None else sheet_date(clock.moment(due, at)) for due, at in pairs]


def _set_ups(result: Result, table: pa.Table) -> Columns:
    """Each row's family, and where a changeover comes before it, its start and both families."""
    instance = with_former_work(result.instance, result.schedule)
    timeline = Timeline.of(instance, result.schedule)
    operations, clock = timeline.operations, instance.clock
    entry = np.argsort(np.lexsort((table["step"].to_numpy(), _ranks(table["job"], instance.jobs))))
    families = [
        instance.families[n] for n in instance.modes.family[operations.mode[entry]].tolist()
    ]
    if not operations.changeover.any():
        return {"family": families}
    earlier, ticks = (
        families_before(instance, operations, timeline.centres),
        timeline.set_up_starts(),
    )
    starts, changes = [list[Value]([None]) * len(entry) for _ in range(2)]
    for row in np.flatnonzero(operations.changeover[entry]).tolist():
        start, factory = Fraction(ticks[entry[row]].item()), table["factory"][row].as_py()
        starts[row] = (
            sheet_date(clock.moment(int(start), factory)) if clock else instance.time(start)
        )
        changes[row] = f"{earlier[entry[row]]} → {families[row]}"
    return {"family": families, "changeover start": starts, "changeover families": changes}


def order_columns(instance: Instance, jobs: Sequence[str]) -> Columns:
    """The columns `product` and `quantity` for these jobs, where any job has a value."""
    orders = list(map(instance.order, jobs))
    columns: Columns = {
        "product": [order.product or None for order in orders],
        "quantity": [_number(order.quantity) for order in orders],
    }
    return {name: values for name, values in columns.items() if any(values)}


def _number(value: int | Fraction | None) -> Value:
    return float(value) if isinstance(value, Fraction) else value


def _ranks(column: pa.ChunkedArray, names: Sequence[str]) -> Ints:
    return owned(pc.index_in(column, pa.array(names, pa.string())))


def _natural(name: str) -> str:
    """A key by which M2 comes before M10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
