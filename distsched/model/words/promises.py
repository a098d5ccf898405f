"""What a replanning did to the deliveries that had been promised, in words."""

from distsched.model.arrays.problem import stated_cost
from distsched.model.input.instance import Instance, Ticks
from distsched.model.phrases import first_few
from distsched.model.plan.assessment import Assessment, exact_cost
from distsched.model.plan.schedule import Delivery
from distsched.model.words import wording

SHOWN_JOBS = 20


def lateness(instance: Instance, deliveries: dict[str, Delivery]) -> dict[str, Ticks]:
    """The late jobs' ticks past due, greatest first."""
    late = (
        (job, time - due)
        for job, (_, _, time) in deliveries.items()
        if (due := instance.order(job).due) is not None and time > due
    )
    return dict(sorted(late, key=lambda entry: -entry[1]))


def promise_lines(result: Assessment) -> list[str]:
    """Both plans are judged by today's due dates, and cancelled jobs count in neither."""
    if not (result.changes and (promised := dict(result.changes.promised))):
        return []
    instance = result.instance
    costs = stated_cost(instance, exact_cost(instance, promised, instance.goal)), result.cost
    before, after = (
        f"{wording.figure(instance, c)} {wording.cost_unit(instance)}".strip() for c in costs
    )
    lines = [f"{wording.cost_name(instance)}: {before} before, {after} now."]
    was_late, is_late = (lateness(instance, each) for each in (promised, result.deliveries))
    if instance.has_due_dates:
        lines.append(f"Late jobs: {len(was_late):,} before, {len(is_late):,} now.")
    groups = {
        "Now late": [job for job in is_late if job in promised and job not in was_late],
        "Now on time": [job for job in was_late if job not in is_late],
    }
    lines += [f"{name}: {first_few(jobs, SHOWN_JOBS)}." for name, jobs in groups.items() if jobs]
    new = (change.row.job for change in result.changes.jobs if change.kind == "new")
    deliveries = [
        f"{job} at {wording.moment(instance, result.deliveries[job].time)}" for job in new
    ]
    return lines + [f"New deliveries: {first_few(deliveries, SHOWN_JOBS)}."] * bool(deliveries)
