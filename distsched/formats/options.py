"""What the user may say about how to read an input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo

from distsched.formats.files.opening import Readable
from distsched.formats.problems import quoted
from distsched.formats.tables.numerals import MARKS
from distsched.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `distsched.read`, which describes them."""

    factories: int | Sequence[str] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    instance: str | None = None
    layout: str | None = None
    tables: Mapping[str, Readable] = field(default_factory=dict)
    start: str | date | None = None
    time_zone: str | tzinfo | None = None
    unit: str | None = None
    objective: str | None = None
    then: str | None = None
    same_step: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.layout not in (None, "long", "wide"):
            raise InputError(f"--layout {quoted(self.layout)} is not known. Give wide or long.")
        if self.decimal is not None and self.mark is None:
            raise InputError(f"--decimal {quoted(self.decimal)} is not known. Give point or comma.")

    @property
    def mark(self) -> str | None:
        """The decimal mark, if it is given."""
        return next((mark for mark, word in MARKS.items() if self.decimal in (mark, word)), None)
