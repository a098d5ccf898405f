"""Leaving out work that is done or cancelled."""

from collections.abc import Sequence

from distsched.formats.plant.jobs.columns import Columns
from distsched.formats.plant.jobs.steps import RouteKey
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.input.jobs import Step


def read_statuses(columns: Columns) -> list[str | None]:
    """Each row's is "done", "cancelled" or None. Any other word means that it is to be planned."""
    words = columns.each("status", columns.names)
    meanings = {word: _meaning(word) for word in set(words) if word}
    if unknown := [w for w in dict.fromkeys(words) if w and not meanings[w] and not _is_open(w)]:
        warn(
            f"{columns.table.name}: rows with the status {', '.join(map(quoted, unknown[:SHOWN]))}"
            f"{' …' * (len(unknown) > SHOWN)} are planned, since that is no known word for done or "
            'cancelled. To leave one out, write "done" or "cancelled".'
        )
    return [meanings.get(word or "") for word in words]


def drop_ended(table: Table, statuses: Sequence[str | None], others: Sequence[int] = ()) -> None:
    """`others` are rows that done work has made needless."""
    ended = [index for index, status in enumerate(statuses) if status]
    if ended:
        counts = [f"{n:,} {s}" for s in ("done", "cancelled") if (n := statuses.count(s))]
        table.note_rows([table.rows[i] for i in ended], f"by status ({' and '.join(counts)})")
    if others:
        rows = [table.rows[index] for index in others]
        table.note_rows(rows, "since a done step has settled the job's factory or machine")
    table.keep_rows_but({*ended, *others})


def drop_ended_work(
    columns: Columns, keys: Sequence[RouteKey], steps: Sequence[Step]
) -> list[bool]:
    """From the operations. Says of each row whether it is kept, or nothing if all are."""
    table, numbers = columns.table, columns.table.rows
    statuses = read_statuses(columns)
    if not any(statuses):
        return []

    def checked() -> list[int]:
        needless = _needless_rows(columns, statuses, keys, steps)
        if statuses.count(None) == len(needless):
            table.problems.fail(
                numbers[0], "by status, nothing is left to plan. Add an order that is still open."
            )
        return needless

    if (needless := columns.attempt("status", checked, None)) is None:
        return []
    _warn_of_order_statuses(columns, statuses, keys)
    drop_ended(table, statuses, needless)
    return list(map(set(table.rows).__contains__, numbers))


def _warn_of_order_statuses(
    columns: Columns, statuses: Sequence[str | None], keys: Sequence[RouteKey]
) -> None:
    """A report may give the whole order's status, on its first row only."""
    table, cells = columns.table, columns.table.cells("status")
    later = [index for index in range(1, len(keys)) if keys[index][0] == keys[index - 1][0]]
    if any(cells[index] != "" for index in later):
        return
    names_open_work = any(c != "" and not s for c, s in zip(cells, statuses, strict=True))
    for first in (index - 1 for index in later):
        if statuses[first] == "cancelled" or (statuses[first] and names_open_work):
            warn(
                f"{table.name}, row {table.rows[first]}: {quoted(cells[first])} holds for that row "
                f"alone, so the rest of {columns.owner(first)} is planned. If it is the whole "
                "job's status, repeat it on each row."
            )
            return


def _needless_rows(
    columns: Columns,
    statuses: Sequence[str | None],
    keys: Sequence[RouteKey],
    steps: Sequence[Step],
) -> list[int]:
    """A begun job's routes in other factories, and the other machines of a step that is done."""
    begun: dict[str, str] = {}
    done = set()
    for index in (index for index, status in enumerate(statuses) if status == "done"):
        job, factory = keys[index]
        done.add((job, steps[index]))
        if begun.setdefault(job, factory) != factory:
            columns.table.fault(
                index,
                f"{columns.owner(index)} has done steps in both {quoted(begun[job])} and "
                f"{quoted(factory)}. A job is made in one factory, so correct one status.",
            )
    is_choice = columns.settings.same_step == "choice"
    return [
        index
        for index, (job, factory) in enumerate(keys if begun else ())
        if not statuses[index]
        and (begun.get(job, factory) != factory or (is_choice and (job, steps[index]) in done))
    ]


def _is_open(text: str) -> bool:
    """Whether a status is a known word for work that is still to do, and that nothing holds up."""
    codes = {meaning("status_codes", code) for code in text.split()}
    return meaning("labels", text) == "open" or ("REL" in codes and "LKD" not in codes)


def _meaning(text: str) -> str | None:
    codes = {meaning("status_codes", code) for code in text.split()}
    coded = "done" if "CNF" in codes else "cancelled" if "DLFL" in codes else None
    return meaning("statuses", text) or coded
