"""Which operations have begun, and when those that are running will end."""

from collections.abc import Sequence
from functools import cache

from distsched.formats.problems import counted, warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, plain
from distsched.model.time.hours import MachineHours
from distsched.replanning.kept.planned_work import planned_work
from distsched.replanning.operations import Operation


class Past:
    """The plan in force, seen from `now`."""

    def __init__(self, instance: Instance, plan: Sequence[Operation], now: int) -> None:
        self._instance, self._plan, self._now = instance, plan, now
        self._machine = cache(instance.plant.machine)

    def as_planned(self) -> list[Operation]:
        """The begun operations, where the plan is the only record.

        A new closure delays only what nothing has followed yet, in its job or on its station.
        """
        now, calendars = self._now, MachineHours(self._instance, self._plan[0].start)
        begun = [each for each in self._plan if each.status or each.start < now]
        last = {owner: each for each in begun for owner in (each.job, each.place or each.key)}
        found, doubtful = [], []
        for each in begun:
            if (each.end if each.status == "done" else each.start) > now:
                raise InputError(
                    f"--now is {self._instance.when(now)}, but the plan has {each} as "
                    f"{each.status} after that. Give a later time, or an older plan."
                )
            end, is_last = each.end, last[each.job] is each is last[each.place or each.key]
            # No plan ends work in a closure that it knows, so such a closure is new.
            is_stopped = each.status != "done" and each.start < end
            is_stopped = is_stopped and calendars.is_shut(each.factory, each.machine, end - 1)
            if each.done_step:
                end = min(end, now)
            elif end > now or (is_stopped and is_last):
                end = max(end, _end(calendars, each, planned_work(self._instance, calendars, each)))
            elif is_stopped:
                doubtful.append(each)
            found.append(each._replace(end=end, status="running" if end > now else "done"))
        if doubtful:
            warn(
                f"{_some(doubtful)} counted as done, as planned, though the machine was closed. "
                "If that is not so, give --actuals."
            )
        return self._checked(found)

    def as_recorded(self, actuals: Sequence[Operation]) -> list[Operation]:
        """The begun operations, where the actuals replace the plan as the record."""
        since = min(each.start for each in (self._plan[0], *actuals))
        calendars = MachineHours(self._instance, since)
        planned, found, overdue = {each.key: each for each in self._plan}, [], []
        for each in actuals:
            end, old = each.end, planned.pop(each.key, None)
            if old and (old.factory, old.machine) != (each.factory, each.machine) and each.mode:
                old = None
            if each.status == "running":
                work = each.mode.duration if each.mode else 0
                work = planned_work(self._instance, calendars, old) if old else work
                end = max(due := _end(calendars, each, work), self._now)
                overdue += [each] * (due < self._now)
            changeover = old.changeover if old and old.start == each.start else None
            found.append(
                each._replace(end=end, changeover=changeover, status=each.status or "done")
            )
        if overdue:
            warn(f"{_some(overdue)} running past the planned time, and taken to end at --now.")
        if forgotten := [each for each in planned.values() if each.status and each.mode]:
            warn(f"{_some(forgotten)} begun in the plan but not in the actuals, and planned anew.")
        return self._checked(found)

    def _has_station(self, row: Operation) -> bool:
        count = self._machine(row.factory, row.machine).stations or 1
        return 1 <= (row.station or 1) <= count

    def _checked(self, begun: list[Operation]) -> list[Operation]:
        """Refuse begun work that contradicts the input. Work that has left the input does not."""
        jobs, keys = set(self._instance.jobs), {each.key for each in begun}
        factories = {each.job: each.factory for each in begun}
        for each in (each for each in begun if each.job in jobs):
            steps = self._instance.steps_in(each.job, each.factory)
            there = f'factory "{each.factory}"'
            skipped = [s for s in steps if s < each.step and (each.job, s) not in keys]
            if factories[each.job] != each.factory:
                fault = (
                    f'in {there}, and another step in "{factories[each.job]}". Correct the plan.'
                )
            elif not steps:
                fault = f"in {there}, where the input cannot make it. Add its route there again."
            elif each.step in steps and not (each.mode and self._has_station(each)):
                station = f"station {each.station} of " * bool(each.mode)
                fault = (
                    f'on {station}machine "{each.machine}" in {there}, which the input no longer '
                    "offers for it. Put that back, and stop a machine with a closure."
                )
            elif skipped:
                fault = (
                    f"before step {plain(skipped[0])}. Give that step the status done in the "
                    "input, or a row in --actuals."
                )
            else:
                continue
            raise InputError(f"{each} has begun {fault}")
        return begun


def _end(calendars: MachineHours, row: Operation, work: int) -> int:
    """When a running operation has had so much working time."""
    if span := calendars.hours(row.factory, row.machine).span(row.start, work):
        return span[1]
    raise InputError(
        f'{row} is running, but machine "{row.machine}" in factory "{row.factory}" has no '
        "working time left for it. Shorten the closure, or leave the row out of --actuals "
        "to have it done again."
    )


def _some(operations: Sequence[Operation]) -> str:
    """The subject and verb of a warning about these operations."""
    others = len(operations) - 1
    return f"{operations[0]} " + (
        f"and {counted(others, 'more operation')} are" if others else "is"
    )
