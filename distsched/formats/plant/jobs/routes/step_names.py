"""Finding the step that a cell names, by its number or its description."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache

from distsched.formats.files.sheet import Cell, as_text
from distsched.formats.plant.jobs.routes.steps import MAX_STEP, RouteKey, RouteRows, route_rows
from distsched.formats.plant.names import unspelt
from distsched.formats.problems import quoted
from distsched.formats.tables.lists import items
from distsched.formats.tables.numerals import is_number, number
from distsched.formats.tables.table import Table
from distsched.model.input.jobs import Step
from distsched.model.phrases import first_few, plain


class StepNameError(ValueError):
    """Why a name is not that of one step, to follow the job's name in a message."""


class RouteSteps:
    """The steps of one route, also those that are done or cancelled."""

    def __init__(self, owner: str, rows: Sequence[tuple[Step, Cell, Cell]]) -> None:
        """Each row has its step, and its cells of step and description, in step order."""
        self._prefix = f"{owner} - "  # Odoo writes "MO1 - Cut".
        self._numbered: dict[str, dict[Step, None]] = defaultdict(dict)
        self._described: dict[str, dict[Step, None]] = defaultdict(dict)
        self.stated = {step: _key(cell) or plain(step) for step, cell, _ in rows}
        """Each step's number as it was written. Steps that run in order share one."""
        self._descriptions = {step: text for step, _, text in reversed(rows) if text != ""}
        for step, _, description in rows:
            self._numbered[self.stated[step]][step] = self._numbered[_key(step)][step] = None
            self._described[_key(description)][step] = None

    def listed(self, text: str) -> list[str]:
        """The names in a cell. Between numbers, a space will do."""
        names = items(text, self.has)
        are_numbers = (not self.has(name) and all(map(is_number, name.split())) for name in names)
        split = zip(names, are_numbers, strict=True)
        return [part for name, is_many in split for part in (name.split() if is_many else [name])]

    def has(self, name: str) -> bool:
        return bool(self._fitting(name))

    def find(self, name: str, beside: Step | None = None) -> list[Step]:
        """The step of that name, or those that share its number. `beside` is the last resort."""
        fitting = self._fitting(name)
        steps = [step for step in fitting if step != beside] or fitting
        if not steps:
            raise StepNameError(f"has no step {quoted(name)}. Give a step's number or description.")
        if len({self.stated[step] for step in steps}) > 1:
            numbers = first_few(steps, 5, plain)
            raise StepNameError(f"has {quoted(name)} as the steps {numbers}. Give the number.")
        return steps

    def title(self, step: Step) -> str:
        """What a message calls a step."""
        description = self._descriptions.get(step)
        return f"step {plain(step)}" + f" ({quoted(description)})" * (description is not None)

    def _fitting(self, name: str) -> list[Step]:
        keys = (_key(name), _key(name.removeprefix(self._prefix))) if name else ()
        found = (self._numbered.get(key) or self._described.get(key) for key in keys)
        return list(next(filter(None, found), ()))


class StepNames:
    """The steps of all routes, as they are before ended work leaves the table."""

    def __init__(self, table: Table, keys: Sequence[RouteKey], steps: Sequence[Step]) -> None:
        self.table, self.steps, self._keys = copy(table), steps, keys

    @cached_property
    def routes(self) -> RouteRows:
        return route_rows(self._keys, self.steps)

    def routes_of(self, owner: str) -> list[RouteSteps]:
        """The steps of a job or a product, in each factory."""
        return [self.of((owner, factory)) for factory in self._factories.get(owner, ())]

    def of(self, key: RouteKey) -> RouteSteps:
        numbers, descriptions = self._cells
        rows = [(self.steps[i], numbers[i], descriptions[i]) for i in self.routes[key]]
        return RouteSteps(key[0], rows)

    @cached_property
    def _factories(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for owner, factory in self.routes:
            found[owner].append(factory)
        return found

    @cached_property
    def _cells(self) -> tuple[list[Cell], list[Cell]]:
        return self.table.cells("step"), self.table.cells("description")


@lru_cache(maxsize=4096)
def _key(name: Cell) -> str:
    """What all ways to write a name share: 0010 is 10.0, and Cut is cut."""
    value = number(name, ".")
    if value is None or not -MAX_STEP < value < MAX_STEP:
        return unspelt(as_text(name))
    return plain(float(value))
