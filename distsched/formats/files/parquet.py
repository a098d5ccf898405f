"""Parquet: a table, with facts about it as JSON in the schema's metadata."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from distsched.formats.files.arrow import BATCH, by_columns, cells, is_list
from distsched.formats.files.sheet import Cell, Sheet, Unusable
from distsched.formats.files.source import Source
from distsched.formats.files.version import FIRST_VERSION, VERSION_KEY, check_version
from distsched.formats.limits import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, check_limit
from distsched.formats.problems import unreadable

FACTS_KEY = b"distsched"


def open_parquet(source: Source) -> Sheet:
    load_facts(source)
    with unreadable(source.name, "Parquet"):
        metadata = pq.read_metadata(pa.BufferReader(source.data))
        _check_size(source.name, metadata)
        # As a dictionary, a long name that fills a column is held only once.
        paths = [metadata.schema.column(index).path for index in range(metadata.num_columns)]
        file = pq.ParquetFile(pa.BufferReader(source.data), read_dictionary=paths)
        # No count of rows bounds the size of lists, so they are named but never unpacked.
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        lists = [field.name for field in file.schema_arrow if is_list(field.type)]
        rows = sum(metadata.row_group(at).num_rows for at in range(metadata.num_row_groups))

    def column(place: int) -> Iterator[list[Cell]]:
        if place >= len(flat):
            yield [Unusable("a list", 'Save it as text, such as "10, 20".')] * rows
            return
        twins = flat[:place].count(flat[place])
        with unreadable(source.name, "Parquet"):
            for batch in file.iter_batches(BATCH, columns=[flat[place]], use_threads=False):
                batch.validate(full=True)
                yield cells(batch.column(twins))

    return by_columns(source.name, flat + lists, column)


def load_facts(source: Source) -> dict[str, Any]:
    with unreadable(source.name, "Parquet"):
        metadata = pq.read_metadata(pa.BufferReader(source.data)).metadata or {}
        facts = dict(json.loads(metadata.get(FACTS_KEY, "{}")))
    check_version(source.name, facts)
    return facts


def write_parquet(table: pa.Table, facts: Mapping[str, object]) -> bytes:
    metadata = {FACTS_KEY: json.dumps({VERSION_KEY: FIRST_VERSION, **facts})}
    file = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata(metadata), file)
    return bytes(file.getvalue())


def _check_size(name: str, metadata: pq.FileMetaData) -> None:
    # Only the row groups are asked: on damaged files, asking a column can abort the process.
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    rows = sum(group.num_rows for group in groups)
    check_limit(name, rows, MAX_ROWS, "rows")
    check_limit(name, rows * metadata.num_columns, MAX_CELLS, "cells")
    size = sum(group.total_byte_size for group in groups)
    check_limit(name, size, MAX_UNPACKED_BYTES, "bytes when unpacked")
