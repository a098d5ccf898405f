"""What the runs so far add up to. Times are ticks."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model.ragged import Floats
from distsched.simulation.model.batch import Batch, matrix

SAMPLE_SIZE = 4_000_000
"""How many deliveries are kept for the jobs' quantiles, over all jobs and runs."""
FEWEST_SAMPLED = 1_000


def sampled_runs(jobs: int) -> int:
    """For how many runs each job's delivery is kept, so that memory stays bounded."""
    return max(SAMPLE_SIZE // jobs, FEWEST_SAMPLED)


class Tally(NamedTuple):
    """The sum of the batches. It never changes, so Ctrl-C cannot leave half a batch in it."""

    runs: int = 0
    figures: tuple[pa.Table, ...] = ()
    sample: tuple[Floats, ...] = ()
    sums: dict[str, Floats] = {}  # noqa: RUF012 - never changed
    """Sums over the runs: `on_time` by job, and `critical`, `path` and `run_out` by machine."""

    def after(self, batch: Batch) -> "Tally":
        columns = {"on_time": batch.jobs["on_time"]}
        columns |= {name: batch.machines[name] for name in ("critical", "path", "run_out")}
        deliveries = matrix(batch.jobs["deliveries"])
        return Tally(
            self.runs + batch.runs.num_rows,
            (*self.figures, batch.runs),
            (*self.sample, deliveries) if deliveries.size else self.sample,
            {name: self.sums.get(name, 0) + column.to_numpy() for name, column in columns.items()},
        )

    def figure(self, name: str) -> Floats:
        """One column of `Batch.runs`, over all runs."""
        return np.concatenate([runs[name].to_numpy() for runs in self.figures])

    def mean(self, name: str) -> Floats:
        return self.sums[name] / self.runs

    def deliveries(self) -> Floats:
        """The deliveries by job and sampled run."""
        return np.concatenate(self.sample, axis=1)


def quantiles(values: Floats, *shares: float) -> Floats:
    """Quantiles along the last axis. Each is a real run's value, so no date is in closed time."""
    found: Floats = np.quantile(values, shares, axis=-1, method="inverted_cdf")
    return found
