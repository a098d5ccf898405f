"""Searching for a first plan or a better one, while the planner watches."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from distsched.board.work.desk import Desk
from distsched.board.work.wish import Wish
from distsched.model.input.settings import DEFAULT_SECONDS
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.replanning import replan
from distsched.solving import solve

Tell = Callable[[str, float | None, Result | None], None]
"""Is told what is going on, the share of it that is done if that is known, and any better plan."""
IMPROVING_SECONDS = 60
"""How long a plan is improved unless the planner stops it, or the command gave a limit."""
LEAST_PAUSE, PAUSE_PER_SHOWING = 0.5, 5
"""Between two plans that are shown lie so many seconds, and so many times what the last took."""


def first_plan(desk: Desk, wish: Wish, tell: Tell) -> None:
    tell("Making a first plan", None, None)
    watcher = _watcher(desk, "Making a first plan", desk.search, tell)
    plan = solve(desk.instance, progress=watcher, **desk.search)
    desk.commit(plan, "Made a first plan", wish.text("tab"))


def improve(desk: Desk, wish: Wish, tell: Tell) -> None:
    if desk.plan is None:
        return first_plan(desk, wish, tell)
    before, search = desk.plan, dict(desk.search)
    if search.get("time_limit") is None and search.get("iterations") is None:
        search["time_limit"] = IMPROVING_SECONDS
    tell("Improving around your pins", None, None)
    watcher = _watcher(desk, "Improving around your pins", search, tell)
    plan = replan(desk.instance, before.schedule, progress=watcher, **search)
    if plan.changes and plan.changes.operations:
        label = "Improved the plan" if plan.cost < before.cost else "Rearranged the plan"
        return desk.commit(plan, label, wish.text("tab"))
    is_best = plan.status == "optimal"
    return desk.say("No plan is better." if is_best else "No better plan was found.")


def _watcher(
    desk: Desk, doing: str, search: dict[str, Any], tell: Tell
) -> Callable[[Progress], None]:
    """Passes on a search's progress, and now and then its best plan, which is also kept."""
    due, shown = 0.0, None
    iterations = search.get("iterations")
    seconds = search.get("time_limit") or DEFAULT_SECONDS

    def follow(progress: Progress) -> None:
        nonlocal due, shown
        began, figures, plan = perf_counter(), (progress.cost, progress.then_gain), None
        if figures != shown and began >= due:
            plan, shown = progress.result(), figures
            if not plan.changes or plan.changes.operations:
                desk.keep(plan, doing)
        share = progress.iterations / iterations if iterations else progress.seconds / seconds
        tell(doing, min(share, 1), plan)
        if plan:
            due = perf_counter() + max(LEAST_PAUSE, PAUSE_PER_SHOWING * (perf_counter() - began))

    return follow
