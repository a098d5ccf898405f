"""What `distsched.advise` returns, as values, as JSON and in words."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from distsched.model.input.instance import Time
from distsched.model.phrases import counted, first_few
from distsched.model.result import Result
from distsched.model.words import wording
from distsched.questions.advising.upgrades import Cells, Kind
from distsched.questions.asking import ENDINGS, Ending

SHOWN_REMEDIES, SHOWN_JOBS, SHOWN_ROWS = 5, 10, 10
NOISE = 0.03
"""About how much two short searches of a large plan differ in cost."""


@dataclass(frozen=True, kw_only=True)
class Remedy:
    """A change to the plant that lowers the plan's cost."""

    kind: Kind
    factory: str
    name: str
    """The machine or the resource."""
    title: str
    """What it is, such as "One more station of Saw"."""
    cost: Time
    on_time: tuple[str, ...]
    """The orders that are late without it, and on time with it."""
    table: str
    rows: tuple[Cells, ...]
    """What to put into that table of the input."""
    plan: Result = field(repr=False, compare=False)
    """The checked plan behind `cost`. It fits the input once that has the rows."""


@dataclass(frozen=True, kw_only=True)
class Advice:
    """What would lower a plan's cost. Printing it gives the summary."""

    plan: Result = field(repr=False)
    """The plan that the same effort gives with no remedy."""
    remedies: tuple[Remedy, ...]
    """Those that gain, best first."""
    tried: int
    """How many remedies were tried."""
    stop_reason: Ending = "answered"
    notes: tuple[str, ...] = ()
    """The warnings of the reading and of the question."""

    @property
    def cost(self) -> Time:
        """The cost with no remedy."""
        return self.plan.cost

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        remedies = [
            {key: getattr(each, key) for key in ("kind", "factory", "name", "title", "cost")}
            | {"on_time": list(each.on_time), "table": each.table, "rows": list(each.rows)}
            for each in self.remedies
        ]
        return {
            "objective": self.plan.objective,
            "cost": self.cost,
            "remedies": remedies,
            "tried": self.tried,
            "stop_reason": self.stop_reason,
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        plan = self.plan
        lines = [f"With no remedy: {wording.cost(plan)}."]
        if plan.instance.has_due_dates:
            lines[0] += f" {wording.late_count(plan.instance, plan.late_jobs)}."
        if plan.objective == "makespan" and plan.late_jobs:
            lines.append("The objective, makespan, ignores due dates. Try --objective tardiness.")
        if self.stop_reason in ENDINGS:
            lines.append(f"{ENDINGS[self.stop_reason]}, so not all remedies were tried.")
        if self.tried or self.stop_reason == "answered":
            lines.append(self._verdict())
        for number, remedy in enumerate(self.remedies[:SHOWN_REMEDIES], 1):
            lines += ["", *self._lines(number, remedy)]
        if (more := len(self.remedies) - SHOWN_REMEDIES) > 0:
            lines += ["", f"--json has {more:,} more."]
        shown = self.remedies[:SHOWN_REMEDIES]
        if shown and plan.status != "optimal" and shown[-1].cost > (1 - NOISE) * self.cost:
            lines += ["", f"The searches are short, so a gain below {NOISE:.0%} may be chance."]
        return "\n".join(lines)

    def _verdict(self) -> str:
        if not self.cost:
            return "There is nothing to remedy."
        if not self.tried:
            return "No remedy was tried, since the cost is not from queues or closed hours to come."
        tried, count = counted(self.tried, "remedy", "remedies"), len(self.remedies)
        gaining = f"{count:,} would help{', each by itself' * (count > 1)}:"
        return f"Of {tried} tried, {gaining if count else 'none would help.'}"

    def _lines(self, number: int, remedy: Remedy) -> Iterator[str]:
        less = 1 - remedy.cost / self.cost
        yield f"{number}. {remedy.title}: {wording.cost(remedy.plan)}, {less:.1%} less."
        if remedy.on_time:
            yield f"   Then on time: {first_few(remedy.on_time, SHOWN_JOBS)}."
        yield f"   For the table of {remedy.table}:"
        writer = csv.DictWriter(text := io.StringIO(), remedy.rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(remedy.rows[:SHOWN_ROWS])
        yield from (f"     {line}" for line in text.getvalue().splitlines())
        if (more := len(remedy.rows) - SHOWN_ROWS) > 0:
            yield f"     and {counted(more, 'more row')}, which --json has"
