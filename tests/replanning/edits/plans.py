"""Small plants and plans to edit."""

import pyarrow as pa

from distsched import (
    Instance,
    Schedule,
)

QUICK = {"iterations": 2, "engine": "threads", "workers": 1, "proof": False}


def plant(*routes, factories=("Graz",), **more):
    return Instance.of(list(routes), **more).with_factories(list(factories))


def plan(*rows):
    """Rows of job, step, factory, machine, start, end and perhaps a pin."""
    names = ("job", "step", "factory", "machine", "start", "end", "pin")
    return Schedule(
        pa.Table.from_pylist([dict(zip(names, (*r, None), strict=False)) for r in rows])
    )


def starts(result):
    return {row[:2]: row.start for row in result.schedule.rows()}


def pins(result):
    return {row[:2]: row.pin for row in result.schedule.rows() if row.pin}
