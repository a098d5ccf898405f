"""Which operations have begun, and when those that are running will end."""

from collections.abc import Sequence

from distsched.formats.problems import counted, warn
from distsched.model.errors import InputError
from distsched.model.input.instance import plain
from distsched.model.time.hours import MachineHours
from distsched.replanning.kept.planned_work import planned_work
from distsched.replanning.operations import Operation, Routings


class Past:
    """The plan in force, seen from `now`."""

    def __init__(
        self, routings: Routings, calendars: MachineHours, plan: Sequence[Operation], now: int
    ) -> None:
        self._routings, self._calendars, self._plan, self._now = routings, calendars, plan, now
        self._instance = routings.instance

    def as_planned(self) -> list[Operation]:
        """With no actuals, the plan is the record. A closure only delays what nothing followed."""
        now, begun = (
            self._now,
            [each for each in self._plan if each.status or each.start < self._now],
        )
        last = {owner: each for each in begun for owner in (each.job, self._queue(each))}
        found, doubtful = [], []
        for each in begun:
            if (each.end if each.status == "done" else each.start) > now:
                raise InputError(
                    f"--now is {self._instance.when(now)}, but the plan has {each} as "
                    f"{each.status} after that. Give a later time, or an older plan."
                )
            end, is_last = each.end, last[each.job] is each is last[self._queue(each)]
            is_stopped = each.status != "done" and self._is_stopped(each)
            if end > now or (is_stopped and is_last):
                end = max(end, self._end(each, self._planned_work(each)))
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
        planned, found, overdue = {each.key: each for each in self._plan}, [], []
        for each in actuals:
            end, old = each.end, planned.pop(each.key, None)
            if old and (old.factory, old.machine) != (each.factory, each.machine) and each.mode:
                old = None
            if each.status == "running":
                work = self._planned_work(old) if old else each.mode.duration if each.mode else 0
                end = max(due := self._end(each, work), self._now)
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

    def _planned_work(self, row: Operation) -> int:
        return planned_work(self._instance, self._calendars, row)

    def _is_stopped(self, row: Operation) -> bool:
        """Whether it ends in a closure, which the plan therefore did not know."""
        closures = self._calendars.closures(row.factory, row.machine).values()
        return row.start < row.end and any(row.end - 1 in ticks for ticks in closures)

    def _end(self, row: Operation, work: int) -> int:
        if span := self._calendars.hours(row.factory, row.machine).span(row.start, work):
            return span[1]
        raise InputError(
            f'{row} is running, but machine "{row.machine}" in factory "{row.factory}" has no '
            "working time left for it. Shorten the closure, or leave the row out of --actuals "
            "to have it done again."
        )

    def _queue(self, row: Operation) -> object:
        """What it shares with the other operations of its station."""
        has_queue = row.place and self._instance.plant.machine(row.factory, row.machine).stations
        return row.place if has_queue else row.key

    def _checked(self, begun: list[Operation]) -> list[Operation]:
        """Begun work may have left the input, but may not contradict it."""
        jobs, keys = set(self._instance.jobs), {each.key for each in begun}
        factories = {each.job: each.factory for each in begun}
        for each in (each for each in begun if each.job in jobs):
            steps, there = self._routings.steps(each.job, each.factory), f'factory "{each.factory}"'
            skipped = [s for s in steps if s < each.step and (each.job, s) not in keys]
            if factories[each.job] != each.factory:
                fault = (
                    f'in {there}, and another step in "{factories[each.job]}". Correct the plan.'
                )
            elif not steps:
                fault = f"in {there}, where the input cannot make it. Add its route there again."
            elif each.step in steps and not (each.mode and self._routings.has_station(each)):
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


def _some(operations: Sequence[Operation]) -> str:
    """The subject of a warning."""
    others = len(operations) - 1
    return f"{operations[0]} " + (
        f"and {counted(others, 'more operation')} are" if others else "is"
    )
