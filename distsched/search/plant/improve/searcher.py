"""What the searches on one factory's sequence work with, and the insertion of a job into it."""

from typing import NamedTuple, Self

import numpy as np

from distsched.search.core.arrays import Indices, Records
from distsched.search.core.budget import Budget, spend
from distsched.search.core.chance import Stream
from distsched.search.core.compiler import either, inlined, kernel
from distsched.search.plant.graph.goal import latest_delivery
from distsched.search.plant.graph.pins import hold_pins
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.analysis import analyse
from distsched.search.plant.improve.chooser import Chooser
from distsched.search.plant.improve.moves import offer_across
from distsched.search.plant.improve.reinsertion import offer_anywhere
from distsched.search.plant.sequences import load, move, save, undo_log


class Searcher(NamedTuple):
    """A shop, with the room that kernels need, since they cannot allocate."""

    shop: Shop
    chooser: Chooser
    order: Indices
    path: Indices
    spare: Indices
    log: Records
    budget: Budget

    @classmethod
    def of(cls, shop: Shop, goal: Records, state: Stream, budget: Budget) -> Self:
        order, path, spare = np.zeros((3, shop.size), np.uint32)
        chooser = Chooser.of(goal, state)
        return cls(shop, chooser, order, path, spare, undo_log(shop), budget)


@inlined
def _offer_stations(shop: Shop, chooser: Chooser, _: Records, movers: Indices, reach: int) -> None:
    offer_across(shop, chooser, movers, reach)


_offer_anywhere = either("web", _offer_stations, offer_anywhere)


@kernel
def insert(searcher: Searcher, sequence: Records, jobs: Indices, operations: Indices) -> None:
    """Give each of these operations, which have no station yet, the place estimated to be best."""
    shop, chooser, order = searcher.shop, searcher.chooser, searcher.order[: len(sequence)]
    load(shop, sequence, order)
    choice = chooser.choice[0]
    choice.step += 1000  # this lifts all bans
    for at in range(len(operations)):
        hold_pins(shop, jobs)
        analyse(shop, chooser.goal[0], order, jobs, latest_delivery(shop, jobs))
        choice.estimate = np.inf
        _offer_anywhere(shop, chooser, searcher.log, operations[at : at + 1], len(order))
        if choice.estimate < np.inf:
            move(shop, order, searcher.spare, searcher.log, choice)
        spend(searcher.budget, 3 * len(order) + 200)
    spend(searcher.budget, 10_000)
    save(shop, order, sequence)
