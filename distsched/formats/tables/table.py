"""A sheet's columns under our own names."""

from collections.abc import Callable, Collection, Set
from copy import copy
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple, NoReturn, TypeVar

from distsched.formats.files.sheet import Cell, Unusable, as_text
from distsched.formats.problems import Problems, quoted, warn
from distsched.formats.tables.headers import GUESSED
from distsched.formats.tables.spec import LOOSE, Spec
from distsched.model.errors import InputError

SHOWN_COLUMNS = 40
Value = TypeVar("Value")


class Sample(NamedTuple):
    """A cell that a message can show, and its row's number."""

    row: int
    cell: Cell


@dataclass
class Table:
    """The cells below a header, column by column, and a record of how they were read."""

    name: str
    spec: Spec
    rows: list[int]
    """Each row's number, as the user counts it."""
    columns: dict[str, list[Cell]]
    headers: dict[str, str]
    """The user's header for each column."""
    decimal_point: bool
    units: dict[str, str] = field(default_factory=dict)
    """The unit of time that a column's header, or a row under it, names."""
    times: dict[str, dict[str | None, Sample]] = field(default_factory=dict)
    """For each column that was read as times, its first one in each unit, and in none."""
    ranks: dict[str, float] = field(default_factory=dict)
    """How well each column's header fits, as `Spec.candidates` ranks it."""
    unused: dict[str, str] = field(default_factory=dict)
    """The other headers that have values below them, each with a reason if there is one."""
    carried: dict[int, dict[str, Cell]] = field(default_factory=dict)
    """If the spec `carries` them, each row's filled cells in those columns, by the row's number."""
    left_out: list[str] = field(default_factory=list)
    """Which rows are not read, and why."""
    problems: Problems = field(init=False)

    def __post_init__(self) -> None:
        self.problems = Problems(self.name)

    @property
    def loose(self) -> set[str]:
        """The columns that are known only by a less common word."""
        return {column for column, rank in self.ranks.items() if rank >= LOOSE}

    def is_guessed(self, column: str) -> bool:
        """Whether a column is optional, and known only by one of the guesses in words/."""
        return self.ranks.get(column, 0) >= GUESSED and column not in self.spec.required

    def is_spare(self, column: str) -> bool:
        """Whether a fault only leaves a column out, even if the user asked for this table."""
        kind = _kind(column)
        is_unnamed = kind in self.spec.spare and kind not in self.spec.chosen
        return is_unnamed or self.is_guessed(column)

    def repeats(self, column: str) -> list[str]:
        """The columns that the table has of a kind that is `Spec.repeated`."""
        return [each for each in self.columns if _kind(each) == column]

    def cells(self, column: str) -> list[Cell]:
        """A column's cells, which are all blank if the table lacks it."""
        return self.columns.get(column) or [""] * len(self.rows)

    def has(self, column: str) -> bool:
        """Whether a column is there and holds a value."""
        return any(cell != "" for cell in self.columns.get(column, ()))

    def names(self, column: str, *, required: bool = True, fill: bool = False) -> list[str]:
        """A column as text. With `fill`, a blank takes the value above it."""
        cells = self.cells(column)
        texts = {cell: as_text(cell) for cell in set(cells)}
        names = [texts[cell] for cell in cells]
        is_whole = not any(cell == "" or isinstance(cell, Unusable) for cell in texts)
        for index, cell in enumerate(() if is_whole else cells):
            if isinstance(cell, Unusable):
                self.fault(index, f"the {column} is {cell}. {cell.remedy}")
            elif cell == "" and fill and index:
                names[index] = names[index - 1]
            elif cell == "" and required:
                self.fault(index, f"the {column} is blank. Fill it in, or delete the row.")
        return names

    def values(
        self, column: str, read: Callable[[Cell], Value | None], fault: Callable[[int, Cell], str]
    ) -> list[Value | None]:
        """Each row's value, or None. A filled cell that `read` makes nothing of is a `fault`."""
        cells = self.cells(column)
        found = {cell: read(cell) for cell in set(cells) - {""}}
        if faulty := {cell for cell, value in found.items() if value is None}:
            for index, cell in enumerate(cells):
                if cell in faulty:
                    self.fault(index, fault(index, cell))
        return list(map(found.get, cells))

    def require(self, column: str, remedy: str = "Fill it in, or delete the row.") -> None:
        """Note a fault for each blank in a column."""
        for index, cell in enumerate(self.cells(column)):
            if cell == "":
                self.fault(index, f"the {column} is blank. {remedy}")

    def fault(self, index: int, message: str) -> None:
        """Note a fault in the row at this index. `problems.check` raises them together."""
        self.problems.add(self.rows[index], message)

    def fail(self, index: int, message: str) -> NoReturn:
        """Raise a fault in the row at this index, with those before it."""
        self.problems.fail(self.rows[index], message)

    def attempt(self, column: str, read: Callable[[], Value], otherwise: Value) -> Value:
        """What `read` gives. If it finds a fault, the column is left out with a warning."""
        earlier, self.problems = self.problems, Problems(self.name)
        try:
            found = read()
            self.problems.check()
        except InputError as error:
            fault = str(error).splitlines()[0]
            warn(f"{fault} Until then, column {quoted(self.headers[column])} is left out.")
            self.drop_column(column, "it cannot be read")
            return otherwise
        finally:
            self.problems = earlier
        return found

    def if_usable(self, column: str, read: Callable[[], Value], otherwise: Value) -> Value:
        """What `read` makes of a column, if it is there. A spare one is only an `attempt`."""
        if column not in self.columns:
            return otherwise
        return self.attempt(column, read, otherwise) if self.is_spare(column) else read()

    def apart(self) -> "Table":
        """A view for a trial reading, whose faults do not count against this table."""
        view = copy(self)
        view.problems = Problems(self.name)
        return view

    def part(self, column: str, is_kept: Callable[[Cell], bool]) -> "Table":
        """A view with only some of a column's cells, the rest blank. Its faults count here."""
        kept = {cell: cell for cell in set(self.cells(column)) if is_kept(cell)}
        view = copy(self)
        view.columns = self.columns | {column: [kept.get(c, "") for c in self.cells(column)]}
        return view

    def rename(self, column: str, other: str) -> None:
        """Take a column for another of ours."""
        self.columns[other] = self.columns.pop(column)
        self.headers[other] = self.headers.pop(column)

    def drop_column(self, column: str, reason: str = "") -> None:
        if self.has(column):
            self.unused[self.headers[column]] = reason
        for record in (self.columns, self.headers, self.units, self.times):
            record.pop(column, None)

    def drop_rows(self, indices: Collection[int], reason: str) -> None:
        """Leave rows out, and say so."""
        if indices:
            self.note_rows([self.rows[index] for index in sorted(indices)], reason)
            self.keep_rows_but(set(indices))

    def keep_rows_but(self, dropped: Set[int]) -> None:
        kept = [index not in dropped for index in range(len(self.rows))]
        self.rows = list(compress(self.rows, kept))
        self.columns = {name: list(compress(cells, kept)) for name, cells in self.columns.items()}

    def note_rows(self, rows: list[int], reason: str) -> None:
        where = f"row {rows[0]}" if len(rows) == 1 else f"{len(rows):,} rows from row {rows[0]} on"
        self.left_out.append(f"{where}: left out, {reason}.")
        warn(f"{self.name}, {self.left_out[-1]}")

    def warn_of_guesses(self) -> None:
        """Name each column that is known only by a guess, and that the table could do without."""
        for column, header in self.headers.items():
            has_stand_in = not self.headers.keys().isdisjoint(self.spec.stand_ins.get(column, ()))
            if self.is_guessed(column) or (has_stand_in and self.ranks.get(column, 0) >= GUESSED):
                warn(f"{self.name}: column {quoted(header)} is read as the {_kind(column)}.")

    def warn_of_unused(self, but: Collection[str] = ()) -> None:
        """Name every column that holds values and has no part in the plan."""
        unused = {header: why for header, why in self.unused.items() if header not in but}
        if not unused:
            return
        named = [quoted(header) + f" ({why})" * bool(why) for header, why in unused.items()]
        more = f" and {len(named) - SHOWN_COLUMNS:,} more" * (len(named) > SHOWN_COLUMNS)
        subject = "column {} is" if len(named) == 1 else "the columns {} are"
        shown = " Such columns are carried to the Orders sheet and the report." * bool(self.carried)
        subject = subject.format(", ".join(named[:SHOWN_COLUMNS]) + more)
        warn(f"{self.name}: {subject} not used.{shown}")


def _kind(column: str) -> str:
    """A column's name, without the number of a repeated one."""
    return column.rstrip(" 0123456789")
