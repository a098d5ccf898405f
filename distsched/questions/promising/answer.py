"""What `distsched.promise` returns, as values, as JSON and in words."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from distsched.model.input.instance import Instance, Time
from distsched.model.phrases import counted, first_few, plain
from distsched.model.result import Result
from distsched.model.words import wording
from distsched.questions.asking import ENDINGS, Ending

SHOWN_JOBS = 10
When = Time | datetime | None
"""A date in its factory's zone, or in a plan without dates a number. None if there is none."""


@dataclass(frozen=True, kw_only=True)
class Promise:
    """When one order could be delivered."""

    job: str
    delivery: When = None
    """The earliest found that makes no other order late, or later still."""
    factory: str | None = None
    rush_delivery: When = None
    """The earliest if it goes before all work that is neither begun nor pinned."""
    rush_factory: str | None = None
    displaced: tuple[str, ...] = ()
    """The orders that the rush makes late or later still, the hardest hit first."""
    safe_delivery: When = None
    """Where there is a spread, the time by which 95% of the simulated runs of `plan` deliver it."""
    plan: Result | None = field(default=None, repr=False, compare=False)
    """The checked plan behind `delivery`."""


@dataclass(frozen=True, kw_only=True)
class Promises:
    """A `Promise` for each order that was asked about. Printing it gives the summary."""

    promises: tuple[Promise, ...]
    instance: Instance = field(repr=False)
    has_spread: bool = False
    stop_reason: Ending = "answered"
    notes: tuple[str, ...] = ()
    """The warnings of the reading and of the question."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        keys = ["job", "delivery", "factory", "rush_delivery", "rush_factory", "displaced"]
        keys += ["safe_delivery"] * self.has_spread
        promises = [{key: _as_json(getattr(each, key)) for key in keys} for each in self.promises]
        return {"promises": promises, "stop_reason": self.stop_reason, "notes": list(self.notes)}

    def __str__(self) -> str:
        lines = [line for each in self.promises for line in self._lines(each)]
        if self.stop_reason in ENDINGS:
            lines.append(f"{ENDINGS[self.stop_reason]}, so this is what had been found by then.")
        return "\n".join(lines) or "The plan has every order already. Name the one to ask about."

    def _lines(self, promise: Promise) -> Iterator[str]:
        if promise.rush_delivery is None:
            yield f"{promise.job} finds no working time. Add shifts or shorten closures."
            return
        if promise.delivery is None:
            yield f"{promise.job} finds no working time unless other orders give way."
        else:
            when = self._when(promise.delivery, promise.factory)
            yield f"{promise.job} can be delivered by {when}, and no other order suffers."
        if moved := promise.plan and promise.plan.changes and promise.plan.changes.moved_jobs:
            yield f"  To make room, its plan moves {counted(moved, 'order')} to another factory."
        if promise.safe_delivery is not None:
            yield f"  95% of simulated runs deliver it by {self._when(promise.safe_delivery)}."
        if promise.rush_delivery == promise.delivery:
            yield "  As a rush order it would be no sooner."
            return
        yield f"  As a rush order, by {self._when(promise.rush_delivery, promise.rush_factory)}."
        if promise.displaced:
            yield f"  That makes late, or later still: {first_few(promise.displaced, SHOWN_JOBS)}."
        else:
            yield "  That makes no order late, but the plan ends later."

    def _when(self, time: Time | datetime, factory: str | None = None) -> str:
        """A moment in the plan's zone, as in every summary, and where there is a choice, where."""
        instance, clock = self.instance, self.instance.clock
        if isinstance(time, datetime):
            assert clock
            text = clock.text(clock.ticks(time))
            text += f" ({wording.zone(instance)} time)" * bool(clock.zones)
        else:
            text = plain(time)
        return f"{text} from {factory}" if factory and len(instance.factories) > 1 else text


def _as_json(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value
