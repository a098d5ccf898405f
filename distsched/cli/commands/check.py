"""`distsched check`."""

import typer

from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions, read_input, read_schedule
from distsched.model import checker
from distsched.model.phrases import plain
from distsched.model.result import Result

SHOWN = 100


@reads_input
def check(
    reading: ReadOptions,
    source: options.Input,
    schedule: options.ScheduleFile,
) -> None:
    """Check a schedule against its input, and name every broken rule."""
    instance = read_input(source, reading)
    plan = read_schedule(schedule, instance)
    if violations := checker.check(instance, plan):
        for violation in violations[:SHOWN]:
            print(f"{schedule}: {violation}")
        if len(violations) > SHOWN:
            print(f"{schedule}: and {len(violations) - SHOWN:,} more violations.")
        raise typer.Exit(1)
    result = Result.of(instance, plan)
    figures = {"makespan": result.makespan, result.objective: result.cost}
    shown = " and ".join(f"{name} {plain(value)}" for name, value in figures.items())
    print(f"{schedule} is valid, with {shown}.")
