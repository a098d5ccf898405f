"""Pinned starts in a search: how late they are, and how late they may become.

The timing rule already keeps them from starting early. A move that would delay one is judged
like one that makes a job miss its deadline.
"""

from distsched.model.rank import OUT_OF_TURN
from distsched.search.core.arrays import Indices, Record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, kernel
from distsched.search.plant.graph.links import start_of
from distsched.search.plant.graph.shop import Shop

PIN_PRICE = 1e4
"""What a tick of a pin's delay counts for where a search needs one number, in typical weights."""
ATTENTION = 0.5
"""While some pin is overdue, the share of critical paths that start from one."""


@kernel
def pin_delay(shop: Shop, jobs: Indices) -> float:
    """How late the pinned starts in these jobs' factory are, in all: the `delay` of a `Rank`."""
    total, host = 0.0, shop.placements[jobs[0]].host
    for index, pin in enumerate(shop.pins):
        if pin.host == host:
            total += _delay(shop, pin)
            end = shop.nodes[pin.operation].end
            if pin.follows and end < shop.nodes[shop.pins[index - 1].operation].end:
                total += OUT_OF_TURN
    return total


@kernel
def hold_pins(shop: Shop, jobs: Indices) -> None:
    """Let no pin in these jobs' factory end later than now. A delayed one is due a tick sooner."""
    for pin in shop.pins:
        if pin.host == shop.placements[jobs[0]].host:
            pin.due = shop.nodes[pin.operation].end - (_delay(shop, pin) > 0)


@kernel
def overdue_pin(shop: Shop, jobs: Indices, otherwise: int, state: Stream) -> int:
    """Now and then, a random operation that ends after its pin is due, or else `otherwise`."""
    chosen, count = otherwise, 0
    for pin in shop.pins:
        is_here = pin.host == shop.placements[jobs[0]].host
        if is_here and shop.nodes[pin.operation].end > pin.due:
            count += 1
            chosen = pin.operation if uniform(state) * count < 1 else chosen
    return chosen if count and uniform(state) < ATTENTION else otherwise


@inlined
def _delay(shop: Shop, pin: Record) -> int:
    ticks: int = start_of(shop, shop.nodes[pin.operation]) - pin.start
    return ticks
