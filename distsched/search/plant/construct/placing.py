"""The kernels that put operations into gaps, in a shop of either kind."""

import numpy as np

from distsched.search.core.arrays import Records
from distsched.search.core.compiler import either
from distsched.search.plant.construct import dispatch as plain
from distsched.search.plant.construct import gaps, staffed_gaps, staffing
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.sequences import cells, step_of
from distsched.search.plant.tied import rings

clear = either("web", plain.clear, rings.clear)
dispatch = either("web", plain.dispatch, staffing.dispatch)
withdraw = either("web", plain.withdraw, staffing.withdraw)
postpone = either("web", plain.postpone, staffing.postpone)
make_room = either("web", gaps.make_room, staffed_gaps.make_room)
fill_idle_time = either("web", gaps.fill_idle_time, staffed_gaps.fill_idle_time)


def rehearse(shop: Shop, goal: Records) -> None:
    """Load the kernels that only replanning calls."""
    none, sequence = np.zeros(0, np.uint32), cells(shop, np.zeros(0, step_of(shop)))
    withdraw(shop, none)
    postpone(shop, sequence, np.zeros(0, np.int64), 0, 0)
    make_room(shop, goal, sequence, none)
    fill_idle_time(shop, none)
