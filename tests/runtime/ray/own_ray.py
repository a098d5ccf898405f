"""A program that starts Ray itself, with spies in its workers, and solves on it.

It writes what they see to the file that it is given, a JSON object a line.
"""

import json
import os
import sys
from pathlib import Path

import psutil
import ray

import distsched
from distsched.model.errors import ClusterError
from distsched.runtime.engines.ray.services import leave_out_services

RECORD = Path(sys.argv[1])
FATAL_SEED = 13


def note(event, **facts):
    with RECORD.open("a") as record:
        process = {"pid": os.getpid(), "title": psutil.Process().cmdline()[0]}
        print(json.dumps({"event": event, **process, **facts}), file=record)


def kind(value):
    return f"{type(value).__module__}.{type(value).__name__}"


def tables_of(task, proposal):
    tables = [*task.problem.values(), task.timetable, proposal.timetable, proposal.best]
    return [table for table in [*tables, *task.elite, *proposal.elite] if table is not None]


def plant_spies():
    from distsched.search.paper import workload

    assign = workload.assign

    def spy_on_assign(routes, factories, *rest):
        if len(routes.job) >= 15:  # not the rehearsal that loads the kernels
            note("assign")
        return assign(routes, factories, *rest)

    workload.assign = spy_on_assign

    from distsched.runtime.coordinator.policies import hybrid

    hybrid.ROUND_WORK = 300_000

    from distsched.runtime.factory.factory import FactoryHost

    work = FactoryHost.work

    def spy_on_work(host, task):
        proposal = work(host, task)
        if task.work != 1:  # not the rehearsal that loads the kernels
            if host._settings.seed == FATAL_SEED:
                os._exit(1)
            note(
                host._settings.algorithm,
                slot=task.slot,
                factories=task.factories,
                kinds=[kind(table) for table in tables_of(task, proposal)],
                jobs_sent=task.problem["routes"].num_rows if task.problem else 0,
                jobs_proposed=proposal.timetable.num_rows,
                costs=[rank.cost for rank in proposal.ranks],
                first=not task.work,
            )
        return proposal

    FactoryHost.work = spy_on_work


leave_out_services()
ray.init("local", include_dashboard=False, runtime_env={"worker_process_setup_hook": plant_spies})
distsched.solve(distsched.read("ta01", factories=3), algorithm="maco", iterations=2)
result = distsched.solve(distsched.read("ta51", factories=3), iterations=20, workers=2)
note("result", makespan=result.makespan)
heads = [child for child in psutil.Process().children(True) if child.name() == "gcs_server"]
note("solved", heads=len(heads), answer=ray.get(ray.put(42)))
try:
    distsched.solve(distsched.read("ft06"), algorithm="maco", seed=FATAL_SEED)
except ClusterError as error:
    note("refused", message=str(error))
