"""`distsched check`."""

import typer

from distsched.cli import options
from distsched.formats import read_schedule
from distsched.model import checker
from distsched.model.instance import plain
from distsched.model.result import Result

SHOWN = 100


def check(
    source: options.Input,
    schedule: options.ScheduleFile,
    factories: options.Factories = None,
    column: options.Columns = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    member: options.Member = None,
) -> None:
    """Check a schedule against its input, and name every broken rule."""
    instance = options.read_input(source, factories, column, sheet, encoding, decimal, member)
    plan = read_schedule(schedule, instance)
    if violations := checker.check(instance, plan):
        for violation in violations[:SHOWN]:
            print(f"{schedule}: {violation}")
        if len(violations) > SHOWN:
            print(f"{schedule}: and {len(violations) - SHOWN:,} more violations.")
        raise typer.Exit(1)
    print(f"{schedule} is valid, with makespan {plain(Result.of(instance, plan).makespan)}.")
