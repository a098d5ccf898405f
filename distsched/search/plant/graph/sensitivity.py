"""What it would cost to start each operation later, and what it would gain to start it sooner.

*Slack:* an operation may start as late as `latest`, in working time, without a job passing its
deadline. For that, its job is `needed` by the clock. Its job alone would let it end at `job_due`.
Under a sum, a job's deadline is the delivery that costs no more than now. Under a makespan it is a
tick before the record, so critical operations have less than no slack.

*Flow:* under a sum, each late job sends its weight back along the path that holds it up. So `flow`
is the price of starting a tick later, and `job_flow` is the part that goes on to the previous step.
"""

from distsched.search.core.arrays import Indices, Record
from distsched.search.core.chance import Stream, uniform
from distsched.search.core.compiler import inlined, u64
from distsched.search.plant.graph.pins import PIN_PRICE
from distsched.search.plant.graph.shop import NO_PIN, Shop
from distsched.search.plant.graph.timing import start_time, working_time


@inlined
def trace_back(shop: Shop, goal: Record, order: Indices) -> None:
    """Pass the deadlines and flows that the jobs' gates hold back through the operations."""
    nodes, windows = shop.nodes, shop.windows
    for place in range(len(order) - 1, -1, -1):
        node = nodes[order[u64(place)]]
        mode, following = shop.late_modes[node.mode], nodes[node.job_after]
        after = nodes[node.after]
        node.job_due = working_time(windows, mode, following.needed - mode.wait)
        own_flow = 0.0
        if node.pin != NO_PIN:
            node.job_due = min(node.job_due, shop.pins[node.pin].due)
            own_flow = PIN_PRICE * goal.weight * (node.end > shop.pins[node.pin].due)
        node.latest = min(node.job_due, after.latest - after.changeover) - mode.work
        node.needed = start_time(windows, mode, node.latest)
        if goal.summed:
            lead = node.ready - nodes[node.before].end - node.changeover
            node.flow = following.job_flow + after.flow - after.job_flow
            if own_flow:
                node.flow += own_flow
            node.job_flow = node.flow * (0.5 * (lead > 0) + 0.5 * (lead >= 0))


@inlined
def walk_back(shop: Shop, operation: int, path: Indices, state: Stream) -> int:
    """Write an operation and all that it waits for last into `path`. Gives their number."""
    nodes, count = shop.nodes, 0
    while operation < shop.size:
        path[count], node, count = operation, nodes[operation], count + 1
        lead = nodes[node.before].end + node.changeover - node.ready
        by_station = lead > 0 or (lead == 0 and uniform(state) < 0.5)
        if not by_station and shop.modes[node.mode].earliest > nodes[node.job_before].done:
            break
        operation = node.before if by_station else node.job_before
    return count
