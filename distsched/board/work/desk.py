"""The plan in hand, with its history, its files and the answers about it.

Only the worker's thread touches it.
"""

from typing import Any, NamedTuple

from distsched.board.plans import fitting
from distsched.board.plans.standing import effect
from distsched.board.storage.files import InputFiles, PlanFile
from distsched.board.storage.unsaved import UnsavedWork
from distsched.board.work.wish import Wish
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result

MOST_STEPS = 100
"""How far undo goes back."""


class Version(NamedTuple):
    """The plan after one thing that was done."""

    plan: Result
    instance: Instance
    """The input as it was then. A later one never replaces `plan`, so a slip there costs no pin."""
    label: str
    tab: str


class Desk:
    def __init__(self, source: InputFiles, file: PlanFile, search: dict[str, Any]) -> None:
        """`search` holds keywords of `solve`. An input that cannot be read is an `InputError`."""
        self.source, self.file, self.search = source, file, search
        self.instance = source.read()
        self.unsaved = UnsavedWork(source.source, file.path)
        self.plan: Result | None = None
        """The last of the versions that are `done`, fitted to today's input."""
        self.saved: Schedule | None = None
        self.done: list[Version] = []
        self.undone: list[Version] = []
        self.revision = 0
        """Counts the changes of `plan`. A tab says which one it was looking at."""
        self.message, self.by = "", ""
        """What happened last, and the tab that caused it."""
        self.answers: dict[str, Any] = {}
        """By question, for the plan as it is now."""
        self.input_error, self.plan_error, self.is_foreign = "", "", file.is_foreign()
        self._on_disk: Result | None = None
        """The plan that opening the file would give again, and that need not be kept."""

    @property
    def is_saved(self) -> bool:
        is_same_file = self.file.opened == self.file.path
        return self.plan is not None and self.plan.schedule is self.saved and is_same_file

    def current(self) -> Result:
        if self.plan is None:
            raise InputError("There is no plan yet.")
        return self.plan

    def say(self, message: str, tab: str = "") -> None:
        self.message, self.by = message, tab

    def answer(self, question: str, answer: object, message: str) -> None:
        self.answers[question] = answer
        self.say(message)

    def commit(self, plan: Result, label: str, tab: str = "") -> None:
        """Make a plan the one in hand, as a step that can be undone."""
        version = Version(plan, self.instance, label, tab)
        self.done, self.undone = [*self.done[-MOST_STEPS:], version], []
        self._take(plan, f"{label}.", tab, with_notes=True)

    def undo(self, wish: Wish) -> None:
        if len(self.done) < 2:
            raise InputError("There is nothing to undo.")
        last, tab = self.done[-1], wish.text("tab")
        if last.tab not in ("", tab):
            wish.confirm(f"This was done in another tab: {last.label}. Undo it?", "Undo it")
        plan = self._fitted(self.done[-2], self.instance)
        self.undone.append(self.done.pop())
        self._take(plan, f"Undone: {last.label}.", tab)

    def redo(self, wish: Wish) -> None:
        if not self.undone:
            raise InputError("There is nothing to redo.")
        plan = self._fitted(self.undone[-1], self.instance)
        self.done.append(self.undone.pop())
        self._take(plan, f"Done again: {self.done[-1].label}.", wish.text("tab"))

    def save(self, wish: Wish) -> None:
        plan, name = self.current(), self.file.path.name
        whole = fitting.for_writing(plan)
        if self.file.is_foreign():
            question = f"{name} holds changes that were not made on this board. Replace them?"
            wish.confirm(question, f"Replace {name}")
        self.file.write(whole)
        self.done[-1] = self.done[-1]._replace(plan=plan, instance=self.instance)
        self.saved, self.is_foreign, self.plan_error = plan.schedule, False, ""
        self._on_disk = plan
        self.unsaved.clear()
        self.say(f"Saved to {name}.", wish.text("tab"))

    def open(self, wish: Wish) -> None:
        """Take the plan that is on disk."""
        if self.done and self.done[-1].plan is not self._on_disk:
            wish.confirm("Open it in place of the unsaved plan? Undo brings that back.", "Open")
        digest, now = self.file.digest(), wish.time("now", self.instance)
        try:
            schedule = self.file.read(self.instance)
            plan = fitting.opened(self.instance, schedule, now)
        except InputError as error:
            self.plan_error = str(error)
            if self.saved is None and self.file.opened == self.file.path:
                self.file.known = None  # It was never read, so Save must ask.
            return
        if self.file.is_foreign():
            self.file.opened = self.file.path
        self.file.known, self.saved, self.is_foreign, self.plan_error = digest, schedule, False, ""
        label = f"Opened {(self.file.opened or self.file.path).name}"
        label += " and mended it" * (plan.schedule is not self.saved)
        self._on_disk = plan
        self.commit(plan, label, wish.text("tab"))

    def restore(self, wish: Wish) -> None:
        """Take the work that an earlier board left unsaved."""
        self._check_left()
        schedule, digest = self.unsaved.left[0].read(self.instance)
        plan = fitting.opened(self.instance, schedule)
        self.file.known = digest  # The file may have changed since that work began from it.
        self.is_foreign = self.file.is_foreign()
        self.commit(plan, "Restored the unsaved work", wish.text("tab"))
        if not self.unsaved.fault:
            self.unsaved.drop_latest()

    def discard(self, wish: Wish) -> None:
        self._check_left()
        wish.confirm("Throw the unsaved work away for good?", "Throw it away")
        self.unsaved.drop_latest()

    def take_input(self) -> None:
        """Read INPUT again, and mend the plan to it. If that fails, the last good one stands."""
        try:
            instance = self.source.read()
            plan = self._fitted(self.done[-1], instance) if self.done else None
        except InputError as error:
            self.input_error = str(error)
            self.say("")  # The last message may say that the plan is mended to the input.
            return
        self.instance, self.input_error = instance, ""
        if plan:
            self._take(plan, "The input has changed, and the plan is mended to it.", "", True)

    def look_at_file(self) -> None:
        self.is_foreign = self.file.is_foreign()

    def keep(self, plan: Result, label: str) -> None:
        """See to it that a plan outlasts this process."""
        self.unsaved.keep(plan.schedule, label, self.file.known)

    def _check_left(self) -> None:
        if not self.unsaved.left:
            raise InputError("No unsaved work is left.")

    def _fitted(self, version: Version, instance: Instance) -> Result:
        if version.instance is instance:
            return version.plan
        schedule = version.plan.schedule
        return fitting.keeping(schedule, fitting.mended(instance, schedule))

    def _take(self, plan: Result, message: str, tab: str, with_notes: bool = False) -> None:
        version = self.done[-1]
        if version.plan is self._on_disk:
            self.unsaved.clear()
        else:
            self.keep(version.plan, version.label)
        notes = [note for note in plan.notes if note not in self.instance.notes] * with_notes
        parts = message, effect(self.plan, plan) if self.plan else "", *notes[:1]
        self.plan, self.answers, self.revision = plan, {}, self.revision + 1
        self.say(" ".join(filter(None, parts)), tab)
