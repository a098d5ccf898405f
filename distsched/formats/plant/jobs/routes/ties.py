"""What ties a row to more than its machine: `after`, `needs`, `pause` and `send ahead`."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.routes.after import Network
from distsched.formats.plant.jobs.routes.rows import OperationRow, RowTies
from distsched.formats.plant.jobs.routes.steps import RouteKey, per_step
from distsched.formats.plant.rules.needs import NeedReader, read_pauses
from distsched.formats.problems import warn
from distsched.formats.tables.numerals import Number
from distsched.model.input.jobs import Step
from distsched.model.input.precedence import following
from distsched.model.phrases import counted, plain


def read_ties(
    columns: Columns,
    keys: Sequence[RouteKey],
    steps: Sequence[Step],
    networks: Mapping[RouteKey, Network],
    needs: NeedReader,
) -> Sequence[RowTies]:
    table = columns.table
    if not (networks or any(map(table.has, ("pause", "send ahead", *table.repeats("needs"))))):
        return [RowTies()] * len(steps)
    after = (networks[k][s] if k in networks else None for k, s in zip(keys, steps, strict=True))

    def pieces(column: str) -> list[Number | None]:
        return [amount or None for amount in columns.amounts(column)]

    aheads = per_step(columns, "send ahead", pieces, keys, steps)
    return list(map(cache(RowTies), after, needs.read(table), read_pauses(table), aheads))


def warn_of_idle_overlap(columns: Columns, rows: Sequence[OperationRow]) -> None:
    """Warn of the first step that would send pieces ahead, but has no time for a piece."""
    table = columns.table
    for index, row in enumerate(rows if table.has("send ahead") else ()):
        if row.ties.ahead and not row.counts_pieces:
            warn(
                f"{table.name}, row {table.rows[index]}: step {plain(row.step)} of "
                f"{columns.owner(index)} has no piece time, so it sends nothing ahead."
            )
            return


def warn_of_unreceived_pieces(
    columns: Columns, rows: Sequence[OperationRow], routes: Iterable[Sequence[int]]
) -> None:
    """Count the steps that send pieces ahead, though no step after them can begin on some.

    `routes` has the indices of each route's rows, by rising step.
    """
    table, idle = columns.table, dict[tuple[str, Step], int]()
    for route in routes if table.has("send ahead") else ():
        before = following({rows[at].step: rows[at].ties.after for at in route})
        timed = {at: rows[at] for at in route if rows[at].counts_pieces}
        followed = {step for row in timed.values() for step in before[row.step]}
        for at, row in timed.items():
            if row.ties.ahead and row.step not in followed:
                idle.setdefault((columns.owner(at), row.step), at)
    if idle:
        (owner, step), at = next(iter(idle.items()))
        warn(
            f'{table.name}, row {table.rows[at]}: "send ahead" has no effect on '
            f"{counted(len(idle), 'step')} that no step with a piece time follows"
            f"{', such as' if len(idle) > 1 else ':'} step {plain(step)} of {owner}. "
            "It belongs on the earlier of two steps that have one."
        )
