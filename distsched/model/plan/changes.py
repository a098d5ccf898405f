"""How a new plan differs from the one that was in force."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from distsched.model.plan.schedule import Delivery, Row, Schedule

Kind = Literal["new", "cancelled", "factory", "machine", "station", "resources", "later", "earlier"]


class Change(NamedTuple):
    """An operation's row in each plan. Its kind is the first of `Kind` that applies."""

    kind: Kind
    before: Row | None
    """None if it is new."""
    after: Row | None
    """None if it is cancelled."""

    @property
    def row(self) -> Row:
        """The new row, or the old one if the operation is cancelled."""
        row = self.after or self.before
        assert row
        return row

    @property
    def finished(self) -> bool:
        """Whether it is of the kind "cancelled" only because its order is done."""
        return isinstance(self, _Finish)


class _Finish(Change):
    """The change of a finished order. Programs unpack a change, so it has no further field."""


@dataclass(frozen=True)
class Changes:
    """What `distsched.replan` has changed."""

    now: int
    """The tick at which the plan was made anew."""
    kept: int
    """How many operations had begun or were frozen."""
    jobs: tuple[Change, ...]
    """The last steps to end, of the jobs that are new, cancelled, moved, or end at another time."""
    operations: tuple[Change, ...]
    promised: Mapping[str, Delivery] = field(default_factory=dict)
    """The old plan's deliveries, for the jobs that are still in the input."""

    @classmethod
    def between(
        cls, old: Schedule, new: Schedule, now: int, kept: int, finished: Set[str] = frozenset()
    ) -> Self:
        """`finished` has the jobs that have left the plan because they are done."""
        before, after = old.by_job(), new.by_job()
        jobs: list[Change | None] = []
        operations: list[Change | None] = []
        for job in after | before:
            was, became = ({row.step: row for row in plan.get(job, ())} for plan in (before, after))
            ends = (max(rows.values(), key=_by_end, default=None) for rows in (was, became))
            jobs.append(_job_change(*ends))
            steps = sorted(was | became)
            operations += (_operation_change(was.get(step), became.get(step)) for step in steps)
        of_jobs, of_operations = (
            tuple(_Finish(*each) if each.row.job in finished else each for each in found if each)
            for found in (jobs, operations)
        )
        return cls(now, kept, of_jobs, of_operations)

    @property
    def moved_jobs(self) -> int:
        """How many jobs went to another factory."""
        return sum(change.kind == "factory" for change in self.jobs)


def _by_end(row: Row) -> tuple[float, float]:
    return row.end, row.step


def _units(row: Row) -> set[str]:
    return {name.strip() for name in (row.resources or "").split(",")}


def _job_change(before: Row | None, after: Row | None) -> Change | None:
    if before is None or after is None:
        return Change("cancelled" if before else "new", before, after)
    if before.factory != after.factory:
        return Change("factory", before, after)
    if before.end != after.end:
        return Change("later" if after.end > before.end else "earlier", before, after)
    return None


def _operation_change(before: Row | None, after: Row | None) -> Change | None:
    if before and after and before.factory == after.factory:
        if before.machine != after.machine:
            return Change("machine", before, after)
        if (before.station or 1) != (after.station or 1):
            return Change("station", before, after)
        if before.resources and _units(before) != _units(after):
            return Change("resources", before, after)
        if before.start != after.start:
            return Change("later" if after.start > before.start else "earlier", before, after)
    return _job_change(before, after)
