"""One factory's plan in the arrays that the kernel reads. Times are ticks, but not whole ones."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from distsched.model import ragged
from distsched.model.arrays.problem import Tables
from distsched.model.ragged import Floats, Ints, owned
from distsched.model.time.calendars import Calendars
from distsched.search.core.arrays import Records
from distsched.search.core.chance import Stream
from distsched.search.plant.graph.timing import ALWAYS, WINDOW, first_window, windows_of

Fields = Mapping[str, npt.NDArray[Any]]
NONE = -1

OPERATION = np.dtype(
    [
        *((name, "f8") for name in ("work", "sigma", "mtbf", "mttr", "elapsed", "early")),
        *((name, "f8") for name in ("earliest", "changeover", "wait", "least_done")),
        *((name, "f8") for name in ("start", "done", "pace", "spent")),
        ("luck", "u8"),
        *((name, "u4") for name in ("job", "station", "machine")),
        *((name, "u4") for name in ("first_arc", "end_arc", "first_hold", "end_hold")),
        *((name, "i4") for name in ("arrival_window", "end_window", "cause")),
        *((name, "?") for name in ("running", "unbroken", "is_joint", "overlaps")),
    ],
    align=True,
)
"""An operation, which also serves the timing rule as its mode. Of a running one's `work`, some has
`elapsed`, and of that some was `early`: before tick 0. Its calendar `is_joint` if its units work
less than its station. It `overlaps` if it sends pieces ahead or receives them.

Each run notes its `start` in working time, when its job is `done` with it by the clock, its drawn
time for each planned tick (`pace`), the operation that was the `cause` of its start, and the
working time that it has `spent` since that one ended."""

ARC = np.dtype([("earlier", "i8"), ("lag", "f8"), ("lead", "f8"), ("last", "f8")])
"""An entry of `Precedences`. Its `lag` counts from when the job is done with the earlier one."""

RESOURCE = np.dtype(
    [
        ("initial", "f8"),
        ("free", "f8"),
        ("last", "i8"),
        ("arrival_window", "i4"),
        ("end_window", "i4"),
    ]
)
"""A job or a unit, which is `free` by the clock, or a station, in its own working time, with its
`last` operation."""


class Floor(NamedTuple):
    """A factory's plan, or that of several which components link."""

    operations: Records
    arcs: Records
    holds: Ints
    """The units that the operations hold."""
    jobs: Records
    stations: Records
    units: Records
    shipping: Floats
    windows: Records
    stream: Stream

    @classmethod
    def of(cls, plan: Tables) -> Self:
        """From the tables that `Scenario.factories` gives."""
        given, jobs, arcs = (columns_of(plan[name]) for name in ("operations", "jobs", "arcs"))
        calendars = ragged.from_arrow(Calendars, plan["calendars"])
        operations = _records(OPERATION, given)
        operations["sigma"] = np.sqrt(np.log1p((given["spread"] / 100) ** 2))
        window = first_window(calendars, given["calendar"])
        operations["arrival_window"] = operations["end_window"] = window
        operations["unbroken"] &= window != ALWAYS
        operations["is_joint"] = given["calendar"] != given["station_calendar"]
        for ends in arcs["earlier"], arcs["later"]:
            operations["overlaps"][ends[arcs["lead"] != NONE]] = True
        for name, owner in ("arc", arcs["later"]), ("hold", plan["holds"]["operation"].to_numpy()):
            first = owner.searchsorted(np.arange(len(operations) + 1))
            operations[f"first_{name}"], operations[f"end_{name}"] = first[:-1], first[1:]

        stations, units = (_records(RESOURCE, columns_of(plan[n])) for n in ("stations", "units"))
        for name in ("arrival_window", "end_window"):
            stations[name][given["station"]] = first_window(calendars, given["station_calendar"])
        return cls(
            *(operations, _records(ARC, arcs), owned(plan["holds"]["unit"])),
            *(_records(RESOURCE, jobs), stations, units, jobs["shipping"].astype(float)),
            windows=windows_of(calendars),
            stream=np.zeros(1, np.uint64),
        )

    @classmethod
    def empty(cls) -> Self:
        kinds = OPERATION, ARC, np.int64, RESOURCE, RESOURCE, RESOURCE, float, WINDOW
        return cls._make([*(np.zeros(0, kind) for kind in kinds), np.zeros(1, np.uint64)])


def columns_of(table: pa.Table) -> Fields:
    return {name: table[name].to_numpy() for name in table.column_names}


def _records(kind: np.dtype, columns: Fields) -> Records:
    """Records with those of the columns that they have fields for."""
    records = np.zeros(len(next(iter(columns.values()))), kind)
    for name in columns.keys() & set(kind.names or ()):
        records[name] = columns[name]
    return records
