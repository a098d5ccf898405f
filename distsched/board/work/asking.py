"""The questions about the plan in hand. Their answers last until it changes."""

from collections.abc import Callable, Sequence
from typing import Any

from distsched.board.plans import fitting
from distsched.board.work.desk import Desk
from distsched.board.work.searching import Tell
from distsched.board.work.wish import Wish
from distsched.model.errors import InputError
from distsched.model.phrases import counted
from distsched.questions import advise, promise
from distsched.simulation.simulating import simulate

RUNS = 1_000
HOSTING = ("engine", "workers", "address", "seed")
EFFORT = (*HOSTING, "time_limit", "iterations")
"""The keywords of `solve` that a question takes."""


def ask_promise(desk: Desk, wish: Wish, tell: Tell) -> None:
    """With no order named, it asks about those that the saved plan lacks."""
    plan, spread = desk.current(), _spread(wish)
    known = (desk.saved or desk.done[0].plan.schedule).by_job()
    named = wish.text("job")
    new = [job for job in plan.deliveries if not (job in known or desk.instance.order(job).parents)]
    if not (jobs := [named] if named else new):
        raise InputError("No order is new. Type the name of one, or add one to the input.")
    options = _keywords(desk, EFFORT, _counter(tell, "Looking for a date"))
    found = promise(desk.instance, plan.schedule, jobs, spread=spread or None, **options)
    desk.answer("promise", found, f"Answered for {counted(len(found.promises), 'order')}.")


def keep_promise(desk: Desk, wish: Wish) -> None:
    """Take the plan behind a promised delivery. Others that were asked about are put into it."""
    job, answer = wish.text("job"), desk.answers.get("promise")
    found = (
        next((each.plan for each in answer.promises if each.job == job), None) if answer else None
    )
    if not found:
        raise InputError(f"Ask first when {job} could be delivered.")
    plan = fitting.opened(desk.instance, found.schedule)
    promised, planned = (each.instance.time(each.deliveries[job].time) for each in (found, plan))
    if planned > promised:
        raise InputError(
            f"That date leaves out the other new orders. Type {job}, and ask about it alone."
        )
    desk.commit(plan, f"Took the plan that was found for {job}", tab := wish.text("tab"))
    desk.say(f"{desk.message} To keep that date, make it the due date in the input.", tab)


def ask_advice(desk: Desk, _: Wish, tell: Tell) -> None:
    options = _keywords(desk, EFFORT, _counter(tell, "Trying remedies"))
    found = advise(desk.instance, desk.current().schedule, **options)
    desk.answer("advice", found, f"Tried {counted(found.tried, 'remedy', 'remedies')}.")


def ask_risk(desk: Desk, wish: Wish, tell: Tell) -> None:
    plan, count = desk.current(), _counter(tell, f"Playing the plan out {RUNS:,} times")
    options = _keywords(desk, (*HOSTING, "place"), lambda runs: count(runs, RUNS))
    found = simulate(plan.instance, plan.schedule, runs=RUNS, spread=_spread(wish), **options)
    desk.answer("risk", found, f"Played the plan out {counted(found.runs, 'time')}.")


def _spread(wish: Wish) -> float:
    if not 0 <= (spread := wish.number("spread") or 0) <= 100:
        raise InputError("Working times can vary by 0 to 100 per cent.")
    return spread


def _keywords(desk: Desk, names: Sequence[str], progress: Callable[..., None]) -> dict[str, Any]:
    return {name: value for name, value in desk.search.items() if name in names} | {
        "progress": progress
    }


def _counter(tell: Tell, doing: str) -> Callable[[int, int], None]:
    """Says that work has begun, and gives the function that is told how much of it is done."""
    tell(doing, None, None)
    return lambda done, count: tell(doing, done / count if done else None, None)
