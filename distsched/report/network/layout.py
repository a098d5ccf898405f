"""Where a graph's nodes go, and which way an arc takes between them.

Places are complex numbers, in inches, with y downwards.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from distsched.model.input.instance import Instance
from distsched.model.plan.graph import DisjunctiveGraph
from distsched.model.ragged import Ints
from distsched.report.canvas import label, text_width
from distsched.report.network import captions

FONT_SIZE = 8
ROW = 0.85
GAP = 0.55
RADIUS = 0.23
TERMINAL = 0.3
"""The radius of the source and the sink."""

BENDS = np.array([0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1, -1, 1.25, -1.25, 1.75, -1.75])
"""How far an arc's control point may lie off the straight line, in columns, best first."""


class Oval(NamedTuple):
    centre: complex
    across: float
    down: float
    """Its vertical radius, as `across` is the horizontal one."""

    def rim(self, towards: complex) -> complex:
        way = towards - self.centre
        return self.centre + way / abs(complex(way.real / self.across, way.imag / self.down))


@dataclass(frozen=True)
class Layout:
    """A grid with a row per job and a column per step."""

    nodes: list[Oval]
    lengths: Ints
    """How many nodes each row has."""
    pitch: float
    """The distance from one column to the next."""
    source: Oval
    sink: Oval
    left: float
    right: float
    """Where the rows begin and end, and the arcs turn towards the source and the sink."""
    height: float

    @classmethod
    def of(cls, instance: Instance, graph: DisjunctiveGraph) -> Self:
        routes = graph.routes
        inside = [line for node in graph.nodes for line in captions.of_node(instance, node)]
        before = [label(route.job) for route in routes]
        before += [captions.of_release(instance, route) for route in routes]
        after = [captions.of_shipping(instance, route) for route in routes]

        lengths = np.array([len(set(route.steps)) for route in routes], np.int64)
        across = max(RADIUS, 0.62 * _widest(inside) + 0.06)
        pitch, height = 2 * across + GAP, ROW * max(len(routes), 1)
        left = 1 + 0.07 * len(routes)
        first = left + 1.15 * _widest(before) + 0.3
        right = first + pitch * int(lengths.max(initial=0)) - GAP + _widest(after) + 0.25
        ovals = [
            Oval(complex(first + across + pitch * column, ROW * (row + 0.5)), across, RADIUS)
            for row, length in enumerate(lengths)
            for column in range(length)
        ]
        source, sink = (Oval(complex(x, height / 2), TERMINAL, TERMINAL) for x in (0, right + left))
        return cls(ovals, lengths, pitch, source, sink, left, right, height)

    def detour(self, edge: complex, node: int, *, around: bool) -> tuple[complex, complex, complex]:
        """A curve from a row's end to one of its nodes, straight or `around` the others."""
        oval = self.nodes[node]
        control = (edge + oval.rim(edge)) / 2 + 1j * ROW * around
        return edge, control, oval.rim(control)

    def curve(self, a: int, b: int) -> tuple[complex, complex, complex]:
        """A quadratic curve from node to node: the flattest of those that best avoid the others.

        A line that passed behind a third node would seem to end there.
        """
        start, end = self.nodes[a], self.nodes[b]
        way = end.centre - start.centre
        controls = start.centre + way / 2 + 1j * way / abs(way) * self.pitch * BENDS
        t = np.linspace(0, 1, int(abs(way) * 12))[:, None]
        points = (1 - t) ** 2 * start.centre + 2 * t * (1 - t) * controls + t**2 * end.centre

        origin = self.nodes[0].centre
        row = np.rint((points - origin).imag / ROW).astype(int).clip(0, len(self.lengths) - 1)
        column = np.rint((points - origin).real / self.pitch).clip(0, self.lengths[row] - 1)
        nearest = origin + column * self.pitch + 1j * row * ROW
        off = points - nearest
        hit = np.hypot(off.real / start.across, off.imag / start.down) < 1.2
        hit &= (abs(nearest - start.centre) > RADIUS) & (abs(nearest - end.centre) > RADIUS)
        hit |= abs(points.imag - self.height / 2) > self.height / 2
        control = complex(controls[hit.sum(axis=0).argmin()])
        return start.rim(control), control, end.rim(control)


def _widest(texts: Iterable[str]) -> float:
    return max((text_width(text, FONT_SIZE) for text in set(texts) if text), default=0)
