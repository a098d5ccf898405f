"""What a planner meant by retyping a few cells of a plan, and which pins can still be kept."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from distsched.formats.plant.rules.closed_stations import NAMED_STATION
from distsched.formats.problems import warn
from distsched.model.checker import check
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode
from distsched.model.phrases import counted, listing
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.time.hours import MachineHours
from distsched.model.words import wording
from distsched.replanning.operations import Operation, Place

EDIT_FAULTS = ("wrong duration", "wrong working time", "overlap", "job order")
"""The kinds of violation that a retyped start leaves behind."""
SHOWN = 5


@dataclass(frozen=True)
class Edits:
    instance: Instance
    schedule: Schedule
    plan: Sequence[Operation]
    begun: Sequence[Operation]
    """The work that ties a job to its factory. What has no `status` was broken off."""
    now: int

    def settled(self) -> list[Operation]:
        """The plan with each job in one factory, and with only the pins that can be kept."""
        jobs, kept = defaultdict(list), {each.key for each in self.begun if each.status}
        for each in self.plan:
            if each.key not in kept:
                jobs[each.job].append(each)
        changed = {
            each.key: each
            for job, rows in jobs.items()
            if any(
                row.pin or row.factory != self._begun_in.get(job, rows[0].factory) for row in rows
            )
            for each in self._in_one_factory(job, [self._if_possible(row) for row in rows])
        }
        return [changed.get(each.key, each) for each in self.plan]

    @cached_property
    def _begun_in(self) -> dict[str, str]:
        return {each.job: each.factory for each in self.begun}

    @cached_property
    def _hours(self) -> MachineHours:
        return MachineHours(self.instance, 0)

    def _if_possible(self, row: Operation) -> Operation:
        """The row, without its pin if that cannot be kept at all."""
        if not row.pin:
            return row
        if row.done_step or _has_left(self.instance, row):  # nothing is left to hold
            return row._replace(pin=None)
        if row.station and self.instance.plant.machine(row.factory, row.machine).stations == 1:
            row = row._replace(station=1)
        if obstacle := self._obstacle(row):
            warn(f"{self.schedule.where(*row.key)}: The pin on {row} is dropped, since {obstacle}.")
            return row._replace(pin=None)
        return row

    def _obstacle(self, row: Operation) -> str | None:
        factory, machine = row.factory, row.machine
        if self._begun_in.get(row.job, factory) != factory:
            return f"the job has begun in {self._begun_in[row.job]}"
        if row.step not in (steps := self.instance.steps_in(row.job, factory)):
            return f"{factory} cannot do it"
        for step, modes in steps.items():
            is_ahead = step >= row.step or row.job not in self._begun_in
            if is_ahead and not any(self._fits(factory, mode) for mode in modes):
                return f"{factory} has no working time left for the job"
        if row.pin == "factory":
            return None
        if not row.mode:
            return f"{machine} in {factory} cannot do it"
        if _lacks_station(self.instance, row):
            return f"{machine} in {factory} has no station {row.station}"
        if not self._fits(factory, row.mode, row.station):
            return f"{machine} in {factory} has no working time left for it"
        if row.pin == "start" and not self._fits(factory, row.mode, row.station, row.start):
            when = wording.moment(self.instance, row.start, factory)
            return f"{machine} in {factory} has no working time for it from {when} on"
        return None

    def _fits(self, factory: str, mode: Mode, station: int | None = None, start: int = 0) -> bool:
        """Whether a station, or else any of the machine's, has working time for a step."""
        count = self.instance.plant.machine(factory, mode.machine).stations or 1
        return any(
            self._hours.hours(factory, mode.machine, each).span(max(start, self.now), mode.duration)
            for each in ([station] if station else range(1, count + 1))
        )

    def _in_one_factory(self, job: str, rows: list[Operation]) -> list[Operation]:
        """Begun work decides, then a pinned row, then the row that differs from the others."""
        pinned = {row.factory: row for row in rows if row.pin}
        if len(pinned) > 1:
            first, second, *_ = pinned.values()
            raise InputError(
                f"{self.schedule.where(*second.key)}: {second} is pinned in {second.factory}, but "
                f"{first} in {first.factory}. A job is made in one factory, so clear one pin."
            )
        named = Counter(row.factory for row in rows)
        able = [factory for factory in named if self.instance.steps_in(job, factory)]
        if job in self._begun_in:
            factory, reason = self._begun_in[job], "where it has begun"
        elif pinned:
            factory, reason = next(iter(pinned)), "where it is pinned"
        elif able:
            fewest = min(named[factory] for factory in able)
            rivals = (row for row in rows if row.factory in able and named[row.factory] == fewest)
            factory = max(rivals, key=lambda row: (self._is_misfit(row), row.step)).factory
            reason = "as the row that differs says" if len(able) > 1 else "which can make it"
        else:
            return rows
        if set(named) != {factory} and not pinned:
            names = listing(sorted({*named, factory}))
            warn(f'The plan has "{job}" in {names}. It is taken to be in {factory}, {reason}.')
        return [row if row.factory == factory else self._moved(row, factory) for row in rows]

    def _is_misfit(self, row: Operation) -> bool:
        """Whether a row lies on another job's, as one that was retyped to that factory would."""
        others = self._places[row.place] if row.place else ()
        return any(e.job != row.job and e.start < row.end and row.start < e.end for e in others)

    @cached_property
    def _places(self) -> dict[Place | None, list[Operation]]:
        found = defaultdict(list)
        for each in self.plan:
            found[each.place].append(each)
        return found

    def _moved(self, row: Operation, factory: str) -> Operation:
        mode = self.instance.mode(row.job, row.step, factory, row.machine)
        return row._replace(factory=factory, mode=mode)


def with_named_stations(instance: Instance, rows: Iterable[Row]) -> list[Row]:
    """The rows, in which a machine that was typed as the chart names it, "Press #2", is split."""
    machines = set(instance.machines)

    def split(row: Row) -> Row:
        match = NAMED_STATION.fullmatch(row.machine)
        if match and match[1] in machines:
            return row._replace(machine=match[1], station=int(match[2]))
        return row

    return [row if row.machine in machines else split(row) for row in rows]


def warn_of_lost_places(instance: Instance, plan: Sequence[Operation]) -> None:
    """Say which of these rows name a factory, machine or station that cannot do their work."""
    lost = [
        f"{row} on {wording.station(row.machine, row.mode and row.station)} in {row.factory}"
        for row in plan
        if _lacks_station(instance, row) or not (row.mode or _has_left(instance, row))
    ]
    if lost:
        named = ", ".join(lost[:SHOWN]) + " and more" * (len(lost) > SHOWN)
        warn(
            f"The plan has {counted(len(lost), 'operation')} where the input does not allow it. "
            f"Another place is chosen for {named}."
        )


def _lacks_station(instance: Instance, row: Operation) -> bool:
    if row.station == 1 or not (row.mode and row.place):
        return False
    stations = instance.plant.machine(row.factory, row.machine).stations or 0
    return row.station not in range(1, stations + 1)


def _has_left(instance: Instance, row: Operation) -> bool:
    """Whether the input no longer has that step anywhere."""
    return not any(row.step in instance.steps_in(row.job, each) for each in instance.factories)


def warn_of_loose_edits(instance: Instance, schedule: Schedule, loose: Sequence[Operation]) -> None:
    """Say which `loose` rows, which are neither kept nor pinned, look as if they were retyped."""
    keys = {each.key for each in loose}
    # A row that was just broken off still has the times of its whole step.
    chosen = [row[:2] in keys and (row.is_rest or not row.is_booked) for row in schedule.rows()]
    rows = Schedule(schedule.table.filter(chosen))
    faults = [each.message for each in check(instance, rows) if each.kind in EDIT_FAULTS]
    if faults:
        warn(
            f"The plan has {counted(len(faults), 'fault')} in rows with no pin. If they come from "
            "an edit, the search may undo it: pin the row, or use --mend-only. "
            + (faults[0] + " …" if faults[SHOWN:] else " ".join(faults))
        )
