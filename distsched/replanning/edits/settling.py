"""Which factory each job of an edited plan is in, and which pins can still be kept."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from distsched.formats.problems import warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Step
from distsched.model.phrases import listing
from distsched.model.plan.schedule import Row, Schedule
from distsched.model.words import wording
from distsched.replanning.assemblies import past_supplies
from distsched.replanning.edits.following import Claim, Followers
from distsched.replanning.edits.places import Openings, has_left, lacks_station
from distsched.replanning.operations import Key, Operation, Place, by_job, operations_in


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
        jobs = defaultdict(list)
        for each in self.plan:
            if each.key not in self._kept:
                jobs[each.job].append(each)
        changed = {
            each.key: each
            for job, rows in jobs.items()
            if any(
                row.pin or row.factory != self._begun_in.get(job, rows[0].factory) for row in rows
            )
            for each in self._in_one_factory(job, [self._if_possible(row) for row in rows])
        }
        plan = [changed.get(each.key, each) for each in self.plan]
        return self._in_reach(plan, jobs) if self.instance.components else plan

    def _in_reach(
        self, plan: list[Operation], typed: Mapping[str, Sequence[Operation]]
    ) -> list[Operation]:
        """The plan with each component in reach of its parent. `typed` has each job's rows that
        have not begun, as they were given."""
        claims = {}
        for job, rows in by_job(plan).items():
            row = next((each for each in rows if each.pin and each.key not in self._kept), rows[-1])
            is_pinned, own = bool(row.pin and row.key not in self._kept), typed.get(job, ())
            is_split = len({each.factory for each in own}) > 1
            factory = self._begun_in.get(job, row.factory)
            claims[job] = Claim(job in self._begun_in, is_pinned, is_split, factory, row, own)
        waiting = past_supplies(self.instance, [each for each in self.begun if each.status])
        moves = Followers(waiting, self.schedule, claims, self._can_make, self._is_misfit).moves()
        return [
            self._moved(each, moves[each.job])._replace(pin=None) if each.job in moves else each
            for each in plan
        ]

    @cached_property
    def _kept(self) -> set[Key]:
        return {each.key for each in self.begun if each.status}

    @cached_property
    def _begun_in(self) -> dict[str, str]:
        return {each.job: each.factory for each in self.begun}

    @cached_property
    def _openings(self) -> Openings:
        return Openings(self.instance, self.now)

    def _can_make(self, job: str, factory: str) -> bool:
        """Whether a factory has the people, the tools and the time for a job's other steps."""
        steps, fits = self.instance.steps_in(job, factory), partial(self._openings.fits, factory)
        ahead = (modes for step, modes in steps.items() if (job, step) not in self._kept)
        return bool(steps) and all(any(map(fits, modes)) for modes in ahead)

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
        steps, fits = self.instance.steps_in(row.job, factory), self._openings.fits
        has_team = partial(self._openings.has_team, factory)
        if row.step not in steps:
            return f"{factory} cannot do it"
        if not self._can_make(row.job, factory):
            is_staffed = all(any(map(has_team, modes)) for modes in steps.values())
            return f"{factory} has no {'working time left' if is_staffed else 'team'} for the job"
        if row.pin == "factory":
            return None
        modes = [mode for mode in steps[row.step] if mode.machine == machine and has_team(mode)]
        if not modes:
            return f"{machine} in {factory} cannot do it"
        if lacks_station(self.instance, row):
            return f"{machine} in {factory} has no station {row.station}"
        if not any(fits(factory, mode, row.station) for mode in modes):
            return f"{machine} in {factory} has no working time left for it"
        if row.pin == "start" and not any(fits(factory, m, row.station, row.start) for m in modes):
            when = wording.moment(self.instance, row.start, factory)
            return f"{machine} in {factory} has no working time for it from {when} on"
        return None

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
            factory = max(rivals, key=self._oddness).factory
            reason = "as the row that differs says" if len(able) > 1 else "which can make it"
        else:
            return rows
        if set(named) != {factory} and not pinned:
            names = listing(sorted({*named, factory}))
            warn(f'The plan has "{job}" in {names}. It is taken to be in {factory}, {reason}.')
        return [row if row.factory == factory else self._moved(row, factory) for row in rows]

    def _oddness(self, row: Operation) -> tuple[bool, bool, Step]:
        """Of rows that differ as much from the rest of their job, the oddest was retyped."""
        kin = {job for job, _ in self.instance.components.get(row.job, ())}
        kin |= {parent.job for parent in self.instance.order(row.job).parents}
        is_near = bool(kin) and any(e.job in kin and e.factory == row.factory for e in self.plan)
        return self._is_misfit(row), not is_near, row.step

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
        """The row in another factory. It keeps what that has of its machine and its resources."""
        there = Row(*row.key, factory, row.machine, 0, 0, resources=row.resources)
        [each] = operations_in(self.instance, [there])
        return row._replace(factory=factory, mode=each.mode, units=each.units)
