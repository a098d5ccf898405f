"""The moves of an operation in a shop with a `Web`.

An operation that holds units must move in all its rings together. So it is lifted out of them, and
its nearest neighbours are timed again without it. It is then offered places by time, after
Dauzère-Pérès, Roux and Lasserre: in each ring, behind all that has finished by then.
"""

from distsched.search.core.arrays import Indices, Records
from distsched.search.core.chance import below, uniform
from distsched.search.core.compiler import i64, inlined
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.improve.chooser import Chooser, ban
from distsched.search.plant.improve.reinsertion.places import Scope, offer_places
from distsched.search.plant.tied.timing import team_of

MOVERS = 12
"""Roughly the most operations that are offered places in one step of a tabu search."""
BACK, PLACES = 32, 40
"""Each is offered so many places on a station, from up to so many ahead of it in its queue."""
ACROSS, SHARE = 0.6, 0.25
"""In annealing, the share of draws that look at other stations, and of places that are offered."""
MOST_PLACES = 200


@inlined
def offer_path(shop: Shop, chooser: Chooser, log: Records, path: Indices) -> int:
    """Offer places to a sample of a critical path. Gives the work that this took."""
    work, scope = 0, Scope(i64(BACK), i64(PLACES), True, 1.0)
    for mover in path:
        if uniform(chooser.state) * len(path) < MOVERS:
            work += offer_places(shop, chooser, log, mover, scope)
    return work


@inlined
def offer_by_chance(shop: Shop, chooser: Chooser, log: Records, path: Indices) -> int:
    """Offer some places to a random operation of a path. Gives the work that this took."""
    back = 1 + i64(uniform(chooser.state) ** 2 * PLACES)
    scope = Scope(back, back + PLACES // 2, uniform(chooser.state) < ACROSS, SHARE)
    return offer_places(shop, chooser, log, path[below(chooser.state, len(path))], scope)


@inlined
def offer_anywhere(shop: Shop, chooser: Chooser, log: Records, movers: Indices, reach: int) -> None:
    """Offer places from their arrivals on to operations that have none yet."""
    for mover in movers:
        offer_places(shop, chooser, log, mover, Scope(reach, min(reach, MOST_PLACES), True, 1.0))


@inlined
def ban_return(shop: Shop, chooser: Chooser, tenure: float) -> None:
    """Ban the chosen mover's next move, and its return to the neighbours that it leaves."""
    mover, holds = chooser.choice[0].operation, shop.web.holds
    node = shop.nodes[mover]
    ban(chooser, mover, mover, 0.8 * tenure)
    if chooser.choice[0].before != node.before:
        ban(chooser, node.before, mover, tenure)
        ban(chooser, mover, node.after, tenure)
    for hold in team_of(shop, node):
        ban(chooser, holds[hold.before].operation, mover, tenure)
