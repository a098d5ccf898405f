"""Pictures of a schedule, and the page that explains it.

Matplotlib and Jinja are slow to load, so each is imported by the first call that needs it.
"""

from collections.abc import Callable
from functools import partial

from distsched.model.input.instance import Instance
from distsched.model.plan.graph import DisjunctiveGraph
from distsched.model.result import Result

__all__ = ["PICTURE_FORMATS", "REPORT_WRITERS", "draw_gantt", "draw_graph", "render_page"]

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def draw_gantt(result: Result, extension: str) -> bytes:
    """The Gantt chart, in one of `PICTURE_FORMATS`."""
    from distsched.report import canvas, gantt

    return canvas.picture(partial(gantt.draw, result), extension)


def draw_graph(instance: Instance, graph: DisjunctiveGraph, factory: str, extension: str) -> bytes:
    """A factory's disjunctive graph, with its critical path if a schedule has directed it."""
    from distsched.report import canvas, network

    return canvas.picture(partial(network.draw, instance, graph, factory), extension)


def render_page(result: Result) -> bytes:
    """The report: one HTML file that needs no other."""
    from distsched.report import page

    return page.render(result).encode()


REPORT_WRITERS: dict[str, Callable[[Result], bytes]] = {
    **{extension: partial(draw_gantt, extension=extension) for extension in PICTURE_FORMATS},
    ".html": render_page,
}
