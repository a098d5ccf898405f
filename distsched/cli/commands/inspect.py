"""`distsched inspect`."""

from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions
from distsched.formats.account import account
from distsched.formats.reading import take_reading


@reads_input
def inspect(reading: ReadOptions, source: options.Input) -> None:
    """Show how an input is read, without solving it."""
    print(account(take_reading(source, reading)))
