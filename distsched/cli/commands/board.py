"""`distsched board`."""

import webbrowser
from pathlib import Path
from threading import Event, Thread
from typing import Annotated

from typer import Argument, Option

from distsched.cli import options, terminal
from distsched.cli.reading import reads_input
from distsched.cli.searching import Search, searches
from distsched.formats import SCHEDULE_WRITERS, ReadOptions
from distsched.model.errors import InputError


@reads_input
@searches
def board(
    reading: ReadOptions,
    search: Search,
    source: options.Input,
    plan: Annotated[
        Path | None, Argument(metavar="PLAN", help="The plan to work on. Default: a new one.")
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Where Save writes. Default: PLAN, or else plan.xlsx."),
    ] = None,
    port: Annotated[
        int, Option(metavar="N", min=0, max=65_535, help="Default: any.", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    as_json: Annotated[bool, Option("--json", hidden=True)] = False,
) -> None:
    """Work on the plan in the browser: drag, pin, improve, book and ask."""
    from distsched.board import serving  # this loads the web server
    from distsched.board.storage.files import InputFiles, PlanFile
    from distsched.board.work.desk import Desk

    if plan and not plan.is_file():
        raise InputError(f"{plan} is no file. To make a new plan, leave PLAN out and give --out.")
    file = PlanFile(plan, out, search.csv)
    options.check_outputs([file.path], SCHEDULE_WRITERS, source, reading)
    search.prepare(source, reading)
    with serving(Desk(InputFiles(source, reading), file, search.keywords), port) as address:
        print(address, flush=True)
        terminal.say("The board is at that address. Ctrl-C ends it, and unsaved work is kept.")
        if not no_browser:
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        while not Event().wait(1):  # Windows does not interrupt a wait that has no end.
            pass
