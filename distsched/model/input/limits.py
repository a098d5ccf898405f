"""How large an instance may be."""

from collections.abc import Sequence

from distsched.model.errors import InputError
from distsched.model.input.jobs import Route

MAX_OPERATIONS = 2_000_000
MAX_FACTORIES = 10_000
MAX_TICKS = 2**61
"""The most that all times may add up to, so that no sum in a kernel leaves 64 bits."""


def check_count(factories: int) -> None:
    if not 1 <= factories <= MAX_FACTORIES:
        raise InputError(f"There must be 1 to {MAX_FACTORIES:,} factories, not {factories:,}.")


def check_size(routes: Sequence[Route], scale: int) -> None:
    operations = sum(len(route.steps) for route in routes)
    if not 1 <= operations <= MAX_OPERATIONS:
        raise InputError(f"There must be 1 to {MAX_OPERATIONS:,} operations, not {operations:,}.")
    times = ((*r.durations, *r.waits, *r.earliest, r.release, r.shipping) for r in routes)
    if sum(map(sum, times)) > MAX_TICKS:
        remedy = "Use a larger unit." if scale == 1 else "Round them to fewer decimals."
        raise InputError(f"The times add up to more than 18 digits can hold exactly. {remedy}")
