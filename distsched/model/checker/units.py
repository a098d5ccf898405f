"""Whether each row has the people and tools that it needs, and has them to itself."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from distsched.model.checker.times import StatedTimes, earlier
from distsched.model.checker.violation import BEGUN, Entry, RowTerms, Violation, name, turn
from distsched.model.input.resources import Unit
from distsched.model.input.rules import Resource
from distsched.model.phrases import listing
from distsched.model.plan.schedule import Row


def are_met(needs: Sequence[str], units: Sequence[Unit], known: Mapping[str, Resource]) -> bool:
    """Whether each need can have one of these units to itself, with none left over."""
    serving: dict[Unit, str] = {}

    def serve(need: str, untried: set[Unit]) -> bool:
        for unit in units:
            if unit in untried and (need == unit.resource or need in known[unit.resource].skills):
                untried.remove(unit)
                if unit not in serving or serve(serving[unit], untried):
                    serving[unit] = need
                    return True
        return False

    return len(needs) == len(units) and all(serve(need, set(units)) for need in needs)


def check_units(times: StatedTimes, operations: list[Entry]) -> Iterator[Violation]:
    """Begun work is a record: whoever did it is right, but is held until it ends."""
    queues = defaultdict(list)
    for entry in sorted((each for each in operations if each[4]), key=turn):
        row, terms = entry[0], entry[4]
        assert terms
        if not (terms.is_met or row.status in BEGUN):
            yield Violation("wrong resources", _unmet(row, terms))
        for unit in dict.fromkeys(terms.units):
            queues[row.factory, unit].append(row)
    for (factory, unit), rows in queues.items():
        yield from _check_queue(times, factory, unit, rows)


def _unmet(row: Row, terms: RowTerms) -> str:
    if terms.strangers:
        strangers = listing(terms.strangers)
        return f"{name(row)} lists {strangers}, but factory {row.factory} has no such unit."
    needs = [f"{n} x {need}" if n > 1 else need for need, n in Counter(terms.needs).items()]
    return (
        f"{name(row)} has {row.resources or 'no resource'}, "
        f"but on {row.machine} it needs {listing(needs) if needs else 'none'}."
    )


def _check_queue(
    times: StatedTimes, factory: str, unit: Unit, rows: list[Row]
) -> Iterator[Violation]:
    plant = times.instance.plant
    staff, taken = plant.staff(factory), plant.taken.get((factory, unit), 0)
    last, until = None, times.moment(taken)
    for row in rows:
        if last:
            is_excused = last[:2] == row[:2] or (row.status in BEGUN and last.status in BEGUN)
        else:
            is_excused = row.status in BEGUN or not taken
        if earlier(row.start, until) and not is_excused:
            yield Violation(
                "overlap",
                f"{name(row)} starts at {times.when(row.start, factory)} with "
                f"{staff.names[staff.units.index(unit)]} in factory {factory}, but "
                f"{name(last) if last else 'begun work'} holds that resource "
                f"until {times.when(until, factory)}.",
            )
        if row.end > until:
            last, until = row, row.end
