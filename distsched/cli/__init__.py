"""The `distsched` command."""

import sys
from importlib import metadata
from typing import Annotated

import typer

from distsched.cli import terminal
from distsched.cli.commands import (
    advise,
    board,
    check,
    generate,
    graph,
    inspect,
    promise,
    replan,
    report,
    simulate,
    solve,
    study,
    template,
)
from distsched.cli.signals import signals
from distsched.model.errors import ClusterError, InputError
from distsched.runtime.engines.loading import do_without_pandas

app = typer.Typer(
    help="Schedule jobs across several factories so that the last one ends as early as it can.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    solve.solve,
    replan.replan,
    promise.promise,
    advise.advise,
    board.board,
    inspect.inspect,
    check.check,
    report.report,
    simulate.simulate,
    graph.graph,
    template.template,
    generate.generate,
    study.study,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"distsched {metadata.version('distsched')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    terminal.set_up()
    signals.catch()
    try:
        app(prog_name="distsched")
    except (InputError, ClusterError) as error:
        terminal.say(str(error))
        sys.exit(2 if isinstance(error, InputError) else 3)
    except (SystemExit, KeyboardInterrupt):
        if signals.received is None:
            raise
        sys.exit(128 + signals.received)


def script() -> None:
    """The command in a process of its own."""
    do_without_pandas()
    main()
