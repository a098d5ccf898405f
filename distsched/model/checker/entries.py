"""Which of its step's modes each row of a schedule means."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import repeat

from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.units import are_met
from distsched.model.checker.violation import Entry, RowTerms
from distsched.model.checker.working_time import PlantHours
from distsched.model.input.jobs import Mode, Route, Step
from distsched.model.input.resources import Unit
from distsched.model.plan.record import duration_after
from distsched.model.plan.schedule import Row

NO_MODE = (None, 0, None, None)


class Entries:
    """Finds what the input says of each row."""

    def __init__(self, times: StatedTimes, hours: PlantHours, has_rests: bool) -> None:
        """`has_rests` is whether any row may be the rest of a step that was broken off."""
        self._times, self._hours, self._instance = times, hours, times.instance
        self._is_plain = not (has_rests or times.instance.has_ties)
        self._machine = cache(times.instance.plant.machine)
        self._listed, self._are_met = cache(self._list), cache(self._meet)

    def of(self, index: int | None, route: Route | None, rows: list[Row]) -> list[Entry]:
        """The entries of one job's rows. `index` is its route's, if it has one there."""
        if index is None or route is None:
            return [(row, *NO_MODE) for row in rows]
        if self._is_plain:
            return _by_machine(route, rows)
        steps = self._instance.steps_of(index)
        return [self._best(row, steps.get(row.step, ())) for row in rows]

    def _best(self, row: Row, modes: Sequence[Mode]) -> Entry:
        """Several modes on one machine may differ in their needs and times."""
        entries = [self._entry(row, mode) for mode in modes if mode.machine == row.machine]
        if entries[1:] and self._instance.has_ties:
            return min(entries, key=lambda entry: tuple(self._doubts(entry)))
        return entries[0] if entries else (row, *NO_MODE)

    def _entry(self, row: Row, mode: Mode) -> Entry:
        duration: int | Fraction = mode.duration
        pieces = Fraction(str(row.pieces_done)) if row.is_rest else 0
        if mode.work and mode.work.done < pieces < mode.work.quantity:
            duration = duration_after(self._instance, mode, pieces)
            mode = mode._replace(work=mode.work._replace(done=pieces))
        machine = self._machine(row.factory, row.machine)
        may_pause = next((each for each in (mode.pause, machine.pause) if each is not None), True)
        needs = (*(mode.needs or ()), *(machine.needs or ())) if duration else ()
        units, strangers = self._listed(row.factory, row.resources if duration else None)
        is_met = not strangers and self._are_met(row.factory, needs, units)
        terms = RowTerms(mode, may_pause, needs, units, strangers, is_met)
        return row, duration, mode.wait, mode.family, terms

    def _doubts(self, entry: Entry) -> Iterator[float]:
        """What speaks against an entry's mode, the gravest first."""
        row, ticks, wait, _, terms = entry
        assert terms
        duration, hours = self._times.length(ticks or 0), self._hours.of(row, terms.units)
        idle = row.end - row.start - hours.between(row.start, row.end) if hours else 0
        end = row.start + idle + duration
        yield not terms.is_met
        yield earlier(row.end, end) or earlier(end, row.end)
        yield bool(idle) and not terms.may_pause
        yield wait

    def _list(self, factory: str, cell: str | None) -> tuple[tuple[Unit, ...], tuple[str, ...]]:
        staff = self._instance.plant.staff(factory)
        places, strangers = staff.listed(cell)
        return tuple(staff.units[place] for place in places), tuple(strangers)

    def _meet(self, factory: str, needs: tuple[str, ...], units: tuple[Unit, ...]) -> bool:
        return are_met(needs, units, self._instance.plant.resources_in(factory))


def _by_machine(route: Route, rows: list[Row]) -> list[Entry]:
    """Where nothing else tells two modes on one machine apart, a schedule means the first."""
    waits, families = route.waits or repeat(0), route.families or repeat(route.job)
    facts = zip(route.durations, waits, families, repeat(None), strict=False)
    keys = zip(route.steps, route.machines, strict=True)
    modes: dict[tuple[Step, str], tuple[int | None, int, str | None, None]]
    modes = dict(reversed([*zip(keys, facts, strict=True)]))
    return [(row, *modes.get((row.step, row.machine), NO_MODE)) for row in rows]
