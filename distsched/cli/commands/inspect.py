"""`distsched inspect`."""

from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions
from distsched.formats.account import account
from distsched.formats.reading import take_reading
from distsched.model.narrowing import narrowed


@reads_input
def inspect(reading: ReadOptions, source: options.Input) -> None:
    """Show how an input is read, without solving it."""
    taken = take_reading(source, reading)
    print(account(taken))
    narrowed(taken.instance)  # It raises what would stop any search, such as a need nobody meets.
