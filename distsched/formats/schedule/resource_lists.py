"""Work lists for people and tools. They are copies of the stations', and are not read back."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from distsched.formats.files.excel.page import MOST_BREAKS, Form, Page, Value
from distsched.model.input.instance import Instance
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import BOOKINGS

UNIT_HEADER = "person or tool"
"""The first header of such a list, by which the reader knows it."""
HELP = "A copy, which is not read back. Make changes and bookings in the factory's own sheet."
LEFT_OUT = ("factory", "pin", *BOOKINGS, "changeover", "changeover start", "changeover families")


def resource_list(instance: Instance, stations: Page) -> Iterator[Page]:
    """From a factory's work list, the rows that hold units, if any do: unit by unit, with a
    printed page for each unit and day. Work that is done is left out."""
    factory, cells, ways = stations.title, stations.columns, RowModes(instance)
    done, starts = set(stations.hidden), cells["start"]
    entries = sorted(
        (unit, starts[row], row)
        for row, cell in enumerate(cells.get("resources", ()))
        if row not in done
        for unit in ways.listed(factory, cell)
    )
    if not entries or not stations.form:
        return
    names, hidden = instance.plant.staff(factory).names, stations.form.hidden_columns
    columns: dict[str, list[Value]] = {UNIT_HEADER: [names[unit] for unit, _, _ in entries]}
    for name in (name for name in cells if name not in LEFT_OUT and name not in hidden):
        columns[name] = [cells[name][row] for _, _, row in entries]
    units = [unit for unit, _, _ in entries]
    days = _turns([(u, t.date() if isinstance(t, datetime) else None) for u, t, _ in entries])
    breaks = days if len(days) <= MOST_BREAKS else _turns(units)
    title = "People and tools" + f", {factory}" * (len(instance.factories) > 1)
    yield Page(title, columns, breaks, HELP, form=Form(stations.form.header, {}))


def _turns(keys: Sequence[object]) -> list[int]:
    return [at for at in range(1, len(keys)) if keys[at] != keys[at - 1]]
