"""Where an operation may go, and why it may not go elsewhere. Times are ticks."""

from typing import NamedTuple, Self

from distsched.board.plans.fitting import now_of
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Ticks
from distsched.model.input.jobs import Mode, Step
from distsched.model.phrases import first_few, plain
from distsched.model.plan.schedule import Row
from distsched.model.result import Result
from distsched.model.words import wording
from distsched.replanning.edits.places import Openings

SHOWN = 5


def local_time(instance: Instance, ticks: Ticks, factory: str) -> str:
    """A moment in a factory, with its zone if that is not the plan's."""
    zone = wording.zone(instance, factory)
    suffix = f" ({zone} time)" * (zone != wording.zone(instance))
    return wording.moment(instance, ticks, factory) + suffix


class Chosen(NamedTuple):
    """One operation of a plan."""

    plan: Result
    rows: dict[int, Row]
    """Its job's rows, by their places in the schedule."""
    place: int

    @classmethod
    def of(cls, plan: Result, job: str, step: Step) -> Self:
        rows = {n: row for n, row in enumerate(plan.schedule.rows()) if row.job == job}
        for place, row in rows.items():
            if row.step == step:
                return cls(plan, rows, place)
        raise InputError(f"The plan has no step {plain(step)} of {job}.")

    @property
    def row(self) -> Row:
        return self.rows[self.place]

    def __str__(self) -> str:
        return f"{self.row.job} step {plain(self.row.step)}"

    def tie(self) -> str:
        """Why its job cannot leave its factory, if that is so."""
        instance, job, factory = self.plan.instance, self.row.job, self.row.factory
        if job in instance.done or any(row.has_begun or row.is_rest for row in self.rows.values()):
            return f"{job} has begun in {factory}, so it stays there."
        if instance.own_factory(job):
            return f"The input says that {job} is made in {factory}."
        return ""

    def factories(self) -> list[str]:
        """Those in which its job could be made, its own among them."""
        instance = self.plan.instance
        wanted = [self.row.factory] if self.tie() else instance.factories
        routes = {name: instance.steps_in(self.row.job, name).values() for name in wanted}
        return [
            name
            for name, steps in routes.items()
            if steps and all(self._staffed(name, modes) for modes in steps)
        ]

    def modes(self, factory: str) -> list[Mode]:
        """Its ways in a factory, for which that has the people and tools."""
        steps = self.plan.instance.steps_in(self.row.job, factory)
        return self._staffed(factory, steps.get(self.row.step, []))

    def _staffed(self, factory: str, modes: list[Mode]) -> list[Mode]:
        if not self.plan.instance.has_ties:
            return modes
        openings = Openings(self.plan.instance, 0)
        return [mode for mode in modes if openings.has_team(factory, mode)]

    def floor(self, factory: str, mode: Mode) -> tuple[int, str]:
        """The tick before which it cannot start there, and what that is."""
        instance = self.plan.instance
        release = int(instance.routes.release[instance.route_index(self.row.job, factory)])
        floors = {
            "the time now" if now_of(self.plan) else "the plan's start": now_of(self.plan),
            "its order's release": release,
            "its earliest start in the input": mode.earliest,
        }
        reason = max(floors, key=floors.__getitem__)
        return floors[reason], reason

    def check_waiting(self) -> None:
        if self.row.has_begun:
            raise InputError(f"{self} is {self.row.status}, so it stays where it is.")

    def check_factory(self, factory: str) -> None:
        if factory not in (able := self.factories()):
            where = first_few(able, SHOWN)
            raise InputError(self.tie() or f"{factory} cannot make {self.row.job}. {where} can.")

    def mode_at(self, factory: str, machine: str, start: Ticks) -> Mode:
        """Its mode on a machine. If it cannot start there then, an `InputError` says why."""
        self.check_waiting()
        self.check_factory(factory)
        if not (modes := self.modes(factory)):
            raise InputError(
                f"In {factory}, {self.row.job} has no step {plain(self.row.step)}. "
                "Select the order, and move it there as a whole."
            )
        if not (mode := next((each for each in modes if each.machine == machine), None)):
            able = first_few(list(dict.fromkeys(each.machine for each in modes)), SHOWN)
            raise InputError(f"{machine} cannot do {self}. {able} can.")
        floor, reason = self.floor(factory, mode)
        if start < floor:
            when = local_time(self.plan.instance, floor, factory)
            raise InputError(f"{self} cannot start before {reason}, {when}.")
        return mode
