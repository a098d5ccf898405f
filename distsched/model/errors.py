"""What distsched raises and warns of. Each message is written for the user."""


class InputError(ValueError):
    """A file or an option cannot be used. The message gives the cause and the remedy."""


class ClusterError(RuntimeError):
    """Ray cannot be started or reached, or was lost before there was any schedule."""


class DistschedWarning(UserWarning):
    """The work goes on, but the user should know something: a guess, or a recovered fault."""


def check_limit(count: int, limit: int, things: str) -> None:
    """Refuse a plant whose factories together have too many of something."""
    if count > limit:
        raise InputError(
            f"The factories have more than {limit:,} {things} in all, which is the limit. "
            "Plan fewer factories at a time."
        )
