"""Tables leave an actor in Arrow's IPC format. Ray's own way is several times slower on ours."""

import pyarrow as pa
from ray.util import register_serializer


def send_tables_as_ipc() -> None:
    register_serializer(pa.Table, serializer=_write, deserializer=_read)


def _write(table: pa.Table) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return sink.getvalue()


def _read(buffer: pa.Buffer) -> pa.Table:
    return pa.ipc.open_stream(buffer).read_all()
