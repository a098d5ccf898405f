"""The table of settings, and the options that take their place."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime, tzinfo
from itertools import chain
from typing import Any, NamedTuple

from distsched.formats.files.sheet import Cell, as_text, cell
from distsched.formats.plant.names import nearest
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import ORDERS, CellError, read_date, shown_order
from distsched.formats.tables.lengths import SECONDS
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.formats.tables.zones import read_zone
from distsched.model.clock import Clock
from distsched.model.errors import InputError
from distsched.model.objective import OBJECTIVES, THENS

SETTINGS = Spec("settings", required=("setting", "value"))
DATE_COLUMNS = (
    *("release", "due", "from", "to", "days"),
    *("date", "end date", "valid from", "valid to"),
)
YEARS = range(1970, 3000)


class PlanSettings(NamedTuple):
    """The plan's settings, from their table and the options. One that is not set is None."""

    start: datetime | None = None
    time_zone: tzinfo | None = None
    unit: str | None = None
    objective: str | None = None
    then: str | None = None
    same_step: str | None = None
    dates: str | None = None
    """The order of day and month, as it is set or as the input's dates show it."""

    def clock(self, factories: Mapping[str, tzinfo | None]) -> Clock | None:
        """A dated plan's clock, or None. With no other zone, the start's offset serves as one."""
        if self.start is None:
            return None
        zones = {name: zone for name, zone in factories.items() if zone}
        zone = self.time_zone or next(iter(zones.values()), self.start.tzinfo)
        return Clock(self.start, zone, zones)


class Stated(NamedTuple):
    """A setting's value as the user gave it."""

    value: Any
    where: str
    """The start of a message about it."""


def read_settings(
    table: Table | None, options: Mapping[str, object], others: Iterable[Table] = ()
) -> PlanSettings:
    """Read the table of settings, if any. An entry of `options` that is not None wins over it.

    The `others` are the input's other tables, whose dates may show the order of day and month.
    """
    stated = _stated(table) if table else {}
    for name in PlanSettings._fields:
        if (value := options.get(name)) is not None:
            stated[name] = Stated(value, f"--{name.replace('_', '-')}")

    def setting(name: str, read: Callable[[Any], Any]) -> Any:
        if name not in stated:
            return None
        try:
            return read(stated[name].value)
        except CellError as error:
            value, where = stated[name]
            raise InputError(f"{where} {quoted(value)} {error}") from None

    start = [cell(stated["start"].value)] if "start" in stated else []
    order = setting("dates", _one_of(ORDERS, "dates")) or shown_order(chain(start, _dates(others)))
    return PlanSettings(
        start=setting("start", lambda value: _start(value, order)),
        time_zone=setting("time_zone", _zone),
        unit=setting("unit", _one_of(SECONDS, "units", "values")),
        objective=setting("objective", _one_of(OBJECTIVES, "objective")),
        then=setting("then", _one_of(THENS, "then")),
        same_step=setting("same_step", _one_of(("choice", "in-order"), "same_step")),
        dates=order,
    )


def _stated(table: Table) -> dict[str, Stated]:
    stated: dict[str, Stated] = {}
    rows = zip(table.rows, table.names("setting"), table.cells("value"), strict=True)
    for row, typed, value in rows:
        name, where = meaning("settings", typed, "settings"), f"{table.name}, row {row}:"
        if typed and not name:
            known = [field.replace("_", " ") for field in PlanSettings._fields]
            warn(f"{where} {quoted(typed)} is not a setting.{nearest(typed, known)}")
        elif name and value != "":
            first = stated.setdefault(name, Stated(value, f"{where} {typed}")).value
            if first != value:
                both = f"{quoted(first)} and to {quoted(value)}"
                table.problems.add(row, f"{typed} is set both to {both}. Keep one row.")
    table.problems.check()
    return stated


def _dates(tables: Iterable[Table]) -> Iterator[Cell]:
    for table in tables:
        if table.spec.name != "changeovers":
            yield from chain(*(table.columns.get(column, ()) for column in DATE_COLUMNS))


def _start(value: object, order: str | None) -> datetime:
    start = value if isinstance(value, datetime) else read_date(cell(value), order)[0]
    if start.year not in YEARS:
        raise CellError(f"is out of range. Give a date from {YEARS[0]} to {YEARS[-1]}.")
    return start


def _zone(value: object) -> tzinfo:
    return value if isinstance(value, tzinfo) else read_zone(as_text(cell(value)))


def _one_of(choices: Iterable[str], kind: str, file: str = "settings") -> Callable[[object], str]:
    def read(value: object) -> str:
        if found := meaning(kind, str(value), file):
            return found
        *others, last = choices
        raise CellError(f"is not known. Give {', '.join(others)} or {last}.")

    return read
