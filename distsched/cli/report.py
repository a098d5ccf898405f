"""`distsched report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from distsched.cli import options
from distsched.formats import read_history, read_schedule
from distsched.model.result import Result
from distsched.writing import WRITERS, write


def report(
    source: options.Input,
    schedule: options.ScheduleFile,
    out: Annotated[
        list[Path],
        Option(metavar="FILE", help="An .html report, a .png, .svg or .pdf chart, or a schedule."),
    ],
    factories: options.Factories = None,
    column: options.Columns = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    member: options.Member = None,
) -> None:
    """Make a report or a Gantt chart of a saved schedule."""
    options.check_outputs(out, WRITERS, source)
    instance = options.read_input(source, factories, column, sheet, encoding, decimal, member)
    result = Result.of(instance, read_schedule(schedule, instance))
    history = () if schedule == "-" else read_history(Path(schedule))
    for path in out:
        write(replace(result, history=history), path)
