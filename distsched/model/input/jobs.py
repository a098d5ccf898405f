"""Jobs in the user's own names: their routes, and what was promised for them. Times are ticks."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat
from typing import NamedTuple

from distsched.model.input.work import Exact, Work

Step = int | float
"""A step's number, as the user wrote it."""
Others = tuple[tuple[str, str | float], ...]
"""An order's cells in columns of the user's own, such as the customer, each with its header."""
TIES = ("after", "needs", "pauses", "aheads", "inbound")
"""A route's lists that go beyond a chain of steps on machines."""


class Inbound(NamedTuple):
    """The last pieces that begun work sends ahead to a step, where the route no longer has it."""

    arrival: int
    pieces: Exact


class Mode(NamedTuple):
    """One way to do a step."""

    machine: str
    duration: int
    wait: int
    family: str
    description: str
    spread: float | None
    work: Work | None
    """What `duration` is made of. None if the step has neither a quantity nor a piece time."""
    earliest: int
    """The tick before which its step cannot start."""
    after: tuple[Step, ...] | None = None
    """The steps that its step follows, done ones too. With None, that is the one before it."""
    needs: tuple[str, ...] | None = None
    """A resource or a skill for each unit that it holds, besides what its machine needs."""
    pause: bool | None = None
    """Whether it may pause outside working time. None leaves that to its machine."""
    ahead: Exact | None = None
    """The pieces that its step sends ahead."""
    inbound: tuple[Inbound, ...] | None = None


class DoneStep(NamedTuple):
    """A step that the input calls done. It is not planned, but its job may still have to wait
    after it, and it has left a station set up for its family."""

    step: Step
    machine: str
    wait: int
    family: str


def find_done(done: Sequence[DoneStep], step: Step) -> DoneStep | None:
    """The one of a job's done steps that has this number, if any has."""
    return next((each for each in done if each.step == step), None)


def wait_between(done: Sequence[DoneStep], earlier: Step, later: Step) -> int:
    """The wait after the last of a job's done steps that lie between two others, or else 0."""
    return next((each.wait for each in reversed(done) if earlier < each.step < later), 0)


class Route(NamedTuple):
    """A job's way through `factory`, or through every other one if that is None.

    The lists have an entry per mode, in step order, so a step with a choice of machines stands
    several times in a row. A list that is empty holds its default throughout.
    """

    job: str
    steps: Sequence[Step]
    machines: Sequence[str]
    durations: Sequence[int]
    """Working time, with the set-up and all pieces."""
    factory: str | None = None
    release: int = 0
    shipping: int = 0
    waits: Sequence[int] = ()
    families: Sequence[str] = ()
    """What each mode needs its station set up for. By default it is the job's name."""
    descriptions: Sequence[str] = ()
    spreads: Sequence[float | None] = ()
    """Each working time's standard deviation, in per cent."""
    done: Sequence[DoneStep] = ()
    """The job's steps that are done, in step order. The other lists leave them out."""
    works: Sequence[Work | None] = ()
    """What each duration is made of, where there are pieces to count."""
    earliest: Sequence[int] = ()
    """The tick before which each mode's step cannot start. A step's modes agree on it."""
    after: Sequence[tuple[Step, ...] | None] = ()
    """This list and the next four hold the fields of `Mode` that have like names. A step's modes
    agree on `after`, `aheads` and `inbound`."""
    needs: Sequence[tuple[str, ...] | None] = ()
    pauses: Sequence[bool | None] = ()
    aheads: Sequence[Exact | None] = ()
    inbound: Sequence[tuple[Inbound, ...] | None] = ()

    def modes(self) -> dict[Step, list[Mode]]:
        """Each step's modes, in step order."""
        found: dict[Step, list[Mode]] = {}
        modes = map(
            Mode,
            self.machines,
            self.durations,
            self.waits or repeat(0),
            self.families or repeat(self.job),
            self.descriptions or repeat(""),
            self.spreads or repeat(None),
            self.works or repeat(None),
            self.earliest or repeat(0),
            *(getattr(self, name) or repeat(None) for name in TIES),
        )
        for step, mode in zip(self.steps, modes, strict=True):
            found.setdefault(step, []).append(mode)
        return found


class Parent(NamedTuple):
    """A job that waits for a component."""

    job: str
    step: Step | None = None
    """The step that waits, or None for all of them. One that its route lacks is past."""


class Order(NamedTuple):
    """What is known of a job in every factory."""

    due: int | None = None
    """When it is to be delivered: below zero if that was before the plan's start."""
    weight: int | Fraction = 1
    product: str = ""
    quantity: int | Fraction | None = None
    home: str | None = None
    """Its factory in the plan in force, where a search prefers to leave it."""
    factory: str | None = None
    """Where it must be made, if the plan has that factory. Its routes elsewhere are then gone."""
    others: Others = ()
    parents: tuple[Parent, ...] = ()
    """What it is a component of. A parent that is no job waits for nothing."""
