"""Work lists for people and tools. They are copies of the stations', and are not read back."""

from collections.abc import Iterator, Sequence

from distsched.formats.files.excel.page import MOST_BREAKS, Form, Page, Value
from distsched.model.input.instance import Instance, Time
from distsched.model.plan.row_modes import RowModes
from distsched.model.plan.schedule import BOOKINGS, FORMER_WORK, REPLANNED_AT, Row
from distsched.model.result import Result

UNIT_HEADER = "person or tool"
"""The first header of such a list, by which the reader knows it."""
HELP = "A copy, which is not read back. Make changes and bookings in the factory's own sheet."
LEFT_OUT = (
    *("factory", "pin", *BOOKINGS, REPLANNED_AT, FORMER_WORK),
    *("changeover", "changeover start", "changeover families"),
)


def resource_lists(result: Result, lists: Sequence[Page]) -> Iterator[Page]:
    """From each factory's work list, the rows that hold units, if any do: unit by unit, with a
    printed page for each unit and day. Work that is done is left out."""
    instance, modes = result.instance, RowModes(result.instance)
    rows = result.schedule.rows() if instance.plant.resources else ()
    open_work: dict[object, Row] = {row[:2]: row for row in rows if row.status != "done"}
    for stations in lists if open_work else ():
        keys = zip(stations.columns["job"], stations.columns["step"], strict=True)
        entries = sorted(
            (unit, row.start, place)
            for place, key in enumerate(keys)
            if (row := open_work.get(key))
            for unit in modes.listed(row.factory, row.resources)
        )
        if entries:
            yield _page(instance, stations, *zip(*entries, strict=True))


def _page(
    instance: Instance,
    stations: Page,
    units: Sequence[int],
    starts: Sequence[Time],
    places: Sequence[int],
) -> Page:
    """A row for each unit, with the start and the cells of that place in a factory's work list."""
    factory, clock = stations.title, instance.clock
    names = instance.plant.staff(factory).names
    columns: dict[str, list[Value]] = {UNIT_HEADER: [names[unit] for unit in units]}
    for name, cells in stations.columns.items():
        if name not in LEFT_OUT:
            columns[name] = [cells[place] for place in places]
    days = (clock and clock.moment(int(instance.ticks(t)), factory).date() for t in starts)
    breaks = _turns(list(zip(units, days, strict=True)))
    title = "People and tools" + f", {factory}" * (len(instance.factories) > 1)
    form = stations.form and Form(stations.form.header, {})
    return Page(
        title, columns, breaks if len(breaks) <= MOST_BREAKS else _turns(units), HELP, form=form
    )


def _turns(keys: Sequence[object]) -> list[int]:
    return [at for at in range(1, len(keys)) if keys[at] != keys[at - 1]]
