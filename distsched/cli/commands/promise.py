"""`distsched promise`."""

from functools import partial
from typing import Annotated

from typer import Argument, Option

from distsched import questions
from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.cli.searching import Search, searches
from distsched.formats import ReadOptions, read_input, read_schedule
from distsched.model.errors import InputError
from distsched.questions.promising.scope import asked_jobs


@reads_input
@searches
def promise(
    reading: ReadOptions,
    search: Search,
    source: options.Input,
    plan: options.Plan,
    jobs: Annotated[
        list[str] | None,
        Argument(metavar="[JOB]...", help="The orders to ask about. Default: those PLAN lacks."),
    ] = None,
    now: options.Now = None,
    spread: options.Spread = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="For the whole question. Default: 1.5 for each order."),
    ] = None,
) -> None:
    """Say when an order could be delivered: without harm to others, in a rush, and safely."""
    search.prepare(source, reading, needs_engine=False)
    instance = read_input(source, reading)
    schedule = read_schedule(plan, instance)
    count = len(set(jobs or asked_jobs(instance, schedule, None)))
    if search.out and count != 1:
        raise InputError(
            f"--out saves the plan for one order, but the question is about {count:,}. "
            "Name one after PLAN."
        )
    question = partial(
        questions.promise, instance, schedule, jobs or None, now=now, spread=options.percent(spread)
    )
    answer = search.ask(question, time_limit, "orders")
    search.report(answer, answer.promises[0].plan if answer.promises else None)
