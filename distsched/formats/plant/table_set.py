"""A plant's tables, of which those that the user did not ask for may be given up."""

from collections.abc import Callable
from typing import TypeVar

from distsched.formats.plant.rules.changeover_matrix import unfolded
from distsched.formats.plant.sources import Sources
from distsched.formats.problems import warn
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import tabulate
from distsched.model.errors import InputError

Value = TypeVar("Value")


class TableSet:
    """The tables by name. Add to `asked` any whose faults are to be errors, not warnings."""

    def __init__(self, operations: Table, sources: Sources) -> None:
        self.asked = set(sources.asked)
        self._guessed = sources.guessed
        self.tables = {"operations": operations}
        self._unreadable: dict[str, InputError] = {}
        for name, find in sources.others.items():
            try:
                if (found := find()).header.cells:
                    spec = sources.specs[name]
                    found = unfolded(found, spec) if name == "changeovers" else found
                    self.tables[name] = tabulate(found, spec)
            except InputError as error:  # Whether it matters depends on the settings.
                self._unreadable[name] = error
        sources.warn_of_unread()

    def read(self, name: str, read: Callable[[Table], Value], otherwise: Value) -> Value:
        """What `read` makes of a table, if there is one that can be used."""
        try:
            if name in self._unreadable:
                raise self._unreadable.pop(name)
            return read(self.tables[name]) if name in self.tables else otherwise
        except InputError as error:
            if name in self.asked and name not in self._guessed:
                raise
            self.tables.pop(name, None)
            warn(f"{str(error).splitlines()[0]} Until then, the plan leaves out the {name}.")
            return otherwise

    def warn_of_guesses(self) -> None:
        """Name each table that is in use, and known only by a rare title."""
        for name, table in self.tables.items():
            if name in self._guessed:
                warn(f"{table.name} is read as the {name}. --table {name}=none leaves it out.")
