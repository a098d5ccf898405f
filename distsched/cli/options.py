"""The arguments and options that several commands share."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from distsched import formats
from distsched.model.errors import InputError
from distsched.model.instance import Instance

Input = Annotated[
    str,
    Argument(metavar="INPUT", help="A file, - for standard input, ft06, or ta01 … ta80."),
]
ScheduleFile = Annotated[
    str, Argument(metavar="SCHEDULE", help="A .csv, .xlsx, .parquet or .json schedule.")
]
Factories = Annotated[
    str | None, Option(metavar="COUNT|NAMES", help="A count such as 3, or names: Lyon,Gdansk.")
]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="NAME=HEADER", help="A column's header: job=Order, step=none."),
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet to read.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The text's encoding, as in cp1251.")]
Decimal = Annotated[str | None, Option(metavar="MARK", help="The decimal mark: . or ,")]
Member = Annotated[
    str | None,
    Option("--instance", metavar="NAME|NUMBER", help="Which one, in a file of several instances."),
]
Engine = Annotated[str, Option(metavar="ray|threads", help="What hosts the factories.")]
Workers = Annotated[int | None, Option(metavar="N", help="CPUs to use. Default: all.")]
Address = Annotated[
    str | None, Option(metavar="HOST:PORT", help="A Ray cluster. Default: a private Ray.")
]


def read_input(
    source: str,
    factories: str | None,
    columns: list[str] | None,
    sheet: str | None,
    encoding: str | None,
    decimal: str | None,
    member: str | None,
) -> Instance:
    return formats.read(
        source,
        factories=None if factories is None else count_or_names(factories),
        columns=pairs("--column", columns),
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        instance=member,
    )


def count_or_names(text: str) -> int | list[str]:
    if re.fullmatch(r"\s*[+-]?[0-9]{1,30}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[+-]?[0-9]*\.[0-9]+\s*", text):
        raise InputError(f"--factories takes a whole number or names, not {text}.")
    return [name.strip() for name in text.removesuffix(",").split(",")]


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    """Repeated KEY=VALUE options."""
    found: dict[str, str] = {}
    for text in texts or []:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f'{option} takes two names joined by "=", not "{text}".')
        if found.setdefault(key, value) != value:
            raise InputError(f'{option} gives "{key}" both "{found[key]}" and "{value}". Keep one.')
    return found


def check_outputs(paths: Iterable[Path], extensions: Collection[str], source: str) -> None:
    for path in paths:
        formats.check_output(path, extensions)
        if path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"{path} is the input. Give --out another name, so that it is kept.")
