"""The edits that a planner asks for. Each is mended at once, and can be undone."""

from distsched.board.plans import edits, fitting
from distsched.board.plans.places import Chosen, local_time
from distsched.board.work.desk import Desk
from distsched.board.work.wish import Wish
from distsched.model.errors import InputError
from distsched.model.input.settings import require_one_of
from distsched.model.plan.schedule import BOOKED_TIMES, PIECES_DONE, Schedule
from distsched.model.result import Result
from distsched.model.words import wording


def move(desk: Desk, wish: Wish) -> None:
    chosen, factory, machine = _chosen(desk, wish), wish.text("factory"), wish.text("machine")
    instance, station = chosen.plan.instance, int(wish.number("station") or 0) or None
    if (start := wish.time("start", instance, factory)) is None:
        raise InputError("Say when it is to start.")
    edited = edits.moved(chosen, factory, machine, station, instance.ticks(start))
    plan, after = _with_pin(desk, chosen, edited)
    place = wording.station(machine, station) + f" in {factory}" * (factory != chosen.row.factory)
    when = local_time(plan.instance, plan.instance.ticks(after.row.start), factory)
    desk.commit(plan, f"Pinned {chosen} to {place} at {when}", wish.text("tab"))


def rehouse(desk: Desk, wish: Wish) -> None:
    chosen, factory = _chosen(desk, wish), wish.text("factory")
    plan = fitting.mended(desk.instance, edits.rehoused(chosen, factory))
    if plan.deliveries[chosen.row.job].factory != factory:
        raise _dropped(desk, plan)
    desk.commit(plan, f"Moved {chosen.row.job} to {factory} and pinned it there", wish.text("tab"))


def pin(desk: Desk, wish: Wish) -> None:
    chosen, level = _chosen(desk, wish), wish.text("level")
    require_one_of("The pin", level, ("start", "machine", "factory"))
    plan, _ = _with_pin(desk, chosen, edits.pinned(chosen, level))
    desk.commit(plan, f"Pinned {chosen} to its {level}", wish.text("tab"))


def unpin(desk: Desk, wish: Wish) -> None:
    chosen = _chosen(desk, wish)
    plan = fitting.mended(desk.instance, edits.pinned(chosen, None))
    desk.commit(plan, f"Unpinned {chosen}", wish.text("tab"))


def free(desk: Desk, wish: Wish) -> None:
    chosen = _chosen(desk, wish)
    plan = fitting.mended(desk.instance, edits.freed(chosen))
    desk.commit(plan, f"Unpinned all steps of {chosen.row.job}", wish.text("tab"))


def book(desk: Desk, wish: Wish) -> None:
    chosen = _chosen(desk, wish)
    instance, factory = chosen.plan.instance, chosen.row.factory
    bookings = {name: wish.time(name, instance, factory) for name in BOOKED_TIMES}
    bookings[PIECES_DONE] = pieces = wish.number(PIECES_DONE)
    if pieces is not None and pieces < 0:
        raise InputError("The pieces done cannot be fewer than 0.")
    plan = fitting.with_bookings(desk.instance, edits.booked(chosen, bookings))
    label = f"Booked {chosen}" + " as not begun" * (set(bookings.values()) == {None})
    if _now(plan) != _now(chosen.plan):
        label += f", so the time is now {_now(plan)}"
    desk.commit(plan, label, wish.text("tab"))


def set_now(desk: Desk, wish: Wish) -> None:
    before = desk.current()
    if (now := wish.time("now", before.instance)) is None:
        raise InputError("Say what time it is.")
    plan = fitting.mended(desk.instance, before.schedule, now)
    desk.commit(plan, f"Set the time to {_now(plan)}", wish.text("tab"))


def _now(plan: Result) -> str:
    return wording.moment(plan.instance, fitting.now_of(plan))


def _chosen(desk: Desk, wish: Wish) -> Chosen:
    return Chosen.of(desk.current(), wish.text("job"), wish.number("step") or 0)


def _with_pin(desk: Desk, chosen: Chosen, edited: Schedule) -> tuple[Result, Chosen]:
    """An edit that pins an operation, mended. It is refused if mending must drop the pin."""
    plan = fitting.mended(desk.instance, edited)
    if not (after := Chosen.of(plan, *chosen.row[:2])).row.pin:
        raise _dropped(desk, plan)
    return plan, after


def _dropped(desk: Desk, plan: Result) -> InputError:
    notes = (note for note in plan.notes if note not in desk.instance.notes)
    return InputError(" ".join(["Nothing was changed.", *notes]))
