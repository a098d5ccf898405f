"""The arguments and options that several commands share."""

import functools
import inspect
import os
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from distsched import formats
from distsched.formats.plant.searching import input_files, is_folder
from distsched.formats.plant.titles import file_title
from distsched.model.errors import InputError
from distsched.model.input.settings import require_one_of
from distsched.model.result import Result
from distsched.simulation.result import Simulation
from distsched.writing import CSV_WRITERS, write


def _known_csv(value: str) -> str:
    require_one_of("--csv", value, tuple(CSV_WRITERS))
    return value


Input = Annotated[
    str,
    Argument(
        metavar="INPUT",
        help="A file, a folder of tables, - for standard input, ft06, or ta01 … ta80.",
    ),
]
ScheduleFile = Annotated[
    str, Argument(metavar="SCHEDULE", help="A .csv, .xlsx, .parquet or .json schedule.")
]
Plan = Annotated[str, Argument(metavar="PLAN", help="The schedule that is in force.")]
Now = Annotated[
    str | None,
    Option(
        metavar="TIME",
        help="What has begun by then stays: 480, or 2027-01-06T09:30.",
        show_default="that of PLAN, or the start",
    ),
]
Spread = Annotated[
    str | None, Option(metavar="PERCENT", help="The standard deviation of working times.")
]
Csv = Annotated[
    str,
    Option(
        metavar="plain|excel",
        help="With excel, a CSV file keeps its accents in Excel on Windows.",
        callback=_known_csv,
    ),
]
EngineOption = Annotated[str, Option(metavar="ray|threads", help="What hosts the factories.")]
WorkersOption = Annotated[int | None, Option(metavar="N", help="CPUs to use. Default: all.")]
Address = Annotated[
    str | None, Option(metavar="HOST:PORT", help="A Ray cluster. Default: a private Ray.")
]


Command = Callable[..., None]


def group(name: str, gather: Callable[..., object]) -> Callable[[Command], Command]:
    """A decorator that puts the options of `gather` in place of a command's parameter `name`.

    Typer has no groups of options. One that the command has itself stays the command's.
    """

    def decorate(command: Command) -> Command:
        own = dict(inspect.signature(command).parameters)
        del own[name]
        added = {n: p for n, p in inspect.signature(gather).parameters.items() if n not in own}

        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            given = {each: arguments.pop(each) for each in added}
            command(**{name: gather(**given)}, **arguments)

        parameters = [*own.values(), *added.values()]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    """The values of a repeated KEY=VALUE option, by key."""
    found: dict[str, str] = {}
    for text in texts or []:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f'{option} takes two names joined by "=", not "{text}".')
        if found.setdefault(key, value) != value:
            raise InputError(f'{option} gives "{key}" both "{found[key]}" and "{value}". Keep one.')
    return found


def percent(text: str | None) -> float | None:
    """The value of --spread."""
    try:
        return None if text is None else float(text.removesuffix("%"))
    except ValueError:
        raise InputError(f'--spread takes per cent, such as 20 or 7.5, not "{text}".') from None


def check_outputs(
    paths: Iterable[Path],
    extensions: Collection[str],
    source: str,
    reading: formats.ReadOptions | None = None,
) -> None:
    """Refuse a path that cannot be written, or that would replace or spoil the input."""
    reading = reading or formats.ReadOptions()
    for path in paths:
        formats.check_output(path, extensions)
        inputs = [source, *reading.tables.values()]
        if is_folder(source) and path.exists():
            inputs += input_files(Path(source), reading)
        if any(_is_same_file(path, each) for each in inputs):
            raise InputError(f"{path} is the input. Give --out another name, so that it is kept.")
        title = file_title(path)
        if title and title.table and is_folder(source) and path.parent.samefile(source):
            raise InputError(
                f"{path} would be read as the {title.table} of {source} next time. "
                "Give --out another name, such as plan.xlsx, or another folder."
            )


def _is_same_file(path: Path, source: str | os.PathLike[str]) -> bool:
    """The source "-" is whatever file the shell has given as standard input."""
    with suppress(OSError):
        return os.path.samestat(path.stat(), os.fstat(0) if source == "-" else Path(source).stat())
    return False


def save(result: Result | Simulation, out: Iterable[Path], csv: str) -> list[str]:
    """Write every file that can be written. Gives what went wrong with the others."""
    failures = []
    for path in out:
        try:
            write(result, path, csv=csv)
        except InputError as error:
            failures.append(str(error))
    return failures
