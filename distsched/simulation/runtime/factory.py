"""A Factory's part in a simulation: it plays out its own plan."""

import pyarrow as pa

from distsched.simulation.floor import Floor, columns_of
from distsched.simulation.kernel import play
from distsched.simulation.model.batch import Batch, figures, lists
from distsched.simulation.runtime.messages import SimulationTask


class SimulationHost:
    def work(self, task: SimulationTask) -> Batch:
        plan = task.plan
        jobs, floor = columns_of(plan["jobs"]), Floor.of(plan)
        deliveries, path, run_out = play(floor, plan["machines"].num_rows, task.runs)
        by_job = {
            "number": jobs["number"],
            "on_time": (deliveries <= jobs["due"][:, None]).sum(axis=1),
            "deliveries": lists(deliveries[:, : max(task.sampled - task.runs.start, 0)]),
        }
        by_machine = {"number": plan["machines"]["number"], "run_out": run_out, "path": lists(path)}
        runs = figures(deliveries, plan["jobs"], task.objective)
        return Batch(runs, pa.table(by_job), pa.table(by_machine))

    def halt(self) -> None:
        """A task is short enough to be left to end."""
