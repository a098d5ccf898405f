"""`distsched solve`."""

from functools import partial
from typing import Annotated

from typer import Option

from distsched import solving
from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.cli.searching import Search, searches
from distsched.formats import ReadOptions, read_input, read_schedule


@reads_input
@searches
def solve(
    reading: ReadOptions,
    search: Search,
    source: options.Input,
    initial: Annotated[
        str | None, Option(metavar="SCHEDULE", help="A schedule to carry on from.")
    ] = None,
) -> None:
    """Assign the jobs to factories and schedule them."""
    search.prepare(source, reading)
    instance = read_input(source, reading)
    schedule = None if initial is None else read_schedule(initial, instance)
    search.run(partial(solving.solve, instance, initial=schedule), instance.objective)
