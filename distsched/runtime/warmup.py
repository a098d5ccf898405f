"""Compiling a search's kernels before its clock starts."""

from concurrent.futures import Future
from dataclasses import replace
from functools import cache

from distsched.model.arrays.problem import Problem
from distsched.model.input.instance import Instance
from distsched.model.input.library import generate
from distsched.model.input.plant import Machine, Plant
from distsched.model.input.settings import PLANT_KERNELS, Settings
from distsched.runtime.compiling import load
from distsched.runtime.coordinator.coordinator import Coordinator
from distsched.runtime.engines.loading import collector_paused
from distsched.runtime.factory.factory import FactoryHost
from distsched.runtime.messages import Proposal, SearchRequest, Task

REHEARSAL_WORK = 3_000_000


@cache
def load_kernels(kernels: str) -> None:
    """Load what `Settings.kernels` names into this process, compiling it if no process has."""
    load(kernels, lambda: _rehearse(kernels))


def _rehearse(kernels: str) -> None:
    """Tiny searches call every kernel with the types that a real one will."""
    settings = Settings(algorithm=kernels.removesuffix(PLANT_KERNELS), iterations=2)
    instance = generate(jobs=6, machines=3).with_factories(2)
    if not kernels.endswith(PLANT_KERNELS):
        _search(instance, settings, 1)
        return
    instance = replace(instance, plant=Plant([Machine("0", stations=2)]))
    for objective in ("makespan", "flow-time"):
        _search(replace(instance, objective=objective), settings, REHEARSAL_WORK)


def _search(instance: Instance, settings: Settings, work: int) -> None:
    problem, host = Problem.of(instance).to_arrow(), FactoryHost(settings)
    request = SearchRequest(settings=settings, problem=problem, factories=2, workers=1, bound=0)

    def submit(task: Task) -> Future[Proposal]:
        answer = Future[Proposal]()
        answer.set_result(host.work(replace(task, work=work)))
        return answer

    with collector_paused():
        Coordinator(request, submit).run()
