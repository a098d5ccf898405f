"""The columns `parent` and `parent step`, which make a job a component of others."""

from collections.abc import Callable, Collection, Iterator

from distsched.formats.plant.jobs.joining import Job
from distsched.formats.plant.jobs.operations import OperationsTable
from distsched.formats.plant.jobs.orders import Mention
from distsched.formats.plant.jobs.routes.step_names import StepNameError
from distsched.formats.plant.jobs.routes.steps import OWN
from distsched.formats.plant.names import speller
from distsched.formats.plant.rules.needs import is_nothing
from distsched.formats.problems import SHOWN, quoted, quoted_list, warn
from distsched.formats.tables.lists import items
from distsched.model.errors import InputError
from distsched.model.input.jobs import Parent, Step
from distsched.model.input.precedence import circle_in
from distsched.model.phrases import plain


def parent_names(mention: Mention | None, spell: Callable[[str], str | None]) -> list[str]:
    """What a `parent` lists. Jobs are in the spelling that `spell` knows."""
    names = items(mention.text, spell) if mention else ()
    return [spell(name) or name for name in names if spell(name) or not is_nothing(name)]


def with_parents(jobs: list[Job], operations: OperationsTable, ended: Collection[str]) -> list[Job]:
    """The jobs with the parents that their orders name. A component has no shipping."""
    if not any(job.parents or job.terms.parent or job.terms.parent_step for job in jobs):
        return jobs
    finder = _ParentFinder(jobs, operations, ended)
    linked = [job._replace(parents=(*job.parents, *finder.parents(job))) for job in jobs]
    finder.warn()
    _refuse_circle(linked)
    _warn_of_ended_steps(linked)
    return [
        job._replace(routings=[each._replace(shipping=None) for each in job.routings])
        if job.parents
        else job
        for job in linked
    ]


class WaitingSteps:
    """Finds the steps that wait for a component. Where one is not found, all of them wait."""

    def __init__(self, operations: OperationsTable, column: str) -> None:
        self._operations, self._column = operations, column
        self._faults: list[str] = []

    def find(
        self, job: Job, mention: Mention | None, share: slice = slice(None)
    ) -> list[Step | None]:
        """Those of a job that a cell names, or a `share` of them. None stands for all."""
        if mention is None:
            return [None]
        operations = self._operations
        owner = job.name if operations.owner == "job" else job.terms.product or ""
        routes = operations.steps.routes_of(OWN + job.name if job.name in operations.own else owner)
        try:
            found = {
                tuple(route.find(name)[0] for name in route.listed(mention.text)[share])
                for route in routes
            }
            if len(found) > 1:
                raise StepNameError(f"numbers {quoted(mention.text)} in two ways. Number it alike.")
        except StepNameError as error:
            fault = f"{mention.place}: the {operations.owner} {quoted(owner)} {error}"
            if self._column in mention.table.spec.chosen:
                raise InputError(fault) from None
            self._faults.append(fault)
            return [None]
        return [*found.pop()] or [None]

    def warn(self) -> None:
        for fault in list(dict.fromkeys(self._faults))[:SHOWN]:
            warn(f"{fault} Until then, all of its steps wait for that component.")


class _ParentFinder:
    def __init__(
        self, jobs: list[Job], operations: OperationsTable, ended: Collection[str]
    ) -> None:
        self._jobs = {job.name: job for job in jobs}
        self._spell = speller({*self._jobs, *ended})
        self._steps = WaitingSteps(operations, "parent step")
        self._strays: dict[str, Mention] = {}
        self._idle: list[Mention] = []

    def parents(self, job: Job) -> Iterator[Parent]:
        """Several parents and as many steps go in pairs."""
        mention, step = job.terms.parent, job.terms.parent_step
        if mention is None:
            self._idle += [step] if step else []
            return
        names = parent_names(mention, self._spell)
        are_paired = step and 1 < len(names) == len(items(step.text))
        for at, name in enumerate(names):
            # Under "Source", a job's own name is that of the sales order that it was named for.
            if name not in self._jobs or (name == job.name and "parent" in mention.table.loose):
                self._strays.setdefault(name, mention)
                continue
            share = slice(at, at + 1) if are_paired else slice(None)
            steps = self._steps.find(self._jobs[name], step, share)
            yield from (Parent(name, own) for own in dict.fromkeys(steps))

    def warn(self) -> None:
        self._steps.warn()
        if strays := list(self._strays):
            subject = "parents {} are" if strays[1:] else "parent {} is"
            warn(
                f"{self._strays[strays[0]].place}: the {subject.format(quoted_list(strays))} "
                "passed over: there is no such job left to make."
            )
        if self._idle:
            warn(
                f"{self._idle[0].place}: the parent step is passed over, since the parent is blank."
            )


def _warn_of_ended_steps(jobs: list[Job]) -> None:
    """Warn of components that are still to be made for a step that is done or cancelled."""
    asked = {parent.job for job in jobs for parent in job.parents if parent.step is not None}
    left = {(job.name, row.step) for job in jobs if job.name in asked for row in job.rows()}
    idle = {
        job.name: (parent, step)
        for job in jobs
        for parent, step in job.parents
        if step is not None and (parent, step) not in left
    }
    if idle:
        parent, step = next(iter(idle.values()))
        warn(
            f"No step waits for {quoted_list([*idle])}, since the parent step is over, as is step "
            f"{plain(step)} of {quoted(parent)}. If such a component is made, mark it done. "
            "If not, name a later step."
        )


def _refuse_circle(jobs: list[Job]) -> None:
    if circle := circle_in({job.name: [parent.job for parent in job.parents] for job in jobs}):
        members = set(circle)
        mention = next(job.terms.parent for job in jobs if job.name in members and job.terms.parent)
        found = "are components of each other" if circle[1:] else "is its own component"
        raise InputError(
            f"{mention.place}: {quoted_list(circle, 100)} {found}, in a circle. Clear a parent."
        )
