"""Arrow tables and DataFrames. Their rows count from 1."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from distsched.formats.limits import MAX_ROWS, check_limit
from distsched.formats.sheet import Cell, Line, Sheet, Unusable, cell
from distsched.model.errors import InputError


def open_frame(frame: Any) -> Sheet:
    """A pandas DataFrame, or anything that Arrow can make a table of."""
    name = "the table"
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):
        check_limit(name, len(frame), MAX_ROWS, "rows")
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        columns = [_series_cells(series) for _, series in frame.items()]
        return Sheet(name, _lines(list(frame.columns), columns), decimal_point=True)
    try:
        table = pa.table(frame)
    except (TypeError, ValueError, pa.ArrowException):
        raise InputError(
            f"Cannot read a {type(frame).__name__}. Give a path, an Arrow table or a DataFrame."
        ) from None
    return open_arrow(name, table)


def open_arrow(name: str, table: pa.Table) -> Sheet:
    check_limit(name, table.num_rows, MAX_ROWS, "rows")
    columns = [_column_cells(column) for column in table.columns]
    return Sheet(name, _lines(table.column_names, columns), decimal_point=True)


def _lines(headers: Sequence[object], columns: list[list[Cell]]) -> Iterator[Line]:
    yield 0, [cell(str(header)) for header in headers]
    yield from enumerate(zip(*columns, strict=True), 1)


def _series_cells(series: Any) -> list[Cell]:
    try:
        return _column_cells(pa.chunked_array(pa.array(series, from_pandas=True)))
    except (TypeError, ValueError, OverflowError, pa.ArrowException):  # Mixed types
        values = (value.item() if isinstance(value, np.generic) else value for value in series)
        return ["" if gap else cell(v) for v, gap in zip(values, series.isna(), strict=True)]


def _column_cells(column: pa.ChunkedArray) -> list[Cell]:
    return [cell for chunk in column.chunks for cell in _cells(chunk)]


def _cells(array: pa.Array) -> list[Cell]:
    kind = array.type
    if pa.types.is_dictionary(kind):
        words = _cells(array.dictionary)
        return ["" if index is None else words[index] for index in array.indices.to_pylist()]
    if pa.types.is_float32(kind):  # Widened as it is, 0.1 would be 0.10000000149.
        return [cell(text and Decimal(text)) for text in array.cast(pa.string()).to_pylist()]
    try:
        if pa.types.is_binary(kind) or pa.types.is_large_binary(kind):
            array = array.cast(pa.large_string())
        if not pa.types.is_nested(kind):
            return [cell(value) for value in array.to_pylist()]
    except (ValueError, OverflowError, pa.ArrowException):
        pass
    return [Unusable(f"of the type {kind}")] * len(array)
