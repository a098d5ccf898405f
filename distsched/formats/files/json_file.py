"""JSON: an object with a list of rows, and facts about them."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pyarrow as pa

from distsched.formats.files.columns import values_of
from distsched.formats.files.sheet import Cell, Line, Sheet, Unusable, cell
from distsched.formats.files.text import Text
from distsched.formats.files.version import FIRST_VERSION, VERSION_KEY, check_version
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, check_limit, check_shape
from distsched.formats.problems import Problems, quoted, quoted_list
from distsched.model.errors import InputError

FACT_OBJECTS = 10
"""How many objects a file may hold besides its rows."""
ASIDE = re.compile(r"^[ \t]*(?:```|//).*", re.MULTILINE)
"""A line that is a comment, or the fence round what was copied from a chat or a README."""


def is_json(text: Text) -> bool:
    """Whether a text starts as JSON does. A title such as "[Week 3]" does not."""
    start = "".join(ASIDE.sub("", text.open().read(1000)).split())
    return start.startswith(('{"', "{}", "[{", "[[", "[]")) or start in ("{", "[")


def load_json(text: Text) -> Any:
    """Parse a text. The parser cannot be stopped, so the brackets and commas are counted first."""
    data = text.source.data
    check_limit(text.name, data.count(b"{") - FACT_OBJECTS, MAX_ROWS, "rows")
    check_limit(text.name, data.count(b",") + data.count(b"["), MAX_CELLS, "values")
    try:
        document = json.loads(ASIDE.sub("", text.open().read()))
    except json.JSONDecodeError as error:
        Problems(text.name, "line").fail(
            error.lineno,
            f"the JSON is broken or cut short at column {error.colno} ({error.msg}). "
            "Mend it, or write it again.",
        )
    except (ValueError, RecursionError):
        raise InputError(
            f"{text.name} is nested too deeply or has an endless number. Write it again."
        ) from None
    if isinstance(document, dict):
        check_version(text.name, document)
    return document


def open_json(text: Text, key: str) -> Sheet:
    """The rows under `key`, or those of a bare list. They count from 1."""
    document = load_json(text)
    records = document.get(key) if isinstance(document, dict) else document
    if not isinstance(records, list):
        keys = quoted_list(list(document), 20) or "none"
        raise InputError(
            f'{text.name} has no list of rows under "{key}". Its keys are {keys}. '
            "Check that it is the right file."
        )
    return Sheet(text.name, partial(_lines, text.name, records), decimal_point=True)


def write_json(table: pa.Table, key: str, facts: Mapping[str, object]) -> bytes:
    """A line for each fact and for each row, so that the file can be read and compared."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    columns = []
    for column in table.columns:
        values = values_of(column)
        if column.null_count or pa.types.is_string(column.type):
            texts = {value: encode(value) for value in set(values)}
            values = [texts[value] for value in values]
        columns.append(values)
    row = "{" + ",".join(f'"{name}":%s' for name in table.column_names) + "}"
    rows = ",\n".join(map(row.__mod__, zip(*columns, strict=True)))
    head = "".join(
        f'"{k}": {encode(v)},\n' for k, v in {VERSION_KEY: FIRST_VERSION, **facts}.items()
    )
    return f'{{\n{head}"{key}": [\n{rows}\n]\n}}\n'.encode()


def _lines(name: str, records: list[Any]) -> Iterator[Line]:
    for row, record in enumerate(records, 1):
        if not isinstance(record, dict):
            Problems(name).fail(row, f'{quoted(record)} is no row. Write {{"job": "A", …}}.')
    keys = list({key: None for record in records for key in record})
    check_shape(name, len(records), len(keys))
    yield 0, [_cell(key) for key in keys]
    for row, record in enumerate(records, 1):
        yield row, [_cell(record.get(key)) for key in keys]


def _cell(value: object) -> Cell:
    """A value as a cell. JSON can spell half of a character, which nothing can store."""
    if isinstance(value, str) and value.encode(errors="replace").decode() != value:
        return Unusable("broken text")
    return cell(value)
