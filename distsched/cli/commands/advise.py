"""`distsched advise`."""

from functools import partial
from typing import Annotated

from typer import Option

from distsched import questions
from distsched.cli import options, terminal
from distsched.cli.reading import reads_input
from distsched.cli.searching import Search, searches
from distsched.formats import ReadOptions, read_input, read_schedule


@reads_input
@searches
def advise(
    reading: ReadOptions,
    search: Search,
    source: options.Input,
    plan: options.Plan,
    now: options.Now = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For the whole question. Default: 8.")
    ] = None,
) -> None:
    """Say what would help the late orders: overtime, a station, a person or a tool."""
    search.prepare(source, reading)
    instance = read_input(source, reading)
    schedule = read_schedule(plan, instance)
    advice = search.ask(
        partial(questions.advise, instance, schedule, now=now), time_limit, "trials"
    )
    if search.out and advice.remedies:
        terminal.say("--out gets the plan with the first remedy, whose rows INPUT then needs.")
    search.report(advice, advice.remedies[0].plan if advice.remedies else advice.plan)
