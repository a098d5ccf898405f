"""Telling from times alone that a move makes no cycle.

Along a path, each operation starts only when the one before has ended, by the earliest times and
by the latest alike. That holds with calendars, zero durations and repeat visits too.
"""

from distsched.search.core.arrays import Record
from distsched.search.core.compiler import inlined
from distsched.search.plant.graph.shop import Shop
from distsched.search.plant.graph.timing import working_time


@inlined
def may_pass(shop: Shop, node: Record, operation: int) -> bool:
    """True only if no path leads from the node's next step to this operation."""
    if node.job_after >= shop.size:
        return True
    step, other = shop.nodes[node.job_after], shop.nodes[operation]
    its, mode, late = shop.modes[step.mode], shop.modes[other.mode], shop.late_modes[other.mode]
    return bool(
        operation != node.job_after
        and (
            other.end - mode.work < working_time(shop.windows, mode, step.done - its.wait)
            or other.latest < working_time(shop.windows, late, step.needed + its.work)
        )
    )


@inlined
def may_precede(shop: Shop, node: Record, operation: int) -> bool:
    """True only if no path leads from this operation to the node's previous step."""
    if node.job_before >= shop.size:
        return True
    step, other = shop.nodes[node.job_before], shop.nodes[operation]
    its = shop.modes[step.mode]
    start = working_time(shop.windows, shop.modes[other.mode], step.done - its.wait - its.work)
    return bool(operation != node.job_before and other.end > start)
