"""Which station a closure stops: that of its column, or one named as the chart names it."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.names import Names, scopes, speller
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.numerals import number
from distsched.formats.tables.table import Table
from distsched.model.input.plant import Plant
from distsched.model.input.rules import MAX_COUNT
from distsched.model.phrases import counted

NAMED_STATION = re.compile(r"(.{1,200}?) ?# ?([0-9]{1,4})")


class ClosedPlace(NamedTuple):
    """What a row closes. None stands for all."""

    machine: str | None
    factory: str | None
    station: int | None


def closed_places(table: Table, names: Names, plant: Plant) -> list[ClosedPlace]:
    """Each row's place. `plant` holds the table of machines, which says what stations there are."""
    spell = speller(names.workers or ())
    named = [_split(cell, spell) for cell in table.cells("machine")]
    if "station" in table.columns:
        read = partial(_with_column, table, named, spell)
        named = table.attempt("station", read, named) if table.is_spare("station") else read()
    view = table.part("machine", bool)
    view.columns["machine"] = [machine for machine, _ in named]
    own = zip(scopes(view, names), named, strict=True)
    places = [ClosedPlace(*scope, station) for scope, (_, station) in own]
    _warn_of_missing(table, places, names, plant)
    return places


def _split(cell: Cell, spell: Callable[[str], str | None]) -> tuple[Cell, int | None]:
    """A cell's machine and station. "Press #2" is a station unless a machine has that name."""
    match = NAMED_STATION.fullmatch(as_text(cell))
    if match and not spell(match[0]) and spell(match[1]):
        return match[1], int(match[2])
    return cell, None


def _station_number(cell: Cell) -> int | None:
    """A whole number, however it is written, and perhaps after a #. A clock time is none."""
    text = as_text(cell).removeprefix("#").strip().replace(",", ".")
    value = None if ":" in text else number(text, ".")
    return int(value) if value is not None and value == int(value) else None


def _with_column(
    table: Table, named: list[tuple[Cell, int | None]], spell: Callable[[str], str | None]
) -> list[tuple[Cell, int | None]]:
    """Each row's machine and station, from both columns."""
    found = list(named)
    for index, cell in enumerate(table.cells("station")):
        if cell == "":
            continue
        (machine, typed), plain = named[index], _station_number(cell)
        its, station = _split(cell, spell) if plain is None else (machine, plain)
        fault = ""
        if not 1 <= (station or 0) <= MAX_COUNT:
            fault = "is no station's number. Write one such as 2, or a blank for the whole machine."
        elif its == "":
            fault = "has no machine beside it. Name the machine."
        elif typed not in (None, station) or (
            machine != "" and spell(as_text(machine)) != spell(as_text(its))
        ):
            fault = f"does not fit the machine {quoted(table.cells('machine')[index])}. Mend one."
        if fault:
            table.fault(index, f"station {quoted(as_text(cell))} {fault}")
        found[index] = its, station
    return found


def _warn_of_missing(table: Table, places: list[ClosedPlace], names: Names, plant: Plant) -> None:
    """Warn of the first row that closes a station which its machine has in no factory."""
    anywhere = {
        *(names.factories or ("1",)),
        *(rule.factory for rule in plant.machines if rule.factory),
    }
    for place in dict.fromkeys(places):
        if place.machine and place.station is not None:
            own = [place.factory] if place.factory else anywhere
            most = max(plant.machine(factory, place.machine).stations or 0 for factory in own)
            if not 1 <= place.station <= most:
                is_resource = place.machine in names.resources
                kind, part = ("resource", "unit") if is_resource else ("machine", "station")
                has = counted(most, part) if most else f"no numbered {part}s"
                warn(
                    f"{table.name}, row {table.rows[places.index(place)]}: {kind} "
                    f"{quoted(place.machine)} has {has}, so closing {part} {place.station} stops "
                    f"nothing. Correct that, or the {kind}'s count."
                )
                return
