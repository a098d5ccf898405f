"""`distsched report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions, read_history, read_input, read_schedule
from distsched.model.result import Result
from distsched.writing import WRITERS, write


@reads_input
def report(
    reading: ReadOptions,
    source: options.Input,
    schedule: options.ScheduleFile,
    out: Annotated[
        list[Path],
        Option(metavar="FILE", help="An .html report, a .png, .svg or .pdf chart, or a schedule."),
    ],
    csv: options.Csv = "plain",
) -> None:
    """Make a report or a Gantt chart of a saved schedule."""
    options.check_outputs(out, WRITERS, source, reading)
    instance = read_input(source, reading)
    result = Result.of(instance, read_schedule(schedule, instance))
    history = () if schedule == "-" else read_history(Path(schedule))
    for path in out:
        write(replace(result, history=history), path, csv=csv)
