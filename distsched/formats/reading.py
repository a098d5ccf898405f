"""`distsched.read`: from a source to the reader that its content calls for."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from typing import NamedTuple

from distsched.formats.benchmarks.layouts import read_benchmark
from distsched.formats.benchmarks.sections import is_benchmark
from distsched.formats.files.opening import Readable
from distsched.formats.files.text import Text
from distsched.formats.options import ReadOptions
from distsched.formats.plant.assembly import assemble
from distsched.formats.plant.instance_table import to_table
from distsched.formats.plant.jobs.timescale import TooManyDigitsError
from distsched.formats.plant.jobs.wide import wide_table
from distsched.formats.plant.rules.settings import read_settings
from distsched.formats.plant.searching import find_sources
from distsched.formats.plant.sources import Sources
from distsched.formats.plant.table_set import TableSet
from distsched.formats.problems import noting, warn
from distsched.formats.tables.finding import Header, no_header
from distsched.formats.tables.table import Table
from distsched.formats.tables.tabulating import tabulate
from distsched.formats.tables.vocabulary import meaning
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.library import builtin, builtin_names


class Reading(NamedTuple):
    instance: Instance
    tables: Sequence[Table] = ()
    """The tables that the instance was made from."""


def read(
    source: Readable,
    *,
    factories: int | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    instance: str | None = None,
    layout: str | None = None,
    tables: Mapping[str, Readable] | None = None,
    start: str | date | None = None,
    time_zone: str | tzinfo | None = None,
    unit: str | None = None,
    objective: str | None = None,
    then: str | None = None,
    same_step: str | None = None,
    dates: str | None = None,
) -> Instance:
    """Read an instance from a planner's tables or a benchmark file.

    Args:
        source: A file, a folder of tables, "-" for standard input, a built-in name such as "ta01",
            an Arrow table or a DataFrame. A file's format is told from its content.
        factories: How many identical factories there are, or the names of those to use.
        columns: The table's own header for any of our columns, as in `{"job": "Ticket"}`
            or `{"orders.due": "Promise"}`.
        sheet: The sheet of a workbook, by name or by number from 1.
        encoding: The encoding of a text file, such as "cp1251".
        decimal: The decimal mark of numbers in text: "." or ",".
        instance: One of several instances in a benchmark file, by name or by number from 1.
        layout: "wide" if there is a row per job and a column per machine.
        tables: Tables to add or replace, as in `{"orders": frame}`.
        start: The plan's time 0, which makes it dated.
        time_zone: The plan's, such as "Europe/Berlin".
        unit: That of plain numbers and of results, such as "minutes".
        objective: "makespan", "tardiness", "late-jobs" or "flow-time".
        then: Among plans of equal cost: "safety", "changeovers", "makespan" or "none".
        same_step: What a repeated step means: "choice" or "in-order".
        dates: "dmy" or "mdy", where 03/04/2027 could be either.

    The last seven win over the table of settings.

    Raises:
        InputError: With the file, the row, the value and the remedy for up to ten faults.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    return read_input(given.pop("source", None), ReadOptions(**given))


def read_input(source: Readable, options: ReadOptions) -> Instance:
    return take_reading(source, options).instance


def take_reading(source: Readable, options: ReadOptions) -> Reading:
    """Read an input, keeping its tables, and its warnings as the instance's notes."""
    with noting() as notes:
        instance, tables = _reading(source, options)
        _warn_of_needs(instance, options)
    return Reading(replace(instance, notes=tuple(notes)), tables)


def _reading(source: Readable, options: ReadOptions) -> Reading:
    if known := _builtin_name(source):
        _warn_of_idle(known, instance=options.instance)
        return _numbered(known, builtin(known), options)
    sources = find_sources(source, options)
    sources.look_for_attributes()
    try:
        return _from_sources(sources, options)
    except TooManyDigitsError as error:
        if not (dropped := sources.give_up_extra_times()):
            raise
        warn(f"{error} Until then, the plan leaves out the {', '.join(dropped)}.")
        return _from_sources(sources, options)


def _from_sources(sources: Sources, options: ReadOptions) -> Reading:
    (sheet, header), content = sources.operations, sources.content
    spec, table = sources.specs["operations"], None
    if options.layout != "long":
        table = wide_table(sources.operations, spec, is_wanted=options.layout == "wide")
    if table is None and header.missing:
        if content and content.text and (instance := _benchmark(content.text, header, options)):
            return _numbered(content.name, instance, options)
        is_matrix = "job" not in header.missing and {"machine", "duration"} <= {*header.missing}
        offer = " If each machine has a column of its own, give --layout wide." * is_matrix
        raise InputError(f"{no_header(sheet.name, header, spec)}{offer}")
    is_plain = content and not content.is_workbook
    _warn_of_idle(sheet.name, instance=options.instance, sheet=is_plain and options.sheet)
    found = TableSet(table or tabulate(sources.operations, spec), sources)
    return Reading(assemble(found, options), list(found.tables.values()))


def _benchmark(text: Text, header: Header, options: ReadOptions) -> Instance | None:
    """The benchmark instance in a text, if any. Its faults count only if no header names a job."""
    try:
        return read_benchmark(text, options.instance) if is_benchmark(text) else None
    except InputError:
        if "job" in header.missing:
            raise
        return None


def _numbered(name: str, instance: Instance, options: ReadOptions) -> Reading:
    """Apply the options to a benchmark instance. To meet tables or a date, it becomes a table."""
    own = {key: header for key, header in options.columns.items() if "." not in key}
    _warn_of_idle(name, column=own, sheet=options.sheet, layout=options.layout)
    _warn_of_idle(name, decimal=not options.tables and options.decimal)
    if not (options.tables or options.start):
        settings = read_settings(None, vars(options))
        instance = replace(instance, unit=settings.unit, objective=settings.objective or "makespan")
        instance, wanted = instance.with_then(settings.then), options.factories
        return Reading(instance if wanted is None else instance.with_factories(wanted))
    if instance.plant.changeovers:
        raise InputError(f"{name} has changeovers of its own, so it takes no --table or --start.")
    stated = instance.factories if instance.factories_known else None
    options = replace(
        options,
        factories=stated if options.factories is None else options.factories,
        columns={key: header for key, header in options.columns.items() if key not in own},
        same_step="choice",
        sheet=None,
        instance=None,
        layout=None,
    )
    return _reading(to_table(instance), options)


def _builtin_name(source: Readable) -> str | None:
    if not isinstance(source, str | os.PathLike):
        return None
    name = os.fspath(source).lower()
    return name if name in builtin_names() and not os.path.isfile(source) else None  # noqa: PTH113


def _warn_of_needs(instance: Instance, options: ReadOptions) -> None:
    """Warn of options that change nothing in this instance, and say what they would need."""
    has_choices = len(instance.modes.machine) > len(instance.steps)
    if meaning("same_step", options.same_step or "", "settings") == "choice" and not has_choices:
        warn(
            "--same-step choice has no effect: no step has a choice of machines. It needs rows of "
            "one job with the same step number, or else neighbours with the same description."
        )
    for option, value in (("time-zone", options.time_zone), ("dates", options.dates)):
        if value and not instance.clock:
            warn(f"--{option} has no effect, since the plan has no dates. It needs --start.")


def _warn_of_idle(name: str, **options: object) -> None:
    for option, value in options.items():
        if value:
            warn(f"--{option} does not apply to {name}, and has no effect.")
