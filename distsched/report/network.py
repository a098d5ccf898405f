"""A disjunctive graph as a picture: a row of nodes per job, between source and sink.

This is the paper's Figure 1. Places are complex numbers, in inches, with y downwards.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, FancyArrowPatch
from matplotlib.path import Path

from distsched.model.errors import InputError
from distsched.model.graph import Arc, DisjunctiveGraph
from distsched.model.instance import Instance, plain
from distsched.report.canvas import add_heading, label, text_width
from distsched.report.colours import CRITICAL, INK, MUTED, palette

MOST_JOBS = 100
MOST_STEPS = 30
MOST_EDGES = 300
"""Past this many, a machine's edges would hide the nodes, and one chain stands for them all."""

ROW = 0.85
RADIUS = 0.23
TERMINAL = 0.3
"""The radius of the source and the sink."""

PLAIN = {"color": INK, "linewidth": 0.8, "zorder": 2}
MARKED = {"color": CRITICAL, "linewidth": 2.4, "zorder": 3}


class Oval(NamedTuple):
    centre: complex
    across: float
    down: float
    """The two radii."""

    def rim(self, towards: complex) -> complex:
        way = towards - self.centre
        return self.centre + way / abs(complex(way.real / self.across, way.imag / self.down))


@dataclass(frozen=True)
class Layout:
    nodes: list[Oval]
    source: Oval
    sink: Oval
    left: float
    right: float
    """Where the rows begin and end, and the arcs turn towards the source and the sink."""
    height: float

    @classmethod
    def of(cls, instance: Instance, graph: DisjunctiveGraph) -> Self:
        def widest(texts: Iterable[str]) -> float:
            return max((text_width(text, 8) for text in set(texts)), default=0)

        def times(ticks: Iterable[int]) -> Iterable[str]:
            return (plain(instance.time(time)) for time in ticks)

        routes, nodes = graph.routes, graph.nodes
        inside = [*(label(node.machine) for node in nodes), *times(n.duration for n in nodes)]
        across = max(RADIUS, 0.68 * widest(inside) + 0.04)
        pitch = 2 * across + 0.55
        releases = (f"release {time}" for time in times(route.release for route in routes))
        left = 1.1 + 0.05 * len(routes)
        first = left + widest([*(label(route.job) for route in routes), *releases]) * 1.15 + 0.3
        last = first + pitch * max((len(route.steps) for route in routes), default=0) - 0.55
        right = last + widest(f"shipping {t}" for t in times(r.shipping for r in routes)) + 0.2
        height = ROW * max(len(routes), 1)
        ovals = [
            Oval(complex(first + across + pitch * column, ROW * (row + 0.5)), across, RADIUS)
            for row, route in enumerate(routes)
            for column in range(len(route.steps))
        ]
        source, sink = (Oval(complex(x, height / 2), TERMINAL, TERMINAL) for x in (0, right + left))
        return cls(ovals, source, sink, left, right, height)


def draw(instance: Instance, graph: DisjunctiveGraph, factory: str, figure: Figure) -> None:
    _check_size(graph, factory)
    layout = Layout.of(instance, graph)
    margin = TERMINAL + 0.05
    figure.set_size_inches(layout.sink.centre.real + 2 * margin, layout.height)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-margin, layout.sink.centre.real + margin), ylim=(layout.height, 0))
    axes.set_axis_off()

    machines = list(dict.fromkeys(node.machine for node in graph.nodes))
    colours = dict(zip(machines, palette(len(machines)), strict=True))
    length, path = (0, []) if graph.order is None else graph.critical_path()
    links, note = _machine_links(graph)
    _nodes(axes, instance, graph, layout, colours, path)
    _rows(axes, instance, graph, layout, path)
    _arcs(axes, graph, layout, links, colours, path)

    notes = ["A row is a job. A node shows its machine and, below, its duration.", note]
    if path:
        notes.append(f"The critical path, in red, has length {plain(instance.time(length))}.")
    title = f"Disjunctive graph of factory {label(factory)}"
    add_heading(figure, title, notes if graph.nodes else ["This factory has no jobs."])


def _check_size(graph: DisjunctiveGraph, factory: str) -> None:
    steps = max((len(route.steps) for route in graph.routes), default=0)
    if len(graph.routes) > MOST_JOBS or steps > MOST_STEPS:
        raise InputError(
            f"A graph can show {MOST_JOBS} jobs of {MOST_STEPS} steps, but factory {factory} has "
            f"{len(graph.routes):,} of up to {steps:,}. Draw fewer, or see the critical path in "
            "the HTML report: distsched report INPUT SCHEDULE --out plan.html"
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
            *_xy(oval.centre), text, size=8, ha="center", va="center", zorder=5, in_layout=False
        )

    for index, (oval, operation) in enumerate(zip(layout.nodes, graph.nodes, strict=True)):
        text = f"{label(operation.machine)}\n{plain(instance.time(operation.duration))}"
        node(oval, text, colours[operation.machine], critical=index in path)
    node(layout.source, "source", "white", critical=bool(path))
    node(layout.sink, "sink", "white", critical=bool(path))


def _rows(
    axes: Axes, instance: Instance, graph: DisjunctiveGraph, layout: Layout, path: list[int]
) -> None:
    """Each job's name, its arc from the source and its arc to the sink."""
    first = 0
    for route in graph.routes:
        last = first + len(route.steps) - 1
        y = layout.nodes[first].centre.imag
        left, right = complex(layout.left, y), complex(layout.right, y)
        way_in = layout.source.rim(left), left, layout.nodes[first].rim(left)
        way_out = layout.nodes[last].rim(right), right, layout.sink.rim(right)
        for points, critical in (way_in, first in path[:1]), (way_out, last in path[-1:]):
            _line(axes, Path(list(map(_xy, points))), "-|>", MARKED if critical else PLAIN)
        axes.text(layout.left + 0.05, y - 0.07, label(route.job), size=8, weight="bold")
        for name, ticks, x, side in (
            ("release", route.release, layout.left + 0.05, "left"),
            ("shipping", route.shipping, layout.right - 0.05, "right"),
        ):
            if ticks:
                text = f"{name} {plain(instance.time(ticks))}"
                axes.text(x, y + 0.06, text, size=8, color=MUTED, ha=side, va="top")
        first = last + 1


def _arcs(
    axes: Axes,
    graph: DisjunctiveGraph,
    layout: Layout,
    links: list[Arc],
    colours: dict[str, str],
    path: list[int],
) -> None:
    critical, along_jobs = set(pairwise(path)), graph.job_arcs()
    for a, b in along_jobs:
        style = MARKED if (a, b) in critical else PLAIN
        _line(axes, _curve(layout.nodes[a], layout.nodes[b]), "-|>", style)
    directed = graph.order is not None
    for a, b in sorted(set(links) - set(along_jobs)):
        shade = tuple(0.78 * part for part in to_rgb(colours[graph.nodes[a].machine]))
        thin = {
            "color": shade,
            "linewidth": 1.1 if len(links) < 100 else 0.6,
            "linestyle": "-" if directed else "--",
        }
        style = MARKED if (a, b) in critical else thin
        _line(axes, _curve(layout.nodes[a], layout.nodes[b]), "-|>" if directed else "-", style)


def _curve(a: Oval, b: Oval) -> Path:
    """Straight between neighbours. Otherwise bent, so as not to seem to end at a node between."""
    way = b.centre - a.centre
    neighbours = abs(way.imag) < 1.5 * ROW and abs(way.real) < 3 * a.across + 0.8
    bend = 0 if neighbours else 0.5 + 2 * a.across * abs(way.imag) / abs(way)
    control = a.centre + way / 2 + 1j * bend * way / abs(way)
    points = a.rim(control), control, b.rim(control)
    return Path(list(map(_xy, points)), [Path.MOVETO, Path.CURVE3, Path.CURVE3])


def _line(axes: Axes, path: Path, head: str, style: dict[str, Any]) -> None:
    arrow = FancyArrowPatch(path=path, arrowstyle=head, mutation_scale=9, **style)
    arrow.set(in_layout=False, clip_on=False)
    axes.add_artist(arrow)


def _xy(place: complex) -> tuple[float, float]:
    return place.real, place.imag
