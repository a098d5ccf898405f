"""Compiling a search's kernels before its clock starts."""

from concurrent.futures import Future
from dataclasses import replace
from functools import cache, partial

from distsched.model.arrays.problem import Problem
from distsched.model.input.instance import Instance
from distsched.model.input.library import generate
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Machine, Resource
from distsched.model.input.settings import TIED_KERNELS, Settings
from distsched.runtime.compiling import Kernels
from distsched.runtime.coordinator.coordinator import Coordinator
from distsched.runtime.engines.loading import collector_paused
from distsched.runtime.factory.factory import FactoryHost
from distsched.runtime.messages import Proposal, SearchRequest, Task

REHEARSAL_WORK, THEN_WORK = 3_000_000, 10_000


def search_kernels(name: str) -> Kernels:
    """The kernels of a search, by the name that `Settings.kernels` gives."""
    algorithm, _, plant = name.partition("-")
    searches = ["paper"] if algorithm != "hybrid" else [] if plant else ["classic"]
    searches += ["plant"] * bool(plant)
    modules = tuple(f"distsched.search.{search}" for search in searches)
    return Kernels(name, modules, partial(_rehearse, name))


@cache
def load_kernels(name: str) -> None:
    """Load a search's kernels into this process, once."""
    search_kernels(name).load()


def _rehearse(kernels: str) -> None:
    """Tiny searches call every kernel with the types that a real one will."""
    algorithm, _, plant = kernels.partition("-")
    tied = kernels.endswith(TIED_KERNELS)
    settings = Settings(algorithm=algorithm, iterations=2, whole_plant=bool(plant), tied=tied)
    instance = generate(jobs=6, machines=3).with_factories(2)
    if not settings.whole_plant:
        _search(instance, settings, 1)
        return
    machine = Machine("0", stations=2, needs=("setter",) * tied)
    instance = replace(instance, plant=Plant([machine], resources=[Resource("setter")]))
    _search(instance, settings, REHEARSAL_WORK)
    settings = replace(settings, then="makespan")
    _search(replace(instance, objective="flow-time"), settings, REHEARSAL_WORK)


def _search(instance: Instance, settings: Settings, work: int) -> None:
    problem, host = Problem.of(instance).to_arrow(), FactoryHost(settings)
    request = SearchRequest(settings=settings, problem=problem, factories=2, workers=1, bound=0)

    def submit(task: Task) -> Future[Proposal]:
        answer = Future[Proposal]()
        answer.set_result(host.work(replace(task, work=THEN_WORK if task.then else work)))
        return answer

    with collector_paused():
        Coordinator(request, submit).run()
