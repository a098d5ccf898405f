"""Orders with their components under them, as reports list them."""

from distsched.model.input.instance import Instance


def outline(instance: Instance) -> dict[str, str]:
    """Every job with the order that it belongs to. An order's components come right after it, each
    with its own. One that has several parents stands under the first."""
    below = {component for own in instance.components.values() for component, _ in own}
    found: dict[str, str] = {}
    for order in (job for job in instance.jobs if job not in below):
        pending = [order]
        while pending:
            if (job := pending.pop()) not in found:
                found[job] = order
                pending += reversed(
                    [component for component, _ in instance.components.get(job, ())]
                )
    return found | {job: job for job in instance.jobs if job not in found}
