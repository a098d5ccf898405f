"""Where a plant's tables are, and which kinds of table there are."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from distsched.formats.files.opening import Content, Readable
from distsched.formats.files.sheet import Sheet
from distsched.formats.options import ReadOptions
from distsched.formats.plant.jobs.bill import COMPONENTS
from distsched.formats.plant.jobs.operations import OPERATIONS
from distsched.formats.plant.jobs.orders import ORDERS
from distsched.formats.plant.rules.changeover_matrix import unfolded
from distsched.formats.plant.rules.changeovers import CHANGEOVERS, attributes_in
from distsched.formats.plant.rules.closures import CLOSURES
from distsched.formats.plant.rules.factories import FACTORIES
from distsched.formats.plant.rules.machines import MACHINES
from distsched.formats.plant.rules.resources import RESOURCES
from distsched.formats.plant.rules.settings import SETTINGS
from distsched.formats.plant.rules.shifts import SHIFTS
from distsched.formats.plant.rules.transport import TRANSPORT
from distsched.formats.plant.titles import GUESS, SPARE_TABLES, TABLES, title_of
from distsched.formats.plant.unmodelled import warn_of_unmodelled_table
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.finding import (
    Found,
    filled,
    find_header,
    find_table,
    named_sheet,
    sheets_of,
)
from distsched.formats.tables.spec import LOOSE, NONE, Spec
from distsched.formats.tables.tabulating import tabulate
from distsched.model.errors import InputError
from distsched.model.phrases import listing

SPECS = (
    *(OPERATIONS, ORDERS, MACHINES, CHANGEOVERS, SHIFTS, CLOSURES, FACTORIES, SETTINGS),
    *(RESOURCES, COMPONENTS, TRANSPORT),
)
MORE_MACHINES = "machines among the resources"


@dataclass
class Sources:
    """Where a plant's tables are. The operations are found at once, and the others on demand."""

    options: ReadOptions
    specs: dict[str, Spec]
    """Each table's spec, with the user's choices of columns."""
    operations: Found = field(init=False)
    content: Content | None = None
    """What holds the operations, unless they were picked from a folder."""
    others: dict[str, Callable[[], Found]] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)
    """The tables that the user surely meant. A workbook's extra sheets may be there by chance."""
    guessed: set[str] = field(default_factory=set)
    """The tables found by a rare title, which may be there by chance even in a folder."""
    spare: set[str] = field(default_factory=lambda: set(SPARE_TABLES))
    """The tables whose faults are never errors."""
    title_of_resources: str = "resources"
    twin: str | None = None
    """The name in `others` under which the table of resources is also read as one of machines."""
    workbooks: dict[str, list[Sheet]] = field(default_factory=dict)
    """The sheets of each workbook that has been opened."""
    taken: set[str] = field(default_factory=set)
    """The names of the sheets that were taken for a table, or that --sheet passed over."""

    def find(self, source: Readable | Content, name: str) -> Found:
        """The table of that name in a file or a frame. A sheet with its title is tried first."""
        spec, wanted = self.specs[name], self.options.sheet
        if not isinstance(source, Content):
            source = Content(source, self.options.encoding, f"the {name}")
        sheets = sheets_of(source, spec)
        if source.is_workbook:
            self.workbooks[source.name] = sheets
        if name != "operations":
            sheets = [sheet for sheet in sheets if title_of(sheet.title).table == name] or sheets
        elif source.is_workbook and wanted is not None:
            for sheet in sheets:
                with suppress(InputError):
                    if not find_header(sheet.lines(), spec).missing:
                        self.taken.add(sheet.name)
            sheets = [named_sheet(source.name, sheets, wanted)]
        found = find_table(source.name, sheets, spec, _likelihood)
        self.taken.add(found.sheet.name)
        return found

    def add_resources(self, title: str, find: Callable[[], Found]) -> None:
        """Take in a further table of resources, as when people and tools have one each."""
        name = f"resources of {quoted(title)}"
        self.others[name], self.specs[name] = find, self.specs["resources"]
        self.guessed.add(name)

    def look_for_attributes(self) -> None:
        """Have the columns that the changeovers name taken from the tables that may hold them."""
        spec = self.specs["changeovers"]
        with suppress(InputError):  # The table's faults are told when it is read.
            found = self.others["changeovers"]() if "changeovers" in self.others else None
            if found and "attribute" in spec.candidates(found.header.cells):
                named = attributes_in(tabulate(unfolded(found, spec), spec))
                attributes = tuple(filter(None, dict.fromkeys(named)))
                for name in self.specs.keys() & {"operations", "orders", "machines", MORE_MACHINES}:
                    self.specs[name] = replace(self.specs[name], attributes=attributes)

    def give_up_extra_times(self) -> list[str]:
        """Leave out the columns and tables of times that nobody asked for, and give their names."""
        spec = self.specs["operations"]
        found = spec.candidates(self.operations.header.cells)
        if "duration" not in found or "operations" in self.asked:
            return []
        unnamed = [c for c in spec.timed if c in found and c not in (*spec.chosen, *spec.required)]
        columns = [
            c for c in unnamed if c in (*spec.lenient, *spec.spare) or found[c][0].rank >= LOOSE
        ]
        self.specs["operations"] = replace(
            spec, chosen={**spec.chosen, **dict.fromkeys(columns, NONE)}
        )
        unasked = [t for t in ("orders", "changeovers") if t in self.others.keys() - self.asked]
        tables = unasked if "job" in found else []
        self.others = {name: find for name, find in self.others.items() if name not in tables}
        return columns + tables

    def warn_of_unread(self) -> None:
        """Name the sheets that hold something and were taken for no table."""
        for name, sheets in self.workbooks.items():
            unread = [s.title for s in sheets if s.name not in self.taken and _is_filled(s)]
            warn_of_unread_tables(name, "sheet", unread)


def _likelihood(sheet: Sheet) -> int:
    """How likely its title makes a sheet to hold the operations. Less is likelier."""
    table, rank = title_of(sheet.title)
    return 1 if rank >= GUESS else 0 if table == "operations" else 2


def _is_filled(sheet: Sheet) -> bool:
    """Whether a sheet holds something. One that cannot be read does, but harms no other."""
    with suppress(InputError):
        return any(filled(sheet.lines()))
    return True


def warn_of_unread_tables(name: str, kind: str, unread: list[str]) -> None:
    """Name the sheets or files of the input `name` that were taken for no table."""
    if unread := [title for title in unread if not warn_of_unmodelled_table(name, kind, title)]:
        subject = f"{kind} {{}} is" if len(unread) == 1 else f"the {kind}s {{}} are"
        warn(
            f"{name}: {subject.format(listing(unread))} not read. Besides the operations, "
            f"tables are found by their names: {', '.join(TABLES[1:])}."
        )
