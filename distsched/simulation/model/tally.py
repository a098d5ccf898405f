"""What the runs so far add up to. Times are ticks."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from distsched.model.ragged import Floats
from distsched.simulation.model.batch import Batch, matrix

SAMPLE_SIZE = 4_000_000
FEWEST_SAMPLED = 1_000


def sampled_runs(jobs: int) -> int:
    """Of how many runs each job's delivery is kept. Memory is bounded, however many there are."""
    return max(SAMPLE_SIZE // jobs, FEWEST_SAMPLED)


class Tally(NamedTuple):
    """It never changes, so Ctrl-C cannot leave it with half of a batch."""

    runs: int = 0
    figures: tuple[pa.Table, ...] = ()
    sample: tuple[Floats, ...] = ()
    sums: dict[str, Floats] = {}  # noqa: RUF012 - never changed
    """By job, `on_time`. By machine, `critical`, `path` and `run_out`."""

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
        """By run."""
        return np.concatenate([runs[name].to_numpy() for runs in self.figures])

    def mean(self, name: str) -> Floats:
        return self.sums[name] / self.runs

    def deliveries(self) -> Floats:
        """By job and sampled run."""
        return np.concatenate(self.sample, axis=1)


def quantiles(values: Floats, *shares: float) -> Floats:
    """Along the last axis. Each is the value of a real run, so a date is never in closed time."""
    found: Floats = np.quantile(values, shares, axis=-1, method="inverted_cdf")
    return found
