"""An instance as a planner's table."""

import numpy as np
import pyarrow as pa

from distsched.model.input.instance import Instance
from distsched.model.input.routes import ANYWHERE
from distsched.model.ragged import Ints


def to_table(instance: Instance) -> pa.Table:
    """A row for each way to do a step, with only the optional columns that it needs."""
    routes, modes = instance.routes, instance.modes
    route = np.repeat(np.arange(len(routes.job)), np.diff(modes.first[routes.first]))

    def times(ticks: Ints) -> Ints | list[float]:
        return ticks if instance.scale == 1 else [instance.time(t) for t in ticks.tolist()]

    columns = {
        "job": pa.array(instance.jobs).take(routes.job[route]),
        "step": np.repeat(instance.steps, np.diff(modes.first)),
        "machine": pa.array(instance.machines).take(modes.machine),
        "duration": times(modes.duration),
    }
    if (routes.factory != ANYWHERE).any():
        places = np.array([*instance.factories, ""], dtype=object)
        columns["factory"] = places[routes.factory[route]]
    for column, ticks in (("release", routes.release), ("shipping", routes.shipping)):
        if ticks.any():
            columns[column] = times(ticks[route])
    return pa.table(columns)
