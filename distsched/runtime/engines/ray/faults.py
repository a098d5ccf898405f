"""Telling a fault of the cluster, which can be mended, from an error in our code."""

from collections.abc import Iterator
from contextlib import contextmanager

from ray.exceptions import RayError, RayTaskError


class ActorLostError(Exception):
    """An actor has died or frozen, or its node has."""


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raise our own code's errors as they were raised, and Ray's as `ActorLostError`."""
    try:
        yield
    except RayError as error:
        cause: BaseException = error
        while isinstance(cause, RayTaskError):
            cause = cause.cause
        if isinstance(cause, RayError):
            raise ActorLostError(str(cause)) from None
        cause.add_note(str(error))
        raise cause from None
