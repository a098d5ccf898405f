"""The machines, stations and units that rows name, beside those that the input has."""

from collections.abc import Iterable
from itertools import islice, product

from distsched.formats.plant.rules.closed_stations import NAMED_STATION
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode
from distsched.model.input.plant import Plant
from distsched.model.plan.schedule import Row
from distsched.model.time.hours import MachineHours
from distsched.replanning.operations import Operation

TEAMS_TRIED = 200
"""How many teams are tried for a step before it is taken to find no working time."""


class Openings:
    """Where work can still be done."""

    def __init__(self, instance: Instance, now: int) -> None:
        self._plant, self._now, self._calendars = instance.plant, now, MachineHours(instance, 0)

    def has_team(self, factory: str, mode: Mode) -> bool:
        return self._plant.staff(factory).team(_needs(self._plant, factory, mode)) is not None

    def fits(self, factory: str, mode: Mode, station: int | None = None, start: int = 0) -> bool:
        """Whether a station, or else any of the machine's, has a team and the time for a step."""
        rule, staff = self._plant.machine(factory, mode.machine), self._plant.staff(factory)
        needs, may_pause = _needs(self._plant, factory, mode), rule.terms((), mode.pause)[1]
        if (first := staff.team(needs)) is None:
            return False
        others = islice(product(*(staff.able[need] for need in needs)), TEAMS_TRIED)
        return any(
            self._calendars.hours(
                factory, mode.machine, each, units=map(staff.units.__getitem__, team)
            ).span(max(start, self._now), mode.duration, may_pause)
            for team in (first, *others)
            if len(set(team)) == len(needs)
            for each in ([station] if station else range(1, (rule.stations or 1) + 1))
        )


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


def lacks_units(instance: Instance, row: Operation) -> bool:
    """Whether a row lists other people and tools than its step needs on its machine."""
    if not (row.mode and row.mode.duration and instance.has_ties):
        return False
    staff, needs = instance.plant.staff(row.factory), _needs(instance.plant, row.factory, row.mode)
    units, strangers = staff.listed(row.resources)
    return bool(strangers) or len(units) != len(needs) or staff.team(needs, units) is None


def _needs(plant: Plant, factory: str, mode: Mode) -> tuple[str, ...]:
    return plant.machine(factory, mode.machine).terms(mode.needs, None)[0] if mode.duration else ()


def has_left(instance: Instance, row: Operation) -> bool:
    """Whether the input no longer has that step anywhere."""
    return not any(row.step in instance.steps_in(row.job, each) for each in instance.factories)
