"""Taking work that is done or cancelled out of the tables, and noting the steps that are done."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from distsched.formats.files.sheet import as_text
from distsched.formats.plant.jobs.cells.columns import WAITS, Columns
from distsched.formats.plant.jobs.routes.rows import DoneRow
from distsched.formats.plant.jobs.routes.steps import RouteKey
from distsched.formats.plant.rules.attributes import read_attribute_values
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.lengths import read_lengths
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import meaning
from distsched.model.errors import InputError
from distsched.model.input.jobs import Step


def read_statuses(columns: Columns) -> list[str | None]:
    """Each row's status: "done", "cancelled" or None, which any other word means."""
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
    """Drop the rows that have a status, and `others`, which done work has made needless."""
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
) -> tuple[list[bool], dict[RouteKey, list[DoneRow]]]:
    """Drop ended operations. Gives whether each row is kept, or an empty list if all are, and
    each route's done steps."""
    table = columns.table
    statuses = read_statuses(columns)
    if not any(statuses):
        return [], {}

    def checked() -> list[int]:
        needless = _needless_rows(columns, statuses, keys, steps)
        if statuses.count(None) == len(needless):
            table.fail(0, "by status, nothing is left to plan. Add an order that is still open.")
        return needless

    if (needless := columns.attempt("status", checked, None)) is None:
        return [], {}
    done = _done_rows(columns, statuses, keys, steps)
    _warn_of_order_statuses(columns, statuses, keys)
    drop_ended(table, statuses, needless)
    dropped = set(needless)
    return [not status and index not in dropped for index, status in enumerate(statuses)], done


def finished_routes(
    keys: Sequence[RouteKey], steps: Sequence[Step], done: Mapping[RouteKey, Sequence[DoneRow]]
) -> list[RouteKey]:
    """The routes whose steps are all done. `keys` and `steps` are those of all rows."""
    over = {(key, row.step) for key, own in done.items() for row in own}
    rows = zip(keys, steps, strict=True) if over else ()
    unfinished = {key for key, step in rows if (key, step) not in over}
    return [key for key in done if key not in unfinished]


def _done_rows(
    columns: Columns,
    statuses: Sequence[str | None],
    keys: Sequence[RouteKey],
    steps: Sequence[Step],
) -> dict[RouteKey, list[DoneRow]]:
    """Read from a copy of the table, so that a done row sets no unit and causes no error."""
    table = replace(columns.table, times={})
    indices = [index for index, status in enumerate(statuses) if status == "done"]
    try:
        marks = {c: replace(columns, table=table).mark(c) for c in WAITS if table.has(c)}
        table.keep_rows_but(set(range(len(keys))).difference(indices))
        waits = [read_lengths(table, column, mark) for column, mark in marks.items()]
        table.problems.check()
    except InputError as error:
        warn(f"{str(error).splitlines()[0]} Until then, no wait follows a step that is done.")
        waits = []
    done: dict[RouteKey, list[DoneRow]] = {}
    machines, families = map(columns.table.cells, ("machine", "family"))
    values = read_attribute_values(columns.table)
    for index, *own in sorted(zip(indices, *waits, strict=True), key=lambda row: steps[row[0]]):
        machine, family = as_text(machines[index]), as_text(families[index])
        row = DoneRow(steps[index], machine, family, own, values[index])
        done.setdefault(keys[index], []).append(row)
    return done


def _warn_of_order_statuses(
    columns: Columns, statuses: Sequence[str | None], keys: Sequence[RouteKey]
) -> None:
    """Warn where a report seems to give a whole order's status on its first row only."""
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
    """The rows of a begun job's routes in other factories, and of a done step's other machines."""
    table, done = columns.table, set()
    places: dict[tuple[str, int], dict[str, int]] = {}  # An order's own row holds in several.
    for index in (index for index, status in enumerate(statuses) if status == "done"):
        job, factory = keys[index]
        done.add((job, steps[index]))
        places.setdefault((job, table.rows[index]), {})[factory] = index
    begun: dict[str, set[str]] = {}
    for (job, _), own in places.items():
        if common := begun.get(job, set(own)) & own.keys():
            begun[job] = common
            continue
        factory, index = min(own.items())
        table.fault(
            index,
            f"{columns.owner(index)} has done steps in both {quoted(min(begun[job]))} and "
            f"{quoted(factory)}. A job is made in one factory, so correct one status.",
        )
    is_choice = columns.settings.same_step == "choice"
    return [
        index
        for index, (job, factory) in enumerate(keys if begun else ())
        if not statuses[index]
        and (
            factory not in begun.get(job, [factory]) or (is_choice and (job, steps[index]) in done)
        )
    ]


def _is_open(text: str) -> bool:
    """Whether a status is a known word for work that is still to do, and that nothing holds up."""
    codes = {meaning("status_codes", code) for code in text.split()}
    return meaning("labels", text) == "open" or ("REL" in codes and "LKD" not in codes)


def _meaning(text: str) -> str | None:
    codes = {meaning("status_codes", code) for code in text.split()}
    coded = "done" if "CNF" in codes else "cancelled" if "DLFL" in codes else None
    return meaning("statuses", text) or coded
