"""A plant's tables, of which those that the user did not ask for may be given up."""

from collections.abc import Callable, Collection, Set
from typing import TypeVar

from distsched.formats.plant.names import matched
from distsched.formats.plant.rules.attributes import drop_unusable_attributes
from distsched.formats.plant.rules.changeover_matrix import unfolded
from distsched.formats.plant.sources import Sources
from distsched.formats.plant.unmodelled import warn_of_unmodelled_columns
from distsched.formats.problems import warn
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import tabulate
from distsched.model.errors import InputError

Value = TypeVar("Value")


class TableSet:
    """The tables by name. Add to `asked` any whose faults are to be errors, not warnings."""

    def __init__(self, operations: Table, sources: Sources) -> None:
        self.asked = set(sources.asked)
        self._guessed, self._spare, self._twin = sources.guessed, sources.spare, sources.twin
        self.tables = {"operations": operations}
        self.of_resources = [n for n in sources.others if sources.specs[n].name == "resources"]
        """The names of the tables of resources: people and tools may have one each."""
        self._unreadable: dict[str, InputError] = {}
        for name, find in sources.others.items():
            try:
                if (found := find()).header.cells:
                    spec = sources.specs[name]
                    found = unfolded(found, spec) if name in ("changeovers", "transport") else found
                    self.tables[name] = tabulate(found, spec)
            except InputError as error:  # Whether it matters depends on the settings.
                self._unreadable[name] = error
        for table in self.tables.values():
            drop_unusable_attributes(table)
        sources.warn_of_unread()

    def read(self, name: str, read: Callable[[Table], Value], otherwise: Value) -> Value:
        """What `read` makes of a table, if there is one that can be used."""
        try:
            if name in self._unreadable:
                raise self._unreadable.pop(name)
            return read(self.tables[name]) if name in self.tables else otherwise
        except InputError as error:
            if name in self.asked and name not in self._guessed | self._spare:
                raise
            self.tables.pop(name, None)
            warn(f"{str(error).splitlines()[0]} Until then, the plan leaves out the {name}.")
            return otherwise

    def resources(self) -> list[Table]:
        """The tables of resources that are in use."""
        return [self.tables[name] for name in self.of_resources if name in self.tables]

    def part_resources(self, machines: Collection[str]) -> None:
        """Share out the rows of a table of resources: those that name a machine are machines.

        A row with no name is for all machines, or in a plant with needs, goes on with that above.
        """
        people, twin = self.tables.get("resources"), self.tables.get(self._twin or "")
        if people and twin:
            for column in twin.repeats("needs"):
                if twin.headers[column] in map(people.headers.get, people.repeats("skills")):
                    twin.drop_column(column)
            view = people.apart()
            if any(table.repeats("needs") for table in self.tables.values()):
                people.columns["resource"] = [*view.names("resource", fill=True)]
            named = matched(view, "resource", machines, None)
            rows = {r for r, n in zip(people.rows, named, strict=True) if n and n not in machines}
            shares = {"resources": rows, str(self._twin): set(twin.rows) - rows}
            _forget_used(people, twin, rows)
            _forget_used(twin, people, shares[str(self._twin)])
            for name, kept in shares.items():
                table = self.tables[name]
                table.keep_rows_but({at for at, row in enumerate(table.rows) if row not in kept})
                if not table.rows:
                    del self.tables[name]
        elif twin:
            self._unreadable.pop("resources", None)
        elif self._twin:
            self._unreadable.pop(self._twin, None)

    def leave_out(self, name: str, reason: str) -> None:
        """Do without a table that would change nothing, and say why."""
        if table := self.tables.pop(name, None):
            warn(f"{table.name} is not used, since {reason}")
            warn_of_unmodelled_columns(table)

    def warn_of_columns(self) -> None:
        """Name the columns that were guessed, and those that have no part in the plan."""
        for table in self.tables.values():
            table.warn_of_guesses()
            table.warn_of_unused(but=warn_of_unmodelled_columns(table))

    def warn_of_guesses(self) -> None:
        """Name each table that is in use, and known only by a rare title."""
        for name, table in self.tables.items():
            if name in self._guessed:
                kind = table.spec.name
                warn(f"{table.name} is read as the {kind}. --table {kind}=none leaves it out.")


def _forget_used(table: Table, other: Table, rows: Set[int]) -> None:
    """Of two readings of one sheet, `table` gets these rows. It has no need to name as unused a
    column that the other reads, and that those rows leave blank."""
    for column, header in other.headers.items():
        cells = zip(other.rows, other.cells(column), strict=True)
        if not any(cell != "" and row in rows for row, cell in cells):
            table.unused.pop(header, None)
