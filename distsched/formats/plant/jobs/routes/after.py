"""The column `after`, which lets a job's steps run side by side."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, pairwise

from distsched.formats.plant.jobs.cells.columns import Columns
from distsched.formats.plant.jobs.routes.step_names import RouteSteps, StepNameError, StepNames
from distsched.formats.plant.jobs.routes.steps import RouteKey, RouteRows
from distsched.formats.plant.rules.needs import is_nothing
from distsched.formats.problems import SHOWN, quoted, warn
from distsched.formats.tables.lists import list_text, list_texts
from distsched.model.input.jobs import Step
from distsched.model.input.precedence import circle_in
from distsched.model.phrases import first_few

Network = dict[Step, tuple[Step, ...]]
"""For each step of a route that is still to do, the steps that it follows."""


def read_after(
    columns: Columns, names: StepNames, routes: RouteRows, steps: Sequence[Step]
) -> Mapping[RouteKey, Network]:
    """The networks of the routes that are no chains. A circle is an error in any case."""
    table = columns.table
    if "after" not in table.columns:
        return {}
    table.problems.check()
    reader = _AfterReader(columns, names, routes, steps)
    networks: dict[RouteKey, Network] = table.if_usable("after", reader.networks, {})
    table.problems.check()
    for key, network in networks.items():
        reader.refuse_circle(key, network)
    table.problems.check()
    doubts = [doubt for each in networks.items() for doubt in reader.doubts(*each)]
    for doubt in islice(doubts, SHOWN):
        warn(doubt)
    if len(doubts) > SHOWN:
        warn(f"{table.name}: {len(doubts) - SHOWN:,} more routes have steps that are not tied.")
    return networks


class _AfterReader:
    def __init__(
        self, columns: Columns, names: StepNames, routes: RouteRows, steps: Sequence[Step]
    ) -> None:
        self._table, self._owner = columns.table, columns.owner
        self._names, self._routes, self._steps = names, routes, steps
        self._all_cells = names.table.cells("after")
        self._jobs = {owner for owner, _ in names.routes}

    def networks(self) -> dict[RouteKey, Network]:
        texts, found = list_texts(self._table, "after"), {}
        for key, indices in self._routes.items():
            if any(self._all_cells[index] != "" for index in self._names.routes[key]):
                route = self._names.of(key)
                network = self._stated(key, route, [(index, texts[index]) for index in indices])
                if any(network.values()) or any(self._of_ended(key, route, network).values()):
                    found[key] = _with_order_kept(network, route)
        return found

    def refuse_circle(self, key: RouteKey, network: Network) -> None:
        if circle := circle_in(network):
            index = self._index(key, circle[0])
            titles = first_few(circle, SHOWN, self._names.of(key).title)
            self._table.fault(
                index,
                f"in {self._owner(index)}, {titles} "
                + ("come after each other" if circle[1:] else "comes after itself")
                + f", in a circle. Take one out of {quoted(self._table.headers['after'])}.",
            )

    def doubts(self, key: RouteKey, network: Network) -> Iterator[str]:
        """Warnings of steps that are freer than was likely meant."""
        followed = set[Step]().union(*network.values())
        loose = [step for step, own in network.items() if not (own or step in followed)]
        if not loose[: len(network) - 1] and followed <= network.keys():
            return
        route, header = self._names.of(key), quoted(self._table.headers["after"])
        if loose[: len(network) - 1]:
            yield self._about(key, loose[0]) + (
                f"{first_few(loose, 100, route.title)} {'are' if loose[1:] else 'is'} tied to no "
                f"other step, and may run at any time. If that is a slip, fill in {header}."
            )
        ended = self._of_ended(key, route, network)
        for step, own in network.items():
            for gone in own:
                if lost := [each for each in ended.get(gone, ()) if each in network.keys() - own]:
                    yield self._about(key, step) + (
                        f"{route.title(step)} follows {route.title(gone)}, which is over, and so "
                        f"need not wait for {route.title(lost[0])}. If it must, add it to {header}."
                    )
                    return

    def _stated(self, key: RouteKey, route: RouteSteps, rows: list[tuple[int, str]]) -> Network:
        """What the rows say. Any of a step's choices may say it."""
        network: Network = {}
        for index, text in rows:
            step = self._steps[index]
            try:
                own = self._followed(key[0], route, step, text)
            except StepNameError as error:
                self._table.fault(index, f"{self._owner(index)} {error}")
                continue
            if own and network.get(step) not in (None, (), own):
                self._table.fault(
                    index,
                    f"{self._owner(index)} has {route.title(step)} after {quoted(text)}, but after "
                    "others in an earlier row. Give it once, or the same on every row.",
                )
            network[step] = own or network.get(step, ())
        return network

    def _followed(self, job: str, route: RouteSteps, step: Step, text: str) -> tuple[Step, ...]:
        found: set[Step] = set()
        for name in route.listed(text) if text else ():
            if not route.has(name) and (name == "0" or is_nothing(name)):
                continue
            is_job = name != job and name in self._jobs
            if is_job and (not route.has(name) or route.find(name, step) == [step]):
                raise StepNameError(
                    f"has {quoted(name)} to wait for, which is a job and no step before this one. "
                    'To wait for a job, name this one as its "parent".'
                )
            found.update(route.find(name, step))
        return tuple(sorted(found))

    def _of_ended(self, key: RouteKey, route: RouteSteps, network: Network) -> Network:
        """What the steps that are done or cancelled follow, as far as that can be read."""
        ended: Network = {}
        for index in self._names.routes[key]:
            if (step := self._names.steps[index]) not in network:
                with suppress(StepNameError):
                    text = list_text(self._all_cells[index]) or ""
                    ended[step] = self._followed(key[0], route, step, text) or ended.get(step, ())
        return ended

    def _index(self, key: RouteKey, step: Step) -> int:
        return next(index for index in self._routes[key] if self._steps[index] == step)

    def _about(self, key: RouteKey, step: Step) -> str:
        index = self._index(key, step)
        return f"{self._table.name}, row {self._table.rows[index]}: in {self._owner(index)}, "


def _with_order_kept(network: Network, route: RouteSteps) -> Network:
    """Rows that share a number and run in order still follow each other."""
    for earlier, later in pairwise(network):
        if route.stated[earlier] == route.stated[later]:
            network[later] = tuple(sorted({*network[later], earlier}))
    return network
