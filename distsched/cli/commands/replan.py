"""`distsched replan`."""

from functools import partial
from typing import Annotated, Literal

from typer import Option

from distsched import replanning
from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.cli.searching import Search, searches
from distsched.formats import ReadOptions, read_input, read_schedule
from distsched.writing import WRITERS


@reads_input
@searches
def replan(
    reading: ReadOptions,
    search: Search,
    source: options.Input,
    plan: options.Plan,
    now: options.Now = None,
    actuals: Annotated[
        str | None, Option(metavar="FILE", help="What has really begun: job, step, start, end.")
    ] = None,
    unlisted: Annotated[
        Literal["not-begun", "as-marked", "as-planned"],
        Option(help="What holds for the operations that --actuals does not list."),
    ] = "not-begun",
    freeze: Annotated[
        str | None, Option(metavar="DURATION", help="Also keep what starts so soon after: 2h.")
    ] = None,
    mend_only: Annotated[
        bool, Option("--mend-only", help="Time the plan's own order, and search no further.")
    ] = False,
) -> None:
    """Fit the plan in force to today's input, and keep what has begun."""
    if actuals is not None:
        options.check_outputs(search.out, WRITERS, actuals)
    search.prepare(source, reading, needs_engine=not mend_only)
    instance = read_input(source, reading)
    schedule = read_schedule(plan, instance)
    known = partial(
        replanning.replan,
        instance,
        schedule,
        now=now,
        actuals=actuals,
        unlisted=unlisted,
        freeze=freeze,
        mend_only=mend_only,
    )
    search.run(known, instance.objective)
