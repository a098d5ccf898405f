"""Undoing what a spreadsheet does to the names in a schedule: 007 comes back as 7."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from distsched.formats.files.excel.page import CELL_LENGTH
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.numerals import Number, is_clock, number
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Row


def restore_names(name: str, rows: list[Row], instance: Instance) -> list[Row]:
    """Give rows the instance's spelling wherever only one fits. The checker names the rest."""
    jobs = _meanings({row.job for row in rows}, instance.jobs)
    machines = _meanings({row.machine for row in rows}, instance.machines)
    known = instance.factories if instance.factories_known else ()
    factories = _meanings({row.factory for row in rows}, known)
    if not (jobs or machines or factories):
        return rows

    def restore(row: Row) -> Row:
        places = factories.get(row.factory, [])
        factory = places[0] if len(places) == 1 else row.factory
        names, spellings = jobs.get(row.job, [row.job]), machines.get(row.machine, [row.machine])
        options = {
            (job, mode.machine): mode.duration
            for job in names
            for mode in reversed(instance.steps_in(job, factory).get(row.step, []))
            if mode.machine in spellings
        }
        if len(options) > 1:  # Both 007 and 7 are jobs: which has this operation?
            ticks = round((row.end - row.start) * instance.scale)
            options = {key: duration for key, duration in options.items() if duration == ticks}
        if len(options) == 1:
            [(job, machine)] = options
            return row._replace(job=job, factory=factory, machine=machine)
        return row._replace(job=names[0] if len(names) == 1 else row.job, factory=factory)

    restored = list(map(restore, rows))
    changes = {
        f"{quoted(old)} as {quoted(new)}": None
        for old, new in dict.fromkeys(
            pair
            for before, after in zip(rows, restored, strict=True)
            for pair in zip(before, after, strict=True)
            if pair[0] != pair[1]
        )
    }
    if changes:
        shown = ", ".join(list(changes)[:SHOWN]) + " …" * (len(changes) > SHOWN)
        warn(f"{name}: some names were read as the input spells them: {shown}.")
    return restored


def restore_units(rows: list[Row], instance: Instance) -> list[Row]:
    """Give people and tools the instance's spelling, where only one of the factory's fits."""

    @cache
    def restore(factory: str, cell: str) -> str:
        staff = instance.plant.staff(factory)
        (units, unknown), alike = staff.listed(cell), _by_likeness(staff.names)
        options = [alike.get(_likeness(name), []) for name in unknown]
        if not unknown or any(len(own) != 1 for own in options):
            return cell
        return ", ".join([*(staff.names[unit] for unit in units), *(own[0] for own in options)])

    return [
        row._replace(resources=restore(row.factory, row.resources)) if row.resources else row
        for row in rows
    ]


def _meanings(written: set[str], known: Sequence[str]) -> dict[str, list[str]]:
    """For each written name that may have been changed, the known names that it could be.

    A name that is known stands for itself, and for look-alikes that are nowhere in the file.
    """
    names = set(known)
    if written == names:
        return {}
    alike = _by_likeness(known)
    found = {}
    for name in written:
        options = alike.get(_likeness(name), [])[:SHOWN]
        if name in names:
            changed = [other for other in options if other not in written and _is_numeral(other)]
            options = [name, *changed]
        if options and options != [name]:
            found[name] = options
    return found


def _by_likeness(names: Iterable[str]) -> dict[str | Number, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[_likeness(name)].append(name)
    return groups


def _is_numeral(name: str) -> bool:
    return not isinstance(_likeness(name), str)


def _likeness(name: str) -> str | Number:
    """What remains of a name when a spreadsheet has taken it for a number or a truth value.

    A workbook also cuts a very long name, and one from version 1 has not escaped _x1200_.
    """
    if "_x" in name:
        from distsched.formats.files.excel.cells import unescaped  # openpyxl loads slowly

        name = unescaped(name)
    bare = name[: CELL_LENGTH // 2].strip().lstrip("'")
    value = None if is_clock(bare) else number(bare.replace(",", "."), ".")
    return bare.casefold() if value is None else value
