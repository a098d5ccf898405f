"""A simulation as a table with a row per job. Dates are in the plan's zone, like due dates."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime

import pyarrow as pa

from distsched.formats.files.columns import values_of
from distsched.formats.files.delimited import write_delimited
from distsched.formats.files.excel.page import Page, Value
from distsched.formats.files.excel.writer import write_workbook
from distsched.formats.files.json_file import write_json
from distsched.formats.files.parquet import write_parquet
from distsched.formats.schedule.moments import sheet_date
from distsched.model.words import wording
from distsched.simulation.result import Simulation
from distsched.simulation.words import wording as words
from distsched.simulation.words.summary import HEADINGS, bottlenecks, distributions

TIMES = "due", "planned", "p50", "p95"
HELP = (
    "Half of the runs deliver by p50, and 95% by p95. "
    "on_time is the probability of meeting the due date."
)


def write_risks_csv(simulation: Simulation, *, for_excel: bool = False) -> bytes:
    return write_delimited(_as_text(simulation), for_excel=for_excel)


def _as_text(simulation: Simulation) -> pa.Table:
    return pa.table(_columns(simulation, datetime.isoformat))


def _columns(simulation: Simulation, shown: Callable[[datetime], Value]) -> dict[str, list[Value]]:
    table, clock = simulation.table, simulation.instance.clock
    columns = {}
    for name in table.column_names:
        if clock and name in TIMES:
            seconds = table[name].cast(pa.int64()).to_pylist()
            columns[name] = [
                None if at is None else shown(clock.moment(at - clock.origin)) for at in seconds
            ]
        else:
            columns[name] = values_of(table[name])
    return columns


def _workbook(simulation: Simulation) -> bytes:
    instance = simulation.instance
    unit, zone = instance.unit, wording.zone(instance)
    machines = "factory", "machine", "share of runs", "time per run" + f" ({unit})" * bool(unit)
    basis = [words.basis(simulation), *simulation.scenario.assumptions(), *simulation.notes, HELP]
    basis += [f"Dates are in {zone} time."] * bool(zone)
    return write_workbook(
        [
            Page("Orders", _columns(simulation, sheet_date)),
            _summary(simulation),
            Page.of_rows("Critical machines", machines, bottlenecks(simulation)),
            Page("Assumptions", {"what the figures rest on": basis}),
        ]
    )


def _summary(simulation: Simulation) -> Page:
    columns: dict[str, Sequence[Value]] = {"figure": HEADINGS}
    if finish := simulation.finish:
        columns["Finish"] = [sheet_date(at) if at else words.NEVER for at in finish.values()]
    for name, values in distributions(simulation).items():
        columns[name] = [words.number(v) if math.isinf(v) else round(v, 4) for v in values]
    return Page("Summary", columns, help=words.plan_met(simulation))


RISK_WRITERS: dict[str, Callable[[Simulation], bytes]] = {
    ".csv": write_risks_csv,
    ".xlsx": _workbook,
    ".parquet": lambda simulation: write_parquet(simulation.table, simulation.to_dict()),
    ".json": lambda simulation: write_json(_as_text(simulation), "jobs", simulation.to_dict()),
}
