"""Finding a plant's tables among a workbook's sheets, a folder's files and the --table options."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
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
from distsched.formats.problems import quoted, warn
from distsched.formats.tables.finding import Found, find_table, named_sheet, sheets_of
from distsched.formats.tables.spec import NONE, Spec
from distsched.formats.tables.vocabulary import folded, is_title
from distsched.model.errors import InputError
from distsched.model.input.instance import listing

SPECS = (OPERATIONS, ORDERS, MACHINES, CHANGEOVERS, SHIFTS, CLOSURES, FACTORIES, SETTINGS)
TABLES = tuple(spec.name for spec in SPECS)
EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".json", ".gz")


@dataclass
class Sources:
    """Where the tables are. Only the operations have been looked at."""

    operations: Found
    specs: dict[str, Spec]
    """With the user's choices of columns."""
    content: Content | None = None
    """What holds the operations, unless they were picked from a folder."""
    others: dict[str, Callable[[], Found]] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set)
    """The tables that the user surely meant. A workbook's extra sheets may be there by chance."""


def find_sources(source: Readable, options: ReadOptions) -> Sources:
    specs = {spec.name: spec.choosing(options.columns) for spec in SPECS}
    given = {_known("--table", name): table for name, table in options.tables.items()}
    for key in options.columns:
        _known("--column", key.rpartition(".")[0] or "operations")
    if is_folder(source):
        sources = _in_folder(Path(source), specs, options, given.get("operations"))
    else:
        sources = _in_file(Content(source, options.encoding), specs, options, given)
    for name, table in given.items():
        if isinstance(table, str) and table == NONE:
            sources.others.pop(name, None)
        elif name != "operations":
            sources.others[name] = partial(_find, table, specs[name], options)
            sources.asked.add(name)
    for name in (name for name in TABLES[1:] if specs[name].chosen):
        if name not in sources.others:
            raise InputError(
                f"--column names a column of the {name}, but there is no such table. "
                f"Add it with --table {name}=FILE."
            )
        sources.asked.add(name)
    return sources


def is_folder(source: Readable) -> bool:
    return isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source)  # noqa: PTH112


def table_files(folder: Path) -> Iterator[tuple[Path, str | None]]:
    """Those that may hold a table, with its name if theirs tells. Excel's lock files start ~$."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    for path in paths:
        if path.suffix.lower() in EXTENSIONS and not path.name.startswith((".", "~$")):
            yield path, _table_of(path.name.partition(".")[0])


def _in_file(
    content: Content, specs: dict[str, Spec], options: ReadOptions, given: dict[str, Readable]
) -> Sources:
    spec = specs["operations"]
    sheets = sheets_of(content, spec)
    if "operations" in given:
        found = _find(given["operations"], spec, options)
    elif content.is_workbook and options.sheet is not None:
        found = find_table(content.name, [named_sheet(content.name, sheets, options.sheet)], spec)
    else:
        found = find_table(content.name, sheets, spec, _likelihood)
    sources = Sources(found, specs, content)
    titled: dict[str, Sheet] = {}
    unread = []
    # A sheet called Orders is often the operations themselves.
    for sheet in sorted(sheets, key=lambda sheet: folded(sheet.title) not in TABLES):
        if content.is_workbook and sheet is not found.sheet:
            name = _table_of(sheet.title) or "operations"
            if name == "operations" or titled.setdefault(name, sheet) is not sheet:
                unread.append(sheet)
    sources.others = {n: partial(find_table, s.name, [s], specs[n]) for n, s in titled.items()}
    if options.sheet is None and not found.header.missing:
        _warn_of_unread(content.name, "sheet", [s.title for s in unread if next(s.lines(), None)])
    return sources


def _in_folder(
    folder: Path, specs: dict[str, Spec], options: ReadOptions, operations: Readable | None
) -> Sources:
    files = dict(table_files(folder))
    paths: dict[str, Path] = {}
    for path, name in files.items():
        if name and paths.setdefault(name, path) != path:
            raise InputError(
                f"{folder} has the {name} in both {paths[name].name} and {path.name}. Keep one."
            )
    spec = specs["operations"]
    if operations is None:
        operations = paths.get("operations") or _by_headers(folder, list(files), spec, options)
    sources = Sources(_find(operations, spec, options), specs, asked=set(TABLES))
    for name, path in paths.items():
        if name != "operations" and path is not operations:
            sources.others[name] = partial(_find, path, specs[name], options)
    unread = [path.name for path, name in files.items() if not name and path is not operations]
    _warn_of_unread(str(folder), "file", unread)
    return sources


def _by_headers(folder: Path, paths: list[Path], spec: Spec, options: ReadOptions) -> Path:
    fitting = []
    for path in paths:
        with suppress(InputError):
            fitting += [path] * (not _find(path, spec, options).header.missing)
    if len(fitting) != 1:
        found = (
            f"operations in {listing([p.name for p in fitting])}" if fitting else "no operations"
        )
        raise InputError(
            f"{folder} is a folder with {found}. Call their file operations.csv, "
            "or name it with --table operations=FILE."
        )
    return fitting[0]


def _find(source: Readable, spec: Spec, options: ReadOptions) -> Found:
    """In a workbook, the sheet of the table's name is tried first."""
    content = Content(source, options.encoding, f"the {spec.name}")
    sheets = sheets_of(content, spec)
    if content.is_workbook and spec.name == "operations" and options.sheet is not None:
        sheets = [named_sheet(content.name, sheets, options.sheet)]
    elif spec.name != "operations":
        sheets = [sheet for sheet in sheets if is_title(spec.name, sheet.title)] or sheets
    return find_table(content.name, sheets, spec, _likelihood)


def _likelihood(sheet: Sheet) -> int:
    """That it holds the operations. Less is likelier."""
    return {"operations": 0, None: 1}.get(_table_of(sheet.title), 2)


def _table_of(title: str) -> str | None:
    return next((name for name in TABLES if is_title(name, title)), None)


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
