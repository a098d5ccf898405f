"""Times as a schedule's rows state them: in the user's unit, or in seconds since 1970."""

from fractions import Fraction

from distsched.model.input.instance import Instance, Time
from distsched.model.phrases import plain

PRECISION = 1e-14
"""Decimal times are floats, and a spreadsheet keeps 15 digits of each. Whole times are exact."""


def earlier(a: Time, b: Time) -> bool:
    """Whether `a` is before `b` by more than rounding."""
    if a >= b:
        return False
    return (isinstance(a, int) and isinstance(b, int)) or b - a > PRECISION * abs(b)


class StatedTimes:
    """Turns an instance's ticks into times as rows state them, and those into words."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.zero = instance.clock.origin if instance.clock else 0

    def length(self, ticks: int | Fraction) -> Time:
        return int(ticks) if self.instance.clock else self.instance.time(ticks)

    def moment(self, ticks: int) -> Time:
        return self.zero + self.length(ticks)

    def when(self, moment: Time, factory: str) -> str:
        if self.instance.clock:
            return self.instance.when(int(moment) - self.zero, factory)
        return plain(moment)

    def how_long(self, length: Time) -> str:
        if not self.instance.clock:
            return plain(length)
        minutes, seconds = divmod(int(length), 60)
        parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
        return " ".join(f"{count} {unit}" for count, unit in parts if count) or "0 min"
