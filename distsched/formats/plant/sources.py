"""Finding a plant's tables among a workbook's sheets, a folder's files and the --table options."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from distsched.formats.files.opening import Content, Readable
from distsched.formats.files.sheet import Sheet
from distsched.formats.options import ReadOptions
from distsched.formats.plant.jobs.operations import OPERATIONS
from distsched.formats.plant.jobs.orders import ORDERS
from distsched.formats.plant.names import nearest
from distsched.formats.plant.rules.changeovers import CHANGEOVERS
from distsched.formats.plant.rules.closures import CLOSURES
from distsched.formats.plant.rules.factories import FACTORIES
from distsched.formats.plant.rules.machines import MACHINES
from distsched.formats.plant.rules.settings import SETTINGS
from distsched.formats.plant.rules.shifts import SHIFTS
from distsched.formats.plant.titles import GUESS, TABLES, Title, table_files, title_of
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
from distsched.formats.tables.vocabulary import folded
from distsched.model.errors import InputError
from distsched.model.phrases import listing

SPECS = (OPERATIONS, ORDERS, MACHINES, CHANGEOVERS, SHIFTS, CLOSURES, FACTORIES, SETTINGS)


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
            _warn_of_unread(name, "sheet", unread)


def find_sources(source: Readable, options: ReadOptions) -> Sources:
    sources = _no_sources(options)
    given = {_known("--table", name): table for name, table in options.tables.items()}
    for key in options.columns:
        _known("--column", key.rpartition(".")[0] or "operations")
    if is_folder(source):
        _search_folder(sources, Path(source), given)
    else:
        _search_file(sources, Content(source, options.encoding), given.get("operations"))
    for name, table in given.items():
        if isinstance(table, str) and table == NONE:
            sources.others.pop(name, None)
        elif name != "operations":
            sources.others[name] = partial(sources.find, table, name)
    for name in TABLES[1:]:
        if sources.specs[name].chosen and name not in sources.others:
            raise InputError(
                f"--column names a column of the {name}, but there is no such table. "
                f"Add it with --table {name}=FILE."
            )
        if name in sources.others and (name in given or sources.specs[name].chosen):
            sources.asked.add(name)
            sources.guessed.discard(name)
    return sources


def is_folder(source: Readable) -> bool:
    return isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source)  # noqa: PTH112


def input_files(folder: Path, options: ReadOptions) -> list[Path]:
    """The files of a folder that reading it may use."""
    files = table_files(folder)
    used = [path for path, title in files.items() if title.table]
    is_named = any(t.table == "operations" and t.rank < GUESS for t in files.values())
    return used if is_named else used + _with_operations(files, options)


def _no_sources(options: ReadOptions) -> Sources:
    return Sources(options, {spec.name: spec.choosing(options.columns) for spec in SPECS})


def _search_file(sources: Sources, content: Content, operations: Readable | None) -> None:
    sources.content = content
    sources.operations = sources.find(content if operations is None else operations, "operations")
    if not content.is_workbook:
        return
    sheets = sources.workbooks[content.name] = sheets_of(content, OPERATIONS)
    for sheet in sorted(sheets, key=lambda sheet: title_of(sheet.title).rank):
        name, rank = title_of(sheet.title)
        # A sheet called Orders is often the operations themselves.
        if name in TABLES[1:] and name not in sources.others and sheet is not sources.operations[0]:
            sources.others[name] = partial(find_table, sheet.name, [sheet], sources.specs[name])
            sources.guessed |= {name} if rank == GUESS else set()
            sources.taken.add(sheet.name)


def _search_folder(sources: Sources, folder: Path, given: dict[str, Readable]) -> None:
    files = table_files(folder)
    paths: dict[str, Path] = {}
    for path, (name, rank) in sorted(files.items(), key=lambda file: file[1].rank):
        if name and paths.setdefault(name, path) != path and rank < GUESS:
            raise InputError(
                f"{folder} has the {name} in both {paths[name].name} and {path.name}. Keep one."
            )
    named, operations = paths.pop("operations", None), given.get("operations")
    if operations is None:
        is_sure = named and files[named].rank < GUESS
        operations = named if is_sure else _by_headers(folder, files, sources.options)
    sources.operations = sources.find(operations, "operations")
    sources.asked.update(TABLES)
    for name, path in paths.items():
        if path is not operations:
            sources.others[name] = partial(sources.find, path, name)
            sources.guessed |= {name} if files[path].rank == GUESS else set()
    used = [operations, *paths.values(), *given.values()]
    read = {os.path.realpath(each) for each in used if isinstance(each, str | os.PathLike)}
    _warn_of_unread(str(folder), "file", [p.name for p in files if os.path.realpath(p) not in read])


def _by_headers(folder: Path, files: dict[Path, Title], options: ReadOptions) -> Path:
    """The one file whose headers are those of operations. Among several, a title may settle it."""
    fitting = _with_operations(files, options)
    fitting = [path for path in fitting if files[path].table == "operations"] or fitting
    if len(fitting) != 1:
        found = (
            f"operations in {listing([p.name for p in fitting])}" if fitting else "no operations"
        )
        raise InputError(
            f"{folder} is a folder with {found}. Call their file operations.csv, "
            "or name it with --table operations=FILE."
        )
    return fitting[0]


def _with_operations(paths: Iterable[Path], options: ReadOptions) -> list[Path]:
    """The files whose headers fit the operations. Those that fit only by guesses come second."""
    sure, guessed = list[Path](), list[Path]()
    for path in paths:
        with suppress(InputError):
            header = _no_sources(options).find(path, "operations").header
            if not header.missing:
                (guessed if header.looseness > 1 else sure).append(path)
    return sure or guessed


def _likelihood(sheet: Sheet) -> int:
    """How likely its title makes a sheet to hold the operations. Less is likelier."""
    table, rank = title_of(sheet.title)
    return 1 if rank >= GUESS else 0 if table == "operations" else 2


def _is_filled(sheet: Sheet) -> bool:
    """Whether a sheet holds something. One that cannot be read does, but harms no other."""
    with suppress(InputError):
        return any(filled(sheet.lines()))
    return True


def _known(option: str, name: str) -> str:
    if folded(name) not in TABLES:
        raise InputError(
            f"{option} names the table {quoted(name)}, which is not one of ours: "
            f"{', '.join(TABLES)}.{nearest(name, TABLES)}"
        )
    return folded(name)


def _warn_of_unread(name: str, kind: str, titles: list[str]) -> None:
    if titles:
        subject = f"{kind} {{}} is" if len(titles) == 1 else f"the {kind}s {{}} are"
        warn(
            f"{name}: {subject.format(listing(titles))} not read. Besides the operations, "
            f"tables are found by their names: {', '.join(TABLES[1:])}."
        )
