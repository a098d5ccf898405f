"""A result in a few lines, for the terminal."""

from collections import defaultdict

from distsched.model.phrases import counted, plain
from distsched.model.plan.assessment import Assessment
from distsched.model.plan.timeline import Timeline
from distsched.model.words import change_wording, wording
from distsched.model.words.promises import lateness, promise_lines
from distsched.model.words.waiting import waited_for

SHOWN_FACTORIES = 20
SHOWN_JOBS = 20
SHOWN_LATE = 5
SHOWN_CHANGES = 5
PROOF_OFFER = "This case is small enough to try a proof: pip install 'distsched[proof]'"


def summary(result: Assessment) -> str:
    parts = (
        *(_factory_lines, _change_lines, promise_lines, _late_lines),
        *(_cost_lines, _then_lines, _search_lines),
    )
    return "\n".join(line for part in parts for line in part(result))


def _factory_lines(result: Assessment) -> list[str]:
    jobs = defaultdict(list)
    for job, delivery in result.deliveries.items():
        jobs[delivery.factory].append(job)
    makespans = result.factory_makespans
    shown = list(makespans)
    if len(shown) > SHOWN_FACTORIES:
        shown = sorted(shown, key=makespans.__getitem__, reverse=True)[:SHOWN_FACTORIES]
    lines = []
    for name in shown:
        where = ", ".join(
            filter(None, [result.factory_sites.get(name), result.factory_nodes.get(name)])
        )
        lines.append(
            f"Factory {name}{f' ({where})' if where else ''}: {_share(result, name, jobs[name])}"
        )
    if len(shown) < len(makespans):
        lines.append(f"These are the {len(shown)} slowest of {len(makespans):,} factories.")
    return lines


def _share(result: Assessment, factory: str, jobs: list[str]) -> str:
    instance = result.instance
    if not instance.clock:
        orders = [job for job in jobs if not instance.order(job).parents]
        listed = ", ".join(orders[:SHOWN_JOBS]) + " …" * (len(orders) > SHOWN_JOBS)
        makespan, others = plain(result.factory_makespans[factory]), len(jobs) - len(orders)
        components = f"; {counted(others, 'component')}" * bool(others)
        return f"makespan {makespan}, jobs ({len(orders):,}): {listed or 'none'}{components}"
    if not jobs:
        return "no jobs"
    last = max(result.deliveries[job].time for job in jobs)
    return f"{wording.job_count(instance, jobs)}, last delivery {instance.when(last)}"


def _change_lines(result: Assessment) -> list[str]:
    instance, changes = result.instance, result.changes
    if not changes:
        return []
    jobs = change_wording.ranked(instance, changes.jobs)
    listed = [
        f"  {job.row.job} {change_wording.of_job(instance, job)}" for job in jobs[:SHOWN_CHANGES]
    ]
    more = [f"  and {counted(len(jobs) - len(listed), 'more job')}"] * (len(jobs) > len(listed))
    held = change_wording.still_running(instance, result.schedule, changes.now)
    return change_wording.overview(instance, changes) + listed + more + held


def _late_lines(result: Assessment) -> list[str]:
    instance, late = result.instance, lateness(result.instance, result.deliveries)
    count = wording.late_count(instance, len(late))
    if not late:
        return [f"{count}."] * instance.has_due_dates
    lines = [f"{count}{', most of all' * (len(late) > SHOWN_LATE)}:"]
    shown = list(late)[:SHOWN_LATE]
    for job, causes in zip(shown, _causes(result, shown), strict=True):
        time, ticks = result.deliveries[job].time, late[job]
        lines.append(
            f"  {job} by {wording.length(instance, ticks, days=True)}: due "
            f"{wording.deadline(instance, int(time - ticks))}, delivered {instance.when(time)}"
        )
        lines += [f"    It {causes}."] * bool(causes)
    if result.objective == "makespan":
        lines.append("The objective, makespan, ignores due dates. Try --objective tardiness.")
    return lines


def _causes(result: Assessment, jobs: list[str]) -> list[str]:
    instance = result.instance
    if not (instance.components or instance.plant.resources):
        return [""] * len(jobs)
    timeline = Timeline.of(instance, result.schedule)
    return waited_for(instance, timeline, list(map(instance.jobs.index, jobs)))


def _cost_lines(result: Assessment) -> list[str]:
    instance, facts = result.instance, []
    if instance.clock:
        last = max(delivery.time for delivery in result.deliveries.values())
        zone = wording.zone(instance)
        facts.append(f"Finish {instance.when(last)}{f' (all dates in {zone} time)' * bool(zone)}")
    if result.objective != "makespan":
        facts.append(f"Cmax {wording.amount(instance, result.makespan)}")
    return [", ".join(facts)] * bool(facts) + [
        f"{wording.cost(result)}, lower {wording.bound(result)}"
    ]


def _then_lines(result: Assessment) -> list[str]:
    if (gain := result.then_gain) is None:
        return []
    instance = result.instance
    if gain <= 0:
        gained = "no gain was found at this cost"
    elif result.then == "safety":
        gained = f"the risk of late orders, judged by their margins, is down by {gain:.1%}"
    elif result.then == "makespan":
        gained = f"Cmax is down by {wording.amount(instance, gain)}"
    else:
        by, to = (wording.amount(instance, time) for time in (gain, result.changeover_time))
        gained = f"changeover time is down by {by}, to {to}"
    return [f"Then {result.then}: {gained}."]


def _search_lines(result: Assessment) -> list[str]:
    if not result.stop_reason:
        return []
    return [
        f"Search ({result.algorithm}, seed {result.seed}) stopped because "
        f"{wording.stop_reason(result)}.",
        f"Iterations {result.iterations:,}, search {result.search_seconds:.1f} s, "
        f"start-up {result.startup_seconds:.1f} s"
        + (f", recoveries {result.recoveries}" if result.recoveries else ""),
        *[PROOF_OFFER] * result.proof_missed,
    ]
