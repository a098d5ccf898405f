"""Which factories a plan uses: those of --factories, or else of the table of factories."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral

import numpy as np

from distsched.formats.plant.names import nearest, speller
from distsched.formats.plant.table_set import TableSet
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.table import Table
from distsched.model.input.instance import Instance
from distsched.model.input.limits import check_count
from distsched.model.input.routes import ANYWHERE
from distsched.model.phrases import listing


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


def in_plans_factories(
    instance: Instance,
    found: TableSet,
    wanted: int | Sequence[str] | None,
    named: Collection[str],
    listed: Sequence[str],
) -> Instance:
    """The instance in the factories of the option, or else of the table, or of the operations."""
    if wanted is not None:
        return _open_factories(instance, wanted, named)

    def from_table(table: Table) -> Instance | None:
        return _open_factories(instance, listed, table=table) if listed else None

    return found.read("factories", from_table, None) or _in_named_factories(instance)


def _open_factories(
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


def _in_named_factories(instance: Instance) -> Instance:
    """The instance where only its operations say which factories there are, or nothing does."""
    is_sited = instance.variants or any(order.factory for order in instance.orders.values())
    if instance.factories_known:
        return instance.with_factories(instance.factories) if is_sited else instance
    if instance.variants and "1" in instance.variants.factories:
        # The plan's one factory has its own speeds, but a schedule may yet name others.
        alone = instance.with_factories(1).held_in(dict.fromkeys(instance.jobs, "1"))
        routes = alone.routes._replace(factory=np.full_like(alone.routes.job, ANYWHERE))
        return replace(alone, routes=routes, factories_known=False, variants=instance.variants)
    return instance


def warn_of_passed_factories(instance: Instance, orders: Table) -> None:
    """Name the orders that may go to any factory, since their own cannot make them."""
    spell, passed = speller(instance.factories), defaultdict(list)
    for job in instance.jobs:
        if (name := instance.order(job).factory) and not instance.own_factory(job):
            passed[name].append(job)
    names = orders.names("factory", required=False)
    for name, jobs in islice(passed.items(), SHOWN):
        if spell(name):
            why = ". The operations have no route there."
        elif instance.factories_known:
            why = f". The plan has no such factory.{nearest(name, instance.factories)}"
        else:
            why = ", unless a table of factories, --factories or a schedule has it."
        warn(
            f"{orders.name}, row {orders.rows[names.index(name)]}: the factory {quoted(name)} is "
            f"passed over for {listing(jobs, 3)}{why}"
        )
    if len(passed) > SHOWN:
        warn(f"{orders.name}: {len(passed) - SHOWN:,} more factories are passed over.")
