"""The picture and the page of a simulation. Each loads its libraries when it is first made."""

from collections.abc import Callable
from functools import partial

from distsched.report import PICTURE_FORMATS
from distsched.simulation.result import Simulation


def draw_simulation(simulation: Simulation, extension: str) -> bytes:
    from distsched.report import canvas
    from distsched.simulation.report import picture

    return canvas.picture(partial(picture.draw, simulation), extension)


def render_simulation(simulation: Simulation) -> bytes:
    """One HTML file that needs no other."""
    from distsched.simulation.report import page

    return page.render(simulation).encode()


SIMULATION_REPORTS: dict[str, Callable[[Simulation], bytes]] = {
    **{extension: partial(draw_simulation, extension=extension) for extension in PICTURE_FORMATS},
    ".html": render_simulation,
}
