"""Some consecutive runs, in the Arrow tables that carry them. Times are ticks.

Where a job never ends, because its machine runs out of working time, its delivery and the
figures that depend on it are infinite.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model.objective import OBJECTIVES, TARDINESS
from distsched.model.ragged import Floats

LATE_COUNT = "late"
"""The column with the number of late jobs, whatever their weights."""


class Batch(NamedTuple):
    runs: pa.Table
    """A row per run: its `makespan`, `tardiness` and `late` jobs, and its cost under the name of
    the plan's objective. The `makespan` is below 0 if all work ended before the start."""
    jobs: pa.Table
    """A job's `number`, in how many runs it is `on_time`, and a list of its `deliveries` in the
    runs that are sampled."""
    machines: pa.Table
    """A machine's `number`, in how many runs it has `run_out` of working time, and its time on the
    critical `path`. From a factory that is a list by run. Joined, it is a sum, and `critical`
    counts the runs that have any."""

    @classmethod
    def join(cls, factories: Sequence["Batch"]) -> "Batch":
        """One batch from each factory's part of the same runs. A run's critical path lies in the
        factories that finish last."""
        figures = {
            name: np.array([factory.runs[name].to_numpy() for factory in factories])
            for name in factories[0].runs.column_names
        }
        latest = figures["makespan"].max(axis=0)
        slowest = figures.pop("makespan") == latest
        runs = {"makespan": latest} | {name: each.sum(axis=0) for name, each in figures.items()}
        paths = [
            matrix(f.machines["path"]) * own for f, own in zip(factories, slowest, strict=True)
        ]
        machines = pa.concat_tables(factory.machines.drop_columns("path") for factory in factories)
        path = np.concatenate(paths)
        machines = machines.append_column("path", [path.sum(axis=1, dtype=float)])
        machines = machines.append_column("critical", [np.count_nonzero(path, axis=1)])
        jobs = pa.concat_tables(factory.jobs for factory in factories)
        return cls(pa.table(runs), jobs.sort_by("number"), machines.sort_by("number"))


def figures(deliveries: Floats, jobs: pa.Table, objective: str) -> pa.Table:
    """The table of `runs`, from deliveries by job and run. `jobs` has the weights for each
    objective under its name."""
    release, due = (jobs[name].to_numpy()[:, None] for name in ("release", "due"))
    never = np.isinf(deliveries)
    # The objectives multiply, and zero times infinity is not a number.
    times = np.where(never, np.maximum(due, release).clip(max=2**53 - 1) + 1, deliveries)
    found = {"makespan": deliveries.max(axis=0), LATE_COUNT: (times > due).sum(axis=0)}
    for each in dict.fromkeys([TARDINESS, OBJECTIVES[objective]]):
        if each.name not in found:
            costs = each.job_cost(times, release, due, jobs[each.name].to_numpy()[:, None])
            found[each.name] = np.where(never & (costs > 0) & each.timed, np.inf, costs).sum(axis=0)
    return pa.table(found)


def lists(rows: np.ndarray) -> pa.Array:
    """A matrix as a column, with a list for each row."""
    return pa.LargeListArray.from_arrays(np.arange(len(rows) + 1) * rows.shape[1], rows.ravel())


def matrix(column: pa.ChunkedArray) -> Floats:
    """A column of equally long lists as a matrix."""
    values: Floats = column.combine_chunks().flatten().to_numpy()
    return values.reshape(len(column), -1)
