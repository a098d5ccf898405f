"""What a disjunctive graph's picture says in words."""

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Mode, Route
from distsched.model.plan.graph import DisjunctiveGraph, GraphNode
from distsched.model.words import wording
from distsched.report.canvas import label

MOST_CHOICES = 3


def of_node(instance: Instance, node: GraphNode) -> list[str]:
    """The lines of text in a node: its machines, and below them their durations."""
    modes, more = node.modes[:MOST_CHOICES], " | …" * (len(node.modes) > MOST_CHOICES)
    machines = " | ".join(
        " + ".join(
            [wording.station(label(mode.machine), node.station), *map(label, _held(node, mode))]
        )
        for mode in modes
    )
    durations = " | ".join(
        " + ".join(
            wording.length(instance, t) for t in [mode.duration] + [mode.wait] * (mode.wait > 0)
        )
        for mode in modes
    )
    return [machines + more, f"({durations}{more})"]


def _held(node: GraphNode, mode: Mode) -> list[str]:
    names = node.units or (mode.duration and mode.needs) or ()
    return [*names[:MOST_CHOICES], *["…"] * (len(names) > MOST_CHOICES)]


def of_release(instance: Instance, route: Route) -> str:
    return f"release {wording.moment(instance, route.release)}" if route.release else ""


def of_shipping(instance: Instance, route: Route) -> str:
    time = wording.length(instance, route.shipping, days=True)
    return f"shipping {time}" if route.shipping else ""


def of_nodes(graph: DisjunctiveGraph) -> list[str]:
    modes = [mode for node in graph.nodes for mode in node.modes]
    wait = " + any wait after it" * any(mode.wait for mode in modes)
    choice = "A white node has a choice of machines, and no edges until a schedule makes it."
    return [
        f"A row is a job. A node shows its machine and, in brackets, its duration{wait}.",
        *[choice] * any(len({mode.machine for mode in node.modes}) > 1 for node in graph.nodes),
    ]


def of_ties(instance: Instance, graph: DisjunctiveGraph) -> list[str]:
    kinds = {
        "Thick arcs lead from a component to its parent.": graph.component_arcs(instance),
        "Along dotted arcs, pieces go ahead.": graph.overlaps(instance),
        "Blue dash-dotted arcs give the order for each person and tool.": graph.unit_arcs(),
    }
    text = " ".join(meaning for meaning, arcs in kinds.items() if arcs)
    return [text] * bool(text)


def of_path(instance: Instance, graph: DisjunctiveGraph, factory: str) -> list[str]:
    if not graph.critical:
        return []
    _, delivery, slack = graph.critical
    end = wording.moment(instance, delivery, factory)
    note = f"The critical path, in red, {'ends' if instance.clock else 'has length'} {end}."
    return [note + f" Of that, {wording.length(instance, slack)} is slack." * (slack > 0)]


def of_the_rest(instance: Instance, graph: DisjunctiveGraph) -> list[str]:
    """What the plant has and the graph does not show."""
    plant = instance.plant
    idle = any(not n.contested and len(n.modes) == 1 and n.modes[0].duration for n in graph.nodes)
    jobs = {route.job for route in graph.routes}
    components = {job for parent in jobs for job, _ in instance.components.get(parent, ())}
    hidden = {
        "components from other factories": not components <= jobs,
        "who competes for people and tools": bool(plant.resources) and graph.order is None,
        "changeovers": bool(plant.changeovers),
        "closed time": plant.has_calendars,
        "the number of stations": plant.has_stations and graph.order is None,
        "due dates": instance.has_due_dates,
    }
    names = ", ".join(name for name, present in hidden.items() if present)
    counted = " The path allows for all that takes time." * bool(
        graph.critical and (plant.changeovers or plant.has_calendars)
    )
    return [
        *["Nothing competes for an unlimited machine."] * idle,
        *[f"Not drawn: {names}.{counted}"] * bool(names),
    ]
