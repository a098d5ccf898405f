"""Arrow columns as Python's own values, for the writers."""

from typing import Any

import pyarrow as pa


def values_of(column: pa.ChunkedArray) -> list[Any]:
    """A column's values as a list. NumPy makes one several times quicker, but has no None."""
    values: list[Any] = column.to_pylist() if column.null_count else column.to_numpy().tolist()
    return values
