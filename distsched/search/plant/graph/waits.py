"""What a shop's operations wait for whatever the plan: their earlier steps and their components."""

import numpy as np

from distsched.model.ragged import Ints
from distsched.model.time.calendars import ENDLESS
from distsched.search.core.arrays import Indices
from distsched.search.core.compiler import kernel
from distsched.search.plant.graph.shop import Shop

NOTHING = -ENDLESS
"""The value of an operation that is not asked about."""


class Waits:
    """The arcs of a shop with a `Web`. Each method takes some operations, with a value for each,
    and heeds only the arcs among those."""

    def __init__(self, shop: Shop, *, within_factories: bool = False) -> None:
        arcs, self._size = shop.web.ins, shop.size
        arcs = arcs[(arcs["earlier"] < shop.size) & (arcs["later"] < shop.size)]
        if within_factories:
            factory = shop.placements["factory"][shop.nodes["placement"][: shop.size]]
            arcs = arcs[factory[arcs["earlier"]] == factory[arcs["later"]]]
        earlier, later = arcs["earlier"].astype(np.int64), arcs["later"].astype(np.int64)
        self.depth = np.zeros(shop.size, np.int64)
        """For each operation, the most arcs on a path to it."""
        while _lengthen(earlier, later, np.ones_like(earlier), self.depth):
            assert self.depth.max() < shop.size, "the readers refuse circles"
        order = np.argsort(self.depth[earlier], kind="stable")
        self._earlier, self._later = earlier[order], later[order]
        alone, first = (
            shop.modes["work"] + shop.modes["wait"],
            shop.nodes["first_mode"][: shop.size],
        )
        self.length: Ints = np.minimum.reduceat(alone, first) if shop.size else alone
        """For each operation, the least time from its start until its job can go on."""
        self._lag = self.length[self._earlier] + arcs["delay"][order]

    def in_order(self, operations: Indices, key: np.ndarray) -> Ints:
        """Their places by rising key, but with none ahead of what it waits for."""
        return np.lexsort((self.depth[operations], self.rising(operations, key)))

    def rising(self, operations: Indices, values: np.ndarray, *, back: bool = False) -> np.ndarray:
        """For each, the greatest value of itself and all that it waits for. With `back`, of itself
        and all that waits for it."""
        distinct, rank = np.unique(values, return_inverse=True)
        arcs = (self._later[::-1], self._earlier[::-1]) if back else (self._earlier, self._later)
        return np.take(distinct, self._spread(operations, rank, *arcs, 0 * self._lag))

    def heads(self, operations: Indices, release: Ints) -> Ints:
        """Their earliest starts if none queues."""
        return self._spread(operations, release, self._earlier, self._later, self._lag)

    def tails(self, operations: Indices, last: Ints) -> Ints:
        """The longest time from each one's start, on to the end of another and its `last` more."""
        arcs = (each[::-1].copy() for each in (self._later, self._earlier, self._lag))
        return self._spread(operations, last + self.length[operations], *arcs)

    def awaited(self, operations: Indices, marked: np.ndarray) -> np.ndarray:
        """Whether each is marked, or a marked one waits for it."""
        return self.tails(operations, np.where(marked, 0, NOTHING // 2)) >= 0

    def _spread(
        self, operations: Indices, values: Ints, source: Ints, target: Ints, lag: Ints
    ) -> Ints:
        spread = np.full(self._size, NOTHING)
        spread[operations] = values
        among = (spread[source] > NOTHING) & (spread[target] > NOTHING)
        _lengthen(source[among], target[among], lag[among], spread)
        return spread[operations]


@kernel
def _lengthen(source: Ints, target: Ints, lag: Ints, value: Ints) -> bool:
    """Raise each target's value to its source's and the lag. True if any has risen."""
    has_risen = False
    for arc in range(len(source)):
        if value[source[arc]] + lag[arc] > value[target[arc]]:
            value[target[arc]], has_risen = value[source[arc]] + lag[arc], True
    return has_risen
