"""How large an input may be.

What is cheap to know, such as bytes or lines, is refused at once, and the rest when the parser
reaches it. So a refusal never costs more than reading a file at the limit.
"""

from distsched.model.errors import InputError
from distsched.model.input.limits import MAX_FACTORIES, MAX_OPERATIONS

MAX_BYTES = 150_000_000
"""The size of a file, once gzip is undone."""
MAX_UNPACKED_BYTES = 500_000_000
"""The size of what a workbook or a Parquet file holds."""
MAX_ROWS = MAX_OPERATIONS
"""The rows below a header, empty ones included."""
MAX_CELLS = 20 * MAX_ROWS
MAX_COLUMNS = 16_384
MAX_LINE = 10_000_000
MAX_SHEETS = MAX_FACTORIES + 2_000
"""Enough for a work list for each factory, and for a planner's own sheets."""
MAX_PARTS = 4 * MAX_SHEETS
"""The files in a workbook's archive. A sheet may bring its links, comments and print settings."""


def check_limit(name: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"{name} holds more than {limit:,} {things}, which is the limit. "
            "Check that it is the right file, or plan a part of it at a time."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    check_limit(name, rows, MAX_ROWS, "rows")
    check_limit(name, columns, MAX_COLUMNS, "columns")
    check_limit(name, rows * columns, MAX_CELLS, "cells")
