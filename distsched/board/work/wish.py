"""What a tab asks for, read with care, and the ways of not doing it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from distsched.formats.arguments import read_length
from distsched.formats.problems import quoted
from distsched.model.clock import DAY
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance, Time
from distsched.model.input.limits import MAX_TICKS
from distsched.model.plan.schedule import stated_time
from distsched.model.time.calendars import MAX_DAYS


class UnconfirmedError(Exception):
    """The planner must say yes first. The arguments are the question, and the button for yes."""


@dataclass(frozen=True)
class Wish:
    """A request's fields. Forms send text, in which a blank is no value."""

    fields: Mapping[str, object]

    def text(self, name: str) -> str:
        value = self.fields.get(name, "")
        if not isinstance(value, str):
            raise InputError(f"The {name} must be text.")
        return value

    def number(self, name: str) -> int | float | None:
        if (value := self.fields.get(name)) in (None, ""):
            return None
        try:
            number = float(value) if isinstance(value, str | int | float) else math.nan
        except (ValueError, OverflowError):
            number = math.nan
        if not abs(number) < MAX_TICKS:
            raise InputError(f"The {name} is {quoted(value)}. Write a number.")
        return int(number) if number.is_integer() else number

    def time(self, name: str, instance: Instance, factory: str | None = None) -> Time | None:
        """A moment as a schedule's rows state it. A number is ticks, from the chart. Text is a
        date in the factory's zone, or in a plan with no dates, a time from the start."""
        clock, value = instance.clock, self.fields.get(name)
        if value in (None, ""):
            return None
        if not isinstance(value, str):
            ticks = round(self.number(name) or 0)
        elif not clock:
            return instance.time(read_length(f"The {name}", value, instance))
        else:
            try:
                ticks = clock.ticks(datetime.fromisoformat(value), factory)
            except (ValueError, OverflowError):
                raise InputError(f"The {name} is {quoted(value)}, which is no date.") from None
        if clock and abs(ticks) > MAX_DAYS * DAY:
            raise InputError(f"The {name} is too far from the plan's start. Check its year.")
        return stated_time(instance, ticks)

    def confirm(self, question: str, yes: str) -> None:
        """Go on only if the planner has been asked that, and has said yes."""
        if self.fields.get("confirmed") != question:
            raise UnconfirmedError(question, yes)
