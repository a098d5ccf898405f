"""The table of factories: which there are, and in which time zones."""

from datetime import tzinfo

from distsched.formats.problems import quoted, warn
from distsched.formats.tables.dates import CellError
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.table import Table
from distsched.formats.tables.zones import read_zone
from distsched.model.phrases import listing

FACTORIES = Spec("factories", required=("factory",), optional=("time zone",))


def read_factories(table: Table) -> dict[str, tzinfo | None]:
    """Each factory's time zone, if it has one, in the order of the table."""
    zones: dict[str, tzinfo | None] = {}
    rows: dict[str, int] = {}
    pairs = zip(table.names("factory"), table.names("time zone", required=False), strict=True)
    for index, (name, zone) in enumerate(pairs):
        if name and (first := rows.setdefault(name, table.rows[index])) != table.rows[index]:
            table.fault(index, f"factory {quoted(name)} is also in row {first}. Keep one row.")
        try:
            zones[name] = read_zone(zone) if zone else None
        except CellError as error:
            table.problems.fail(table.rows[index], f"time zone {quoted(zone)} {error}")
    table.problems.check()
    if any(zones.values()) and (blank := [name for name, zone in zones.items() if not zone]):
        warn(f"{table.name}: there is no time zone for {listing(blank)}, so the plan's is used.")
    return zones
