"""`distsched graph`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from distsched.cli import options
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions, read_input, read_schedule, write_whole
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.rules import UNLIMITED
from distsched.model.phrases import listing
from distsched.model.plan.graph import DisjunctiveGraph
from distsched.model.plan.outline import outline
from distsched.model.result import Result
from distsched.report import PICTURE_FORMATS, draw_graph


@reads_input
def graph(
    reading: ReadOptions,
    source: options.Input,
    out: Annotated[Path, Option(metavar="FILE", help="A .png, .svg or .pdf picture.")],
    schedule: Annotated[
        str | None, Argument(metavar="[SCHEDULE]", help="A schedule that directs the graph.")
    ] = None,
    factory: Annotated[
        str | None, Option(metavar="NAME", help="Default: a schedule's slowest, or else the first.")
    ] = None,
) -> None:
    """Draw a factory's disjunctive graph. Without a schedule, the workload rule picks its jobs."""
    options.check_outputs([out], PICTURE_FORMATS, source, reading)
    instance = read_input(source, reading)
    if schedule is None:
        factory = _known(instance, factory or instance.factories[0])
        drawn = _undirected(instance, factory)
    else:
        result = Result.of(instance, read_schedule(schedule, instance))
        instance, makespans = result.instance, result.factory_makespans
        factory = _known(instance, factory or max(makespans, key=makespans.__getitem__))
        drawn = DisjunctiveGraph.directed(instance, result.schedule, factory)
    write_whole(out, draw_graph(instance, drawn, factory, out.suffix.lower()))


def _known(instance: Instance, factory: str) -> str:
    if factory not in instance.factories:
        raise InputError(
            f'There is no factory "{factory}". The factories are {listing(instance.factories)}.'
        )
    return factory


def _undirected(instance: Instance, factory: str) -> DisjunctiveGraph:
    from distsched.search.paper.workload import assign  # this loads Numba

    route, place = assign(instance.routes, len(instance.factories))
    here = {
        instance.jobs[job]
        for job in instance.routes.job[route[place == instance.factories.index(factory)]]
    }
    wanted = (job for job, order in outline(instance).items() if order in here)
    own = [index for job in wanted if (index := instance.route_index(job, factory)) is not None]
    machines = (instance.plant.machine(factory, name) for name in instance.machines)
    unlimited = {each.machine for each in machines if each.stations == UNLIMITED}
    return DisjunctiveGraph.undirected(map(instance.route, own), unlimited)
