"""How an input was read, in words: what `distsched inspect` prints."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from distsched.formats.files.sheet import as_text
from distsched.formats.problems import quoted
from distsched.formats.reading import Reading
from distsched.formats.tables.table import Table
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode, Step
from distsched.model.input.rules import Machine, Resource
from distsched.model.input.work import Work
from distsched.model.phrases import counted, listing, plain

SHOWN_STEPS = 30


def account(reading: Reading) -> str:
    parts = [*map(_table, reading.tables), _plan(reading.instance), _first_job(reading.instance)]
    return "\n\n".join("\n".join(lines) for lines in parts)


def _table(table: Table) -> Iterator[str]:
    yield f"{table.spec.name.capitalize()}: {table.name}, {counted(len(table.rows), 'row')}"
    width = max(map(len, [*table.headers, "not used"]))
    for column, header in table.headers.items():
        units = [unit for unit in table.times.get(column, ()) if unit]
        yield f"  {column:{width}}  {quoted(header)}" + f", in {' and '.join(units)}" * bool(units)
    carried = {header for cells in table.carried.values() for header in cells}
    for header, reason in table.unused.items():
        use = "carried" if header in carried else "not used"
        yield f"  {use:{width}}  {quoted(header)}: {reason or 'it is none of our columns'}"
    yield from (f"  {note}" for note in table.left_out)


def _plan(instance: Instance) -> Iterator[str]:
    plant = instance.plant
    dues = sum(order.due is not None for order in instance.orders.values())
    choices = int((instance.modes.first[1:] - instance.modes.first[:-1] > 1).sum())
    parts = tuple(job for job in instance.jobs if instance.order(job).parents)
    facts = {
        "jobs": _named(instance.jobs),
        "routes": f"{len(instance.routes.job):,}",
        "operations": f"{len(instance.steps):,}"
        + f", {choices:,} with a choice of machines" * bool(choices),
        "machines": _named(instance.machines),
        "factories": _named(instance.factories) if instance.factories_known else "not stated",
        "families": plant.changeovers and _named(instance.families),
        "components": parts and _named(parts),
        "resources": plant.resources
        and _named(tuple(dict.fromkeys(map(_resource, plant.resources)))),
        "transport": plant.transport and counted(len(plant.transport), "way"),
        "due dates": dues and f"{dues:,}",
        "unit": instance.unit or "not stated",
        "start": instance.clock and instance.when(0),
        "time zone": instance.clock and instance.clock.zone,
        "objective": instance.objective,
    }
    yield "The plan"
    yield from (f"  {name:10}  {value}" for name, value in facts.items() if value)


def _named(names: tuple[str, ...]) -> str:
    return f"{len(names):,}: {listing(names, 6)}"


def _resource(resource: Resource) -> str:
    count = f"{resource.units} x " * (resource.units > 1)
    return count + resource.name + f" in {resource.factory}" * bool(resource.factory)


def _first_job(instance: Instance) -> Iterator[str]:
    def time(ticks: int) -> str:
        value = instance.time(ticks)
        return plain(value if isinstance(value, int) else float(f"{value:.10g}"))

    route = instance.route(0)
    order, steps = instance.order(route.job), instance.steps_of(0)
    yield f"The first job, {quoted(route.job)}" + f", in {quoted(route.factory)}" * bool(
        route.factory
    )
    for parent, waiting in order.parents:
        yield f"  a component of {quoted(parent)}{_for_step(waiting)}"
    for component, waiting in instance.components.get(route.job, [])[:SHOWN_STEPS]:
        yield f"  component {quoted(component)}{_for_step(waiting)}"
    if route.release:
        yield f"  release {instance.when(route.release)}"
    for step, modes in islice(steps.items(), SHOWN_STEPS):
        ways = (
            f"{quoted(mode.machine)} for {time(mode.duration)}"
            + _terms(
                instance.plant.machine(route.factory or instance.factories[0], mode.machine), mode
            )
            + f", then a wait of {time(mode.wait)}" * bool(mode.wait)
            + _pieces(mode.work)
            for mode in modes
        )
        text = f" ({quoted(modes[0].description)})" * bool(modes[0].description)
        since = f", not before {instance.when(modes[0].earliest)}" * bool(modes[0].earliest)
        yield f"  step {plain(step)}{text}: {' or '.join(ways)}{since}{_ties(modes[0])}"
    if len(steps) > SHOWN_STEPS:
        yield f"  and {counted(len(steps) - SHOWN_STEPS, 'more step')}"
    if route.shipping:
        yield f"  shipping {time(route.shipping)}"
    if order.due is not None:
        yield f"  due {instance.when(order.due)}"


def _for_step(step: Step | None) -> str:
    return "" if step is None else f", for step {plain(step)}"


def _terms(machine: Machine, mode: Mode) -> str:
    needs, may_pause = machine.terms(mode.needs, mode.pause)
    units = (f"{n} x " * (n > 1) + quoted(need) for need, n in Counter(needs).items())
    return f" with {' and '.join(units)}" * bool(needs) + " without a pause" * (not may_pause)


def _ties(mode: Mode) -> str:
    """What a step follows, where that is not simply the one before it, and what it sends ahead."""
    ahead = f", sending {as_text(float(mode.ahead))} ahead" if mode.ahead else ""
    if mode.after is None:
        return ahead
    return f"{ahead}, after {', '.join(map(plain, mode.after)) or 'no other step'}"


def _pieces(work: Work | None) -> str:
    """What a step's time is for, where that is not simply all of the order's pieces."""
    if work is None or not (work.done or work.is_batch):
        return ""
    left, size = (as_text(float(count)) for count in (work.quantity - work.done, work.lot or 0))
    batches = f" in batches of {size}" * work.is_batch
    return f" ({left} pieces{' left' * bool(work.done)}{batches})"
