"""A disjunctive graph as a picture: a row of nodes per job, between source and sink.

This is the paper's Figure 1.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, FancyArrowPatch
from matplotlib.path import Path

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.plan.graph import Arc, DisjunctiveGraph
from distsched.report.canvas import add_heading, label
from distsched.report.colours import CRITICAL, INK, MUTED, NOW, palette
from distsched.report.network import captions
from distsched.report.network.layout import FONT_SIZE, TERMINAL, Layout, Oval

MOST_NODES = 1_000
MOST_IN_LINE = 100
"""The most jobs that a graph shows, and the most steps in one job."""
MOST_EDGES = 300
"""Past this many, a machine's edges would hide the nodes, and one chain stands for them all."""

BENT = [Path.CURVE3, Path.CURVE3]
PLAIN: dict[str, Any] = {"color": INK, "linewidth": 0.8, "zorder": 2}
MARKED = {"color": CRITICAL, "linewidth": 2.4, "zorder": 4.5}  # over nodes, under their text
COMPONENT = PLAIN | {"linewidth": 1.6}
OVERLAP = PLAIN | {"linestyle": ":", "linewidth": 1.2}
HELD = PLAIN | {"color": NOW, "linestyle": "-."}


def draw(instance: Instance, graph: DisjunctiveGraph, factory: str, figure: Figure) -> None:
    _check_size(graph, factory)
    layout = Layout.of(instance, graph)
    margin = TERMINAL + 0.05
    figure.set_size_inches(layout.sink.centre.real + 2 * margin, layout.height)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-margin, layout.sink.centre.real + margin), ylim=(layout.height, 0))
    axes.set_axis_off()

    machines = list(dict.fromkeys(node.modes[0].machine for node in graph.nodes))
    colours = dict(zip(machines, palette(len(machines)), strict=True))
    path = graph.critical.nodes if graph.critical else []
    links, note = _machine_links(graph)
    _nodes(axes, instance, graph, layout, colours, path)
    _rows(axes, instance, graph, layout, path)
    _arcs(axes, instance, graph, layout, links, colours)

    notes = [*captions.of_nodes(graph), note, *captions.of_ties(instance, graph)]
    notes += [*captions.of_path(instance, graph, factory), *captions.of_the_rest(instance, graph)]
    title = f"Disjunctive graph of factory {label(factory)}"
    add_heading(figure, title, notes if graph.nodes else ["This factory has no jobs."])


def _check_size(graph: DisjunctiveGraph, factory: str) -> None:
    steps = max((len(set(route.steps)) for route in graph.routes), default=0)
    if len(graph.nodes) > MOST_NODES or max(len(graph.routes), steps) > MOST_IN_LINE:
        raise InputError(
            f"Factory {factory} has {len(graph.nodes):,} operations in {len(graph.routes):,} jobs. "
            f"A readable graph holds at most {MOST_NODES:,} operations, {MOST_IN_LINE} jobs and "
            f"{MOST_IN_LINE} steps in a job. Draw a smaller factory, or see the critical path "
            "with: distsched report INPUT SCHEDULE --out plan.html"
        )


def _machine_links(graph: DisjunctiveGraph) -> tuple[list[Arc], str]:
    """The lines to draw between operations of one machine, and what they mean."""
    if graph.order is not None:
        return graph.machine_arcs(), "Coloured arcs give the order on each machine."
    edges = graph.machine_edges()
    if len(edges) <= MOST_EDGES:
        return edges, "Dashed edges join operations that compete for a machine."
    return graph.machine_arcs(), (
        f"Operations of one colour compete for a machine. Their {len(edges):,} edges are drawn "
        "as one dashed chain per machine."
    )


def _nodes(
    axes: Axes,
    instance: Instance,
    graph: DisjunctiveGraph,
    layout: Layout,
    colours: dict[str, str],
    path: list[int],
) -> None:
    def node(oval: Oval, text: str, colour: str, *, critical: bool) -> None:
        edge, width = (CRITICAL, 2.2) if critical else (INK, 0.6)
        shape = Ellipse(_xy(oval.centre), 2 * oval.across, 2 * oval.down, zorder=4)
        shape.set(facecolor=colour, edgecolor=edge, linewidth=width, in_layout=False)
        axes.add_artist(shape)
        axes.text(
            *_xy(oval.centre),
            text,
            size=FONT_SIZE,
            ha="center",
            va="center",
            zorder=5,
            in_layout=False,
        )

    for index, (oval, operation) in enumerate(zip(layout.nodes, graph.nodes, strict=True)):
        machine, *others = dict.fromkeys(mode.machine for mode in operation.modes)
        text = "\n".join(captions.of_node(instance, operation))
        node(oval, text, "white" if others else colours[machine], critical=index in path)
    node(layout.source, "source", "white", critical=bool(path))
    node(layout.sink, "sink", "white", critical=bool(path))


def _rows(
    axes: Axes, instance: Instance, graph: DisjunctiveGraph, layout: Layout, path: list[int]
) -> None:
    """Each job's name, its arcs from the source and its arcs to the sink."""
    first, steps = 0, graph.job_arcs()
    followers = {b for _, b in steps}.difference(path[:1])
    followed = {a for a, _ in steps + graph.component_arcs(instance)}.difference(path[-1:])
    for route in graph.routes:
        last = first + len(set(route.steps)) - 1
        y = layout.nodes[first].centre.imag
        left, right = complex(layout.left, y), complex(layout.right, y)
        for node in sorted(set(range(first, last + 1)) - followers):
            way = layout.detour(left, node, around=node > first)
            style = MARKED if node in path[:1] else PLAIN
            _line(axes, [layout.source.rim(left), *way], [Path.LINETO, *BENT], "-|>", style)
        for node in sorted(set(range(first, last + 1)) - followed):
            way = layout.detour(right, node, around=node < last)[::-1]
            style = MARKED if node in path[-1:] else PLAIN
            _line(axes, [*way, layout.sink.rim(right)], [*BENT, Path.LINETO], "-|>", style)
        axes.text(layout.left + 0.05, y - 0.07, label(route.job), size=FONT_SIZE, weight="bold")
        for text, x, side in (
            (captions.of_release(instance, route), layout.left + 0.05, "left"),
            (captions.of_shipping(instance, route), layout.right - 0.05, "right"),
        ):
            caption = axes.text(x, y + 0.06, text, size=FONT_SIZE, color=MUTED, ha=side, va="top")
            caption.set(zorder=5, bbox={"color": "white", "pad": 0})  # Arcs may pass behind it.
        first = last + 1


def _arcs(
    axes: Axes,
    instance: Instance,
    graph: DisjunctiveGraph,
    layout: Layout,
    links: list[Arc],
    colours: dict[str, str],
) -> None:
    """Where two nodes are joined for several reasons, the last one here is drawn."""
    directed, held = graph.order is not None, graph.unit_arcs()
    width = 1.1 if len(links) + len(held) < 100 else 0.6
    styles = dict.fromkeys(held, ("-|>", HELD | {"linewidth": width}))
    for a, b in sorted(links):
        shade = tuple(0.78 * part for part in to_rgb(colours[graph.nodes[a].modes[0].machine]))
        thin = {"color": shade, "linewidth": width, "linestyle": "-" if directed else "--"}
        styles[a, b] = "-|>" if directed else "-", thin
    styles |= dict.fromkeys(graph.component_arcs(instance), ("-|>", COMPONENT))
    styles |= dict.fromkeys(graph.job_arcs(), ("-|>", PLAIN))
    styles |= dict.fromkeys(graph.overlaps(instance), ("-|>", OVERLAP))
    critical = set(pairwise(graph.critical.nodes if graph.critical else ()))
    for arc, (head, style) in styles.items():
        _line(axes, layout.curve(*arc), BENT, head, style | MARKED if arc in critical else style)


def _line(
    axes: Axes, points: Iterable[complex], kinds: list[np.uint8], head: str, style: dict[str, Any]
) -> None:
    path = Path(list(map(_xy, points)), [Path.MOVETO, *kinds])
    arrow = FancyArrowPatch(path=path, arrowstyle=head, mutation_scale=9, **style)
    arrow.set(in_layout=False, clip_on=False)
    axes.add_artist(arrow)


def _xy(place: complex) -> tuple[float, float]:
    return place.real, place.imag
