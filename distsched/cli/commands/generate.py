"""`distsched generate`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from distsched.formats import INSTANCE_WRITERS, check_output, write_whole
from distsched.model.input import library


def generate(
    jobs: Annotated[int, Option(metavar="N", help="The number of jobs.")],
    machines: Annotated[int, Option(metavar="M", help="The number of machines.")],
    out: Annotated[
        Path, Option(metavar="FILE", help="A .txt benchmark file, or a table such as .csv.")
    ],
    seed: Annotated[int, Option(metavar="N", help="One seed gives one instance.")] = 0,
) -> None:
    """Write a random instance of Taillard's kind."""
    check_output(out, INSTANCE_WRITERS)
    write_whole(out, INSTANCE_WRITERS[out.suffix.lower()](library.generate(jobs, machines, seed)))
