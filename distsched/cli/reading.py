"""The options that say how to read an input. Every command that reads one gets them from here."""

import re
from typing import Annotated, Any

from typer import Option

from distsched.cli.options import group, pairs
from distsched.formats import ReadOptions
from distsched.model.errors import InputError


def _text(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help)


def _read_options(
    factories: Annotated[
        str | None, _text("COUNT|NAMES", "A count such as 3, or names: Lyon,Gdansk.")
    ] = None,
    column: Annotated[
        list[str] | None, _text("NAME=HEADER", "A column's header: job=Order, step=none.")
    ] = None,
    sheet: Annotated[str | None, _text("NAME", "The workbook's sheet to read.")] = None,
    encoding: Annotated[str | None, _text("NAME", "The text's encoding, as in cp1251.")] = None,
    decimal: Annotated[str | None, _text("MARK", "The decimal mark: . or ,")] = None,
    instance: Annotated[
        str | None, _text("NAME|NUMBER", "Which one, in a file of several instances.")
    ] = None,
    layout: Annotated[
        str | None, _text("wide|long", "Wide has a row per job and a column per machine.")
    ] = None,
    table: Annotated[
        list[str] | None, _text("NAME=FILE", "Add or replace a table: orders=may.csv.")
    ] = None,
    start: Annotated[str | None, _text("DATE", "Time 0, as in 2027-01-04T06:00.")] = None,
    time_zone: Annotated[str | None, _text("ZONE", "The plan's, as in Europe/Berlin.")] = None,
    unit: Annotated[str | None, _text("UNIT", "Of plain numbers and results: minutes.")] = None,
    objective: Annotated[
        str | None, _text("NAME", "makespan (the default), tardiness, late-jobs or flow-time.")
    ] = None,
    then: Annotated[
        str | None, _text("NAME", "At equal cost: safety, changeovers, makespan or none.")
    ] = None,
    same_step: Annotated[
        str | None, _text("choice|in-order", "What rows with one step number mean.")
    ] = None,
    dates: Annotated[str | None, _text("dmy|mdy", "How to read 03/04/2027.")] = None,
) -> ReadOptions:
    given = dict(locals())
    given["factories"] = None if factories is None else _count_or_names(factories)
    for option in ("column", "table"):
        given[f"{option}s"] = pairs(f"--{option}", given.pop(option))
    return ReadOptions(**given)


reads_input = group("reading", _read_options)
"""A decorator that puts the reading options in place of a command's parameter `reading`."""


def _count_or_names(text: str) -> int | list[str]:
    if re.fullmatch(r"\s*[+-]?[0-9]{1,30}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[+-]?[0-9]*\.[0-9]+\s*", text):
        raise InputError(f"--factories takes a whole number or names, not {text}.")
    return [name.strip() for name in text.removesuffix(",").split(",")]
