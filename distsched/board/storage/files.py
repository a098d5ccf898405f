"""INPUT and PLAN on disk: reading them, saving the plan, and noticing what others have written."""

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from distsched.formats import ReadOptions, read_input, read_schedule
from distsched.formats.plant.searching import input_files, is_folder
from distsched.formats.plant.titles import table_files
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result
from distsched.writing import write

USUAL_OUT = Path("plan.xlsx")


class Watch:
    """Tells when some files have changed, and have then stood still for one more look.

    A spreadsheet or an export takes a while to write, and half a file is of no use.
    """

    def __init__(self, paths: Callable[[], Iterable[Path]]) -> None:
        self._paths = paths
        self._known = self._last = self._stamps()

    def has_changed(self) -> bool:
        last, self._last = self._last, self._stamps()
        if self._last != last or last == self._known:
            return False
        self._known = last
        return True

    def _stamps(self) -> dict[Path, tuple[int, int, int]]:
        stamps = {}
        for path in self._paths():
            with suppress(OSError):
                status = path.stat()
                stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
        return stamps


class InputFiles:
    """INPUT, with the tables that --table adds. It is only ever read."""

    def __init__(self, source: str, reading: ReadOptions) -> None:
        self.source, self._reading = source, reading
        self._untitled = input_files(Path(source), reading) if is_folder(source) else []
        self.watch = Watch(self._paths)

    def read(self) -> Instance:
        return read_input(self.source, self._reading)

    def _paths(self) -> list[Path]:
        """A folder may gain a table. Its other files, such as the plan, are not watched."""
        named = [os.fspath(each) for each in (self.source, *self._reading.tables.values())]
        if "-" in named:  # Standard input cannot be read again.
            return []
        paths = [Path(each) for each in named if not is_folder(each)] + self._untitled
        with suppress(InputError):
            files = table_files(Path(self.source)) if is_folder(self.source) else {}
            paths += [path for path, title in files.items() if title.table]
        return paths


class PlanFile:
    """The file that the board saves to, and what it was when the board last read or wrote it."""

    def __init__(self, plan: Path | None, out: Path | None, csv: str = "plain") -> None:
        self.opened, self.path, self._csv = plan, out or plan or USUAL_OUT, csv
        self.watch = Watch(lambda: [self.path])
        self.known = self.digest() if plan else None
        """The digest of the content that may be replaced unasked. None stands for no file."""

    def digest(self) -> str | None:
        try:
            return hashlib.sha256(self.path.read_bytes()).hexdigest()
        except OSError:
            return "unreadable" if self.path.exists() else None

    def is_foreign(self) -> bool:
        """Whether it holds something that the board has neither read nor written."""
        return self.digest() not in (self.known, None)

    def read(self, instance: Instance) -> Schedule:
        """PLAN, or if somebody else has written the board's file, that."""
        return read_schedule(self.path if self.is_foreign() else self.opened or self.path, instance)

    def write(self, result: Result) -> None:
        write(result, self.path, csv=self._csv)
        self.known, self.opened = self.digest(), self.path
