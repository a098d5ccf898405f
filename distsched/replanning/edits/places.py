"""The machines and stations that rows name, beside those that the input has."""

from collections.abc import Iterable

from distsched.formats.plant.rules.closed_stations import NAMED_STATION
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Row
from distsched.replanning.operations import Operation


def with_named_stations(instance: Instance, rows: Iterable[Row]) -> list[Row]:
    """The rows, in which a machine that was typed as the chart names it, "Press #2", is split."""
    machines = set(instance.machines)

    def split(row: Row) -> Row:
        match = NAMED_STATION.fullmatch(row.machine)
        if match and match[1] in machines:
            return row._replace(machine=match[1], station=int(match[2]))
        return row

    return [row if row.machine in machines else split(row) for row in rows]


def lacks_station(instance: Instance, row: Operation) -> bool:
    if row.station in (None, 1) or not (row.mode and row.place):
        return False
    stations = instance.plant.machine(row.factory, row.machine).stations or 0
    return row.station not in range(1, stations + 1)


def has_left(instance: Instance, row: Operation) -> bool:
    """Whether the input no longer has that step anywhere."""
    return not any(row.step in instance.steps_in(row.job, each) for each in instance.factories)
