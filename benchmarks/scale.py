"""From 5 to 500 factories, at 20 jobs × 20 machines each."""

import tempfile
import time
from concurrent.futures import Future
from itertools import pairwise
from pathlib import Path
from statistics import mean

import distsched
from benchmarks.command import watched
from benchmarks.journal import Journal, Record, print_table
from distsched.formats import INSTANCE_WRITERS
from distsched.model.arrays.problem import Problem
from distsched.model.input.settings import Settings
from distsched.runtime.coordinator.coordinator import Coordinator
from distsched.runtime.factory.factory import FactoryHost
from distsched.runtime.messages import Proposal, SearchRequest, Task
from distsched.runtime.warmup import load_kernels


def rounds(factories: int) -> Record:
    """The real Coordinator and factories, in one thread, so that its own time can be told."""
    instance = distsched.generate(20 * factories, 20, seed=1).with_factories(factories)
    settings, exchanges = Settings(iterations=20), []
    host, problem = FactoryHost(settings), Problem.of(instance).to_arrow()

    def submit(task: Task) -> Future[Proposal]:
        began, answer = time.thread_time(), Future[Proposal]()
        answer.set_result(proposal := host.work(task))
        tables = [*task.problem.values(), task.timetable, proposal.timetable, proposal.best]
        size = sum(table.get_total_buffer_size() for table in tables if table is not None)
        if len(task.factories) > 1:
            exchanges.append((size, began, time.thread_time()))
        return answer

    load_kernels(settings.kernels)
    request = {"settings": settings, "problem": problem, "factories": factories, "bound": 0}
    Coordinator(SearchRequest(workers=2, **request), submit).run()
    between = [b[1] - a[2] for a, b in pairwise(exchanges)]
    return {
        "kilobytes": round(2 * mean(size for size, *_ in exchanges) / 1000),
        "milliseconds": 2000 * mean(between),
    }


def largest() -> Record:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.txt")
        path.write_bytes(INSTANCE_WRITERS[".txt"](distsched.generate(10_000, 20, seed=1)))
        return watched(path, "--factories", 500, "--time-limit", 60, "--out", f"{folder}/plan.csv")


def main() -> None:
    journal = Journal("scale")
    record = journal.measure("largest", largest)
    columns = [
        "makespan",
        "lower_bound",
        "search_seconds",
        "wall_seconds",
        "total_mb",
        "largest_mb",
    ]
    header = ["Cmax", "Bound", "Search, s", "In all, s", "All processes, MB", "Largest, MB"]
    print_table("10,000 × 20 on 500 factories", header, [[record[name] for name in columns]])
    rows = [[f, *journal.measure(str(f), rounds, f).values()] for f in (5, 20, 100, 500)]
    header = ["Factories", "kB", "Coordinator, ms"]
    print_table("A trading round with two workers", header, rows)


if __name__ == "__main__":
    main()
