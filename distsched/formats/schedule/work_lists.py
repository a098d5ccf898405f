"""Work lists: what each station is to do, in the order of time."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distsched.formats.files.excel.page import Page, Value
from distsched.formats.schedule.moments import dated_columns, local_dates, sheet_date
from distsched.model.input.instance import Instance
from distsched.model.ragged import Ints, owned
from distsched.model.result import Result


def work_lists(result: Result) -> list[Page]:
    """A sheet for each factory, and a printed page for each station."""
    table, factories = _described(result), list(result.factory_makespans)
    places = [
        _ranks(table["factory"], factories),
        _ranks(table["machine"], sorted(result.instance.machines, key=_natural)),
        *([table["station"].fill_null(0).to_numpy()] if "station" in table.column_names else []),
    ]
    order = np.lexsort((table["end"].to_numpy(), table["start"].to_numpy(), *reversed(places)))
    table = table.take(order)
    columns = dict(Page.of("", table).columns)
    if clock := result.instance.clock:
        for name in dated_columns(table):
            columns[name] = local_dates(table, name, clock, sheet_date)
    breaks = np.flatnonzero(np.diff(np.array(places)[:, order]).any(axis=0)) + 1
    starts = np.searchsorted(places[0][order], np.arange(len(factories) + 1)).tolist()
    return list(map(Page("", columns, breaks.tolist()).part, factories, starts, starts[1:]))


def _described(result: Result) -> pa.Table:
    """The schedule, with what the people at a station need to know of each operation."""
    instance, table = result.instance, result.schedule.table
    if instance.orders:
        jobs = table["job"].to_pylist()
        for name, values in order_columns(instance, jobs).items():
            table = table.append_column(name, pa.array(values))
    if "descriptions" in instance.details:
        modes = (instance.mode(*row[:4]) for row in result.schedule.rows())
        column = [mode and mode.description for mode in modes]
        table = table.append_column("description", pa.array(column))
    return table


def order_columns(instance: Instance, jobs: Sequence[str]) -> dict[str, Sequence[Value]]:
    """The columns `product` and `quantity` for these jobs, where any job has a value."""
    orders = list(map(instance.order, jobs))
    columns: dict[str, Sequence[Value]] = {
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
