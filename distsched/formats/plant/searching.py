"""Finding a plant's tables among a workbook's sheets, a folder's files and the --table options."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from distsched.formats.files.opening import Content, Readable
from distsched.formats.options import ReadOptions
from distsched.formats.plant.jobs.operations import OPERATIONS
from distsched.formats.plant.names import nearest
from distsched.formats.plant.sources import MORE_MACHINES, SPECS, Sources, warn_of_unread_tables
from distsched.formats.plant.titles import GUESS, SPARE_TABLES, TABLES, Title, table_files, title_of
from distsched.formats.problems import quoted
from distsched.formats.tables.finding import (
    find_table,
    sheets_of,
)
from distsched.formats.tables.spec import NONE
from distsched.formats.tables.vocabulary import folded, titles
from distsched.model.errors import InputError
from distsched.model.phrases import listing


def find_sources(source: Readable, options: ReadOptions) -> Sources:
    sources = _no_sources(options)
    given = {_known("--table", name): table for name, table in options.tables.items()}
    for key in options.columns:
        _known("--column", key.rpartition(".")[0] or "operations")
    if is_folder(source):
        _search_folder(sources, Path(source), given)
    else:
        _search_file(sources, Content(source, options.encoding), given)
    left_out = {name for name, table in given.items() if isinstance(table, str) and table == NONE}
    for name in (name for name in given if name not in (*left_out, "operations")):
        sources.others[name] = partial(sources.find, given[name], name)
    sources.others = {name: cache(find) for name, find in sources.others.items()}
    if "resources" in sources.others and "machines" not in given:
        _add_twin(sources, is_alone="resources" in left_out)
    sources.others = {name: find for name, find in sources.others.items() if name not in left_out}
    for name in TABLES[1:]:
        if sources.specs[name].chosen and name not in sources.others:
            raise InputError(
                f"--column names a column of the {name}, but there is no such table. "
                f"Add it with --table {name}=FILE."
            )
        if name in sources.others and (name in given or sources.specs[name].chosen):
            sources.asked.add(name)
            sources.guessed.discard(name)
            sources.spare.discard(name)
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


def _add_twin(sources: Sources, *, is_alone: bool) -> None:
    """Take the table of resources for one of machines too, if its title can mean those."""
    find, spec = sources.others["resources"], sources.specs["machines"]
    title = folded(sources.title_of_resources)
    is_guess = title in titles("machines", "guessed_titles")
    name = MORE_MACHINES if "machines" in sources.others else "machines"
    if (is_guess or title == "resources") and not (is_alone and name == MORE_MACHINES):
        sources.twin, sources.specs[name] = name, spec
        sources.others[name] = lambda: find_table(find().sheet.name, [find().sheet], spec)
        sources.spare |= {name} if is_guess else set()


def _search_file(sources: Sources, content: Content, given: dict[str, Readable]) -> None:
    sources.content, operations = content, given.get("operations")
    sources.operations = sources.find(content if operations is None else operations, "operations")
    if not content.is_workbook:
        return
    sheets = sources.workbooks[content.name] = sheets_of(content, OPERATIONS)
    for sheet in sorted(sheets, key=lambda sheet: title_of(sheet.title).rank):
        name, rank = title_of(sheet.title)
        # A sheet called Orders is often the operations themselves.
        if name not in TABLES[1:] or sheet is sources.operations[0]:
            continue
        find = partial(find_table, sheet.name, [sheet], sources.specs[name])
        if name not in sources.others:
            sources.others[name] = find
            sources.guessed |= {name} if rank == GUESS else set()
            sources.taken.add(sheet.name)
            if name == "resources":
                sources.title_of_resources = sheet.title
        elif name == "resources" and name not in given:
            sources.add_resources(sheet.title, find)
            sources.taken.add(sheet.name)


def _search_folder(sources: Sources, folder: Path, given: dict[str, Readable]) -> None:
    files = table_files(folder)
    paths: dict[str, Path] = {}
    for path, (name, rank) in sorted(files.items(), key=lambda file: file[1].rank):
        is_twice = name and paths.setdefault(name, path) != path
        if name and is_twice and rank < GUESS and name not in SPARE_TABLES:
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
    if "resources" in paths and "resources" not in given:
        sources.title_of_resources = paths["resources"].name.partition(".")[0]
        for path, title in files.items():
            if title.table == "resources" and path is not operations and path != paths["resources"]:
                sources.add_resources(path.name, partial(sources.find, path, "resources"))
                used.append(path)
    read = {os.path.realpath(each) for each in used if isinstance(each, str | os.PathLike)}
    warn_of_unread_tables(
        str(folder), "file", [p.name for p in files if os.path.realpath(p) not in read]
    )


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


def _known(option: str, name: str) -> str:
    if folded(name) not in TABLES:
        raise InputError(
            f"{option} names the table {quoted(name)}, which is not one of ours: "
            f"{', '.join(TABLES)}.{nearest(name, TABLES)}"
        )
    return folded(name)
