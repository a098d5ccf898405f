"""Which factories a plan uses: those of --factories, or else of the table of factories."""

from collections.abc import Collection, Sequence
from numbers import Integral

from distsched.formats.plant.names import nearest
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.table import Table
from distsched.model.input.instance import Instance, check_count, listing
from distsched.model.input.routes import ANYWHERE


def wanted_factories(
    option: int | Sequence[str] | None, named: Collection[str], listed: Collection[str]
) -> int | Sequence[str] | None:
    """What --factories means: a count or names. A number that names a plant, as 1000, is a name.

    `named` are the factories of the operations, and `listed` those of the table of factories.
    """
    if not isinstance(option, int | Integral):
        return [option] if isinstance(option, str) else option
    count = int(option)
    for name in named or (listed if count > len(listed) else ()):
        if name.lstrip("0") == str(count):
            if count <= len(named):
                warn(f"--factories {count} is read as a name: only factory {quoted(name)} is used.")
            return [name]
    check_count(count)
    return count


def open_factories(
    instance: Instance,
    wanted: int | Sequence[str],
    named: Collection[str] = (),
    table: Table | None = None,
) -> Instance:
    """The instance in the wanted factories, less those of `named` or `table` that have no work."""
    if isinstance(wanted, int):
        return instance.with_factories(wanted)
    used = instance.factories if instance.factories_known else ()
    spellings = {name.casefold() for name in used}
    idle = [str(name) for name in wanted if str(name).casefold() not in spellings]
    if (instance.routes.factory == ANYWHERE).any() or len(idle) == len(wanted):
        idle = []
    idle = [name for name in idle if table or name in named]
    opened = instance.with_factories([name for name in wanted if name not in idle])
    if table and idle:
        warn(f"{table.name}: no job can be made in {listing(idle)}.{nearest(idle[0], used)}")
    if table and (closed := [name for name in used if name not in opened.factories]):
        warn(f"{table.name} does not list {listing(closed)}, so nothing is planned there.")
    return opened
