"""Which factory each job of an edited plan is in, and which pins can still be kept."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from distsched.formats.problems import warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode
from distsched.model.phrases import listing
from distsched.model.plan.schedule import Schedule
from distsched.model.time.hours import MachineHours
from distsched.model.words import wording
from distsched.replanning.edits.places import has_left, lacks_station
from distsched.replanning.operations import Operation, Place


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
        if row.done_step or has_left(self.instance, row):  # nothing is left to hold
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
        if lacks_station(self.instance, row):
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
