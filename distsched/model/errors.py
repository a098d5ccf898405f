"""What distsched raises and warns of. Each message is written for the user."""


class InputError(ValueError):
    """A file or an option cannot be used. The message gives the cause and the remedy."""


class ClusterError(RuntimeError):
    """Ray cannot be started or reached, or was lost before there was any schedule."""


class DistschedWarning(UserWarning):
    """The work goes on, but the user should know something: a guess, or a recovered fault."""
