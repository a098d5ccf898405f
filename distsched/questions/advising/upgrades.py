"""The changes to a plant that can be tried, each as rules and as the rows that state them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal

from distsched.model.input.instance import Instance
from distsched.model.input.plant import Plant
from distsched.model.input.rules import MAX_COUNT, UNLIMITED, Machine, Resource, Shift
from distsched.model.phrases import plain
from distsched.questions.advising.overtime import Pauses, WallSpan

Kind = Literal["overtime", "station", "resource"]
Cells = dict[str, str | int | float]
"""A row of a table of the input, by column."""


@dataclass(frozen=True, eq=False)
class Upgrade:
    """A remedy that is yet to be tried."""

    kind: Kind
    factory: str
    name: str
    title: str
    table: str
    rows: tuple[Cells, ...]
    rules: tuple[Machine | Resource | Shift, ...]
    """The rows as the plant holds them, in its field that has the table's name."""

    def applied_to(self, instance: Instance) -> Instance:
        rules = {self.table: [*getattr(instance.plant, self.table), *self.rules]}
        return replace(instance, plant=replace(instance.plant, **rules))  # type: ignore[arg-type]


def one_more_station(instance: Instance, factory: str, machine: str) -> Iterator[Upgrade]:
    stations = instance.plant.machine(factory, machine).stations or UNLIMITED
    if stations not in (UNLIMITED, MAX_COUNT):
        row: Cells = {"factory": factory, "machine": machine, "count": stations + 1}
        rows, rule = (
            (row | _stated(instance, factory, machine),),
            Machine(machine, factory, stations + 1),
        )
        title = f"One more station of {_named(instance, factory, machine)}"
        yield Upgrade("station", factory, machine, title, "machines", rows, (rule,))


def one_more_unit(instance: Instance, factory: str, name: str) -> Iterator[Upgrade]:
    """The new person or tool has the skills and the shifts of the others."""
    resource = instance.plant.resources_in(factory)[name]
    if resource.units < MAX_COUNT:
        rule = resource._replace(factory=factory, units=resource.units + 1)
        row: Cells = {"factory": factory, "resource": name, "count": rule.units}
        row |= {"skills": ", ".join(rule.skills)} if rule.skills else {}
        title = f"One more like {_named(instance, factory, name)}"
        yield Upgrade("resource", factory, name, title, "resources", (row,), (rule,))


def overtime(instance: Instance, factory: str, machine: str, span: range) -> Iterator[Upgrade]:
    """Longer days, and a shift on free days, within a span of ticks."""
    pauses, name = Pauses(instance, factory, machine, span), _named(instance, factory, machine)
    for title, times in (
        (f"Two more hours a day on {name}", pauses.longer_days()),
        (f"A shift on free days on {name}", pauses.free_days()),
    ):
        if times:
            place: Cells = {"factory": factory, "machine": machine}
            rows = tuple(place | _hours(each) for each in times)
            rules = tuple(_shift(each, factory, machine) for each in times)
            yield Upgrade("overtime", factory, machine, title, "shifts", rows, rules)


def _stated(instance: Instance, factory: str, machine: str) -> Cells:
    """The further cells of a factory's own row for a machine, which a new row must repeat."""
    plant = instance.plant
    rule = Plant([each for each in plant.machines if each[:2] == (machine, factory)]).machine(
        factory, machine
    )
    traits = plant.traits(rule.family) if rule.family else ()
    cells: dict[str, str | float | Fraction | None] = {
        **dict(zip(("family", *plant.attributes), traits, strict=False)),
        "efficiency": rule.efficiency,
        "needs": ", ".join(rule.needs or ()) or None,
        "pause": {True: "yes", False: "no", None: None}[rule.pause],
        "spread": rule.spread,
        "mtbf": rule.mtbf and _length(instance, rule.mtbf),
        "mttr": rule.mttr and _length(instance, rule.mttr),
    }
    return {column: _cell(value) for column, value in cells.items() if value is not None}


def _hours(time: WallSpan) -> Cells:
    begin, end = time
    to = f"{end:%H:%M}".replace("00:00", "24:00")
    return {"days": f"{begin:%Y-%m-%d}", "from": f"{begin:%H:%M}", "to": to}


def _shift(time: WallSpan, factory: str, machine: str) -> Shift:
    midnight = datetime.combine(time.begin, datetime.min.time())
    begin, end = ((moment - midnight) // timedelta(seconds=1) for moment in time)
    return Shift(midnight.date(), begin, end, machine, factory)


def _named(instance: Instance, factory: str, name: str) -> str:
    return f"{name} in {factory}" if len(instance.factories) > 1 else name


def _length(instance: Instance, ticks: float) -> str | float:
    """With its unit, since the header of the user's column may state another."""
    number = ticks / instance.scale
    return f"{plain(number)} {instance.unit}" if instance.unit else number


def _cell(value: str | float | Fraction) -> str | int | float:
    if isinstance(value, str):
        return value
    return int(value) if value == int(value) else float(value)
