"""Arrow tables and DataFrames. Their rows count from 1."""

import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from itertools import chain
from typing import Any
from uuid import UUID

import numpy as np
import pyarrow as pa

from distsched.formats.files.sheet import Cell, Line, Sheet, Unusable, cell
from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.problems import unreadable
from distsched.model.errors import InputError

BATCH = 65_536

Column = Callable[[int], Iterable[list[Cell]]]
"""Gives the cells at a place, in batches."""


def open_frame(frame: Any, name: str) -> Sheet:
    """A pandas DataFrame, or anything that Arrow can make a table of."""
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        check_limit(name, len(frame), MAX_ROWS, "rows")
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        return by_columns(name, list(frame.columns), lambda at: _series_cells(frame.iloc[:, at]))
    try:
        table = pa.table(frame)
    except (TypeError, ValueError, pa.ArrowException):
        if hasattr(frame, "get_column"):  # Polars has types that Arrow lacks, such as Int128.
            check_limit(name, len(frame), MAX_ROWS, "rows")
            return by_columns(name, frame.columns, lambda at: [list(map(cell, frame[:, at]))])
        raise InputError(
            f"Cannot read a {type(frame).__name__}. Give a path, an Arrow table or a DataFrame."
        ) from None
    check_limit(name, table.num_rows, MAX_ROWS, "rows")
    return by_columns(name, table.column_names, lambda at: _column_cells(table.column(at)))


def by_columns(name: str, headers: Sequence[object], column: Column) -> Sheet:
    def lines() -> Iterator[Line]:
        yield 0, [cell(str(header)) for header in headers]
        columns = (chain.from_iterable(column(place)) for place in range(len(headers)))
        with unreadable(name, "a table"):
            yield from enumerate(zip(*columns, strict=True), 1)

    return Sheet(name, lines, decimal_point=True)


def _series_cells(series: Any) -> Iterable[list[Cell]]:
    try:
        return _column_cells(pa.chunked_array(pa.array(series, from_pandas=True)))
    except (TypeError, ValueError, OverflowError, pa.ArrowException):  # Mixed types
        values = (value.item() if isinstance(value, np.generic) else value for value in series)
        return [["" if gap else cell(v) for v, gap in zip(values, series.isna(), strict=True)]]


def _column_cells(column: pa.ChunkedArray) -> Iterator[list[Cell]]:
    for chunk in column.chunks:
        for start in range(0, len(chunk), BATCH):
            yield cells(chunk.slice(start, BATCH))


def cells(array: pa.Array) -> list[Cell]:
    """An array's cells. Where Arrow can tell which values are equal, each is converted once."""
    with suppress(pa.ArrowNotImplementedError):
        array = array.dictionary_encode()
    if not pa.types.is_dictionary(array.type):
        return _converted(array)
    used = array.indices.dictionary_encode(null_encoding="encode")
    words = array.dictionary
    if pa.types.is_string_view(words.type) or pa.types.is_binary_view(words.type):
        words = words.cast(pa.large_binary())  # Arrow cannot `take` from views.
    converted = _converted(words.take(used.dictionary))
    return [converted[index] for index in used.indices.to_pylist()]


def is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def _converted(array: pa.Array) -> list[Cell]:
    kind = array.type
    if pa.types.is_float32(kind):  # Widened as it is, 0.1 would be 0.10000000149.
        return [cell(text and Decimal(text)) for text in array.cast(pa.string()).to_pylist()]
    try:
        if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
            array = array.cast(pa.large_string())
        if not pa.types.is_nested(kind.value_type if is_list(kind) else kind):
            return [_cell(value) for value in array.to_pylist()]
    except (ValueError, OverflowError, pa.ArrowException):
        pass
    return [Unusable(f"of the type {kind}")] * len(array)


def _cell(value: object) -> Cell:
    """A value as a cell. Intervals come in parts or as 12 bytes, and UUIDs may as 16 bytes."""
    match value:
        case bytes() if len(value) == 16:
            return cell(UUID(bytes=value))
        case bytes() if len(value) == 12:
            months, days, milliseconds = struct.unpack("<3I", value)
            return _interval(months, timedelta(days, milliseconds=milliseconds))
        case tuple((int(months), int(days), int(nanoseconds))):
            return _interval(months, timedelta(days, microseconds=nanoseconds / 1000))
    return cell(value)


def _interval(months: int, rest: timedelta) -> Cell:
    return Unusable("an interval of months", "Give it in days.") if months else cell(rest)
