"""The kernels that load, change and save a sequence, in a shop of either kind."""

from typing import Any

import numpy as np

from distsched.search.core.arrays import Indices, Records
from distsched.search.core.compiler import either
from distsched.search.plant.graph import links
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.tied import links as tied

load = either("web", links.load, tied.load)
save = either("web", links.save, tied.save)
move = either("web", links.move, tied.move)
restore = either("web", links.restore, tied.restore)


def step_of(shop: Shop) -> np.dtype[Any]:
    """An entry of a sequence. With a `Web`, it has a unit for each need, or else `NO_UNIT`."""
    held = len(shop.web.trial) if shop.is_tied else 0
    return np.dtype([*links.STEP.descr, ("units", "u4", (held,))]) if held else links.STEP


def cells(shop: Shop, sequence: Records) -> Records | Indices:
    """A sequence as kernels take it. They are compiled once for any number of units."""
    return sequence.view("u4").reshape(-1, sequence.itemsize // 4) if shop.is_tied else sequence


def undo_log(shop: Shop) -> Records:
    """Room for the old times of all that a move reaches."""
    if shop.is_tied:
        return np.zeros(shop.size + 100 * (len(shop.web.trial) + 1), tied.UNDO)
    return np.zeros(shop.size + 1, links.UNDO)
