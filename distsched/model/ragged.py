"""Tables of whole numbers in which each row has a list: what kernels read and Arrow carries.

Such a table is a named tuple of arrays. The fields before `first` have an entry per row. Those
after it hold the rows' lists end to end, so that row `r` has entries `first[r]` to
`first[r + 1] - 1`. Such a field may have several columns, of which those that it lacks count as 0.
"""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np
import numpy.typing as npt
import pyarrow as pa

Ints = npt.NDArray[np.int64]
Floats = npt.NDArray[np.float64]
Ragged = TypeVar("Ragged", bound=NamedTuple)
Key = TypeVar("Key", bound=Hashable)


def take(table: Ragged, rows: Ints) -> Ragged:
    scalars, first, lists = _parts(table)
    starts, stops = first[rows], first[rows + 1]
    entries = spans(starts, stops)
    return table._replace(
        **{name: values[rows] for name, values in scalars.items()},
        first=offsets(stops - starts),
        **{name: values[entries] for name, values in lists.items()},
    )


def keep(table: Ragged, kept: npt.NDArray[np.bool_]) -> Ragged:
    """The table with only those entries of its lists that are marked."""
    _, first, lists = _parts(table)
    entries = {name: values[kept] for name, values in lists.items()}
    return table._replace(first=offsets(kept)[first], **entries)


def join(tables: Iterable[Ragged]) -> Ragged:
    """The rows of at least one table, one table after the other."""
    given = list(tables)
    scalars, _, lists = _parts(given[0])
    columns = {name: [getattr(table, name) for table in given] for name in scalars | lists}
    return given[0]._replace(
        first=offsets(np.concatenate([np.diff(_parts(table)[1]) for table in given])),
        **{name: _stacked(parts) for name, parts in columns.items()},
    )


def to_arrow(table: NamedTuple, *, sparse: bool = False) -> pa.Table:
    """With `sparse`, columns of zeros are left out, and `from_arrow` puts them back."""
    scalars, first, lists = _parts(table)
    scalars = {name: values for name, values in scalars.items() if not sparse or values.any()}
    nested = {
        name: pa.LargeListArray.from_arrays(first, _entries(values))
        for name, values in lists.items()
        if values.ndim == 1 or values.shape[1]
    }
    return pa.table(scalars | nested)


def from_arrow(kind: type[Ragged], table: pa.Table) -> Ragged:
    fields: dict[str, Any] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_large_list(column.type):
            lists = column.combine_chunks()
            first = owned(lists.offsets)
            fields["first"] = first - first[0]
            fields[name] = owned(lists.values)[first[0] : first[-1]]
        else:
            fields[name] = owned(column)
    zeros = {name: np.zeros(table.num_rows, np.int64) for name in kind._fields}
    return kind._make((zeros | fields)[name] for name in kind._fields)


def offsets(lengths: Ints | npt.NDArray[np.bool_]) -> Ints:
    """Where each of several runs starts when they are laid end to end, and where they end."""
    return np.concatenate(([0], np.cumsum(lengths))).astype(np.int64)


def spans(starts: Ints, stops: Ints) -> Ints:
    """The ranges from each start to its stop, laid end to end."""
    places = offsets(stops - starts)
    return np.repeat(starts - places[:-1], stops - starts) + np.arange(places[-1])


def owners(first: Ints) -> Ints:
    """For each entry of the lists, its row."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def greatest(owner: Ints, values: npt.NDArray[Any], rows: int) -> Ints:
    """For each of so many rows, the last of its entries with the greatest value, or else -1."""
    order, found = np.lexsort((values, owner)), np.full(rows, -1)
    found[owner[order]] = order
    return found


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def owned(column: pa.Array | pa.ChunkedArray) -> Ints:
    """A writable copy: Numba would compile every kernel again for Arrow's read-only views."""
    if pa.types.is_fixed_size_list(column.type):
        return owned(column.flatten()).reshape(-1, column.type.list_size)
    return np.array(column.to_numpy(), dtype=np.int64)


def distinct(keys: Iterable[Key]) -> tuple[Ints, list[Key]]:
    """A number for each key, which equal keys share, and the key that each number stands for."""
    numbers: dict[Key, int] = {}
    return ints(numbers.setdefault(key, len(numbers)) for key in keys), list(numbers)


def _stacked(parts: list[Ints]) -> Ints:
    if parts[0].ndim > 1 and len(widths := {part.shape[1] for part in parts}) > 1:
        parts = [np.pad(part, ((0, 0), (0, max(widths) - part.shape[1]))) for part in parts]
    return np.concatenate(parts)


def _entries(values: Ints) -> Ints | pa.Array:
    if values.ndim == 1:
        return values
    return pa.FixedSizeListArray.from_arrays(values.ravel(), values.shape[1])


def _parts(table: NamedTuple) -> tuple[dict[str, Any], Ints, dict[str, Any]]:
    fields, middle = list(table._asdict().items()), table._fields.index("first")
    return dict(fields[:middle]), fields[middle][1], dict(fields[middle + 1 :])
