"""The thread that does the board's work, one wish at a time, and in between watches the files."""

import logging
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any, Protocol

from distsched.board.plans import fitting
from distsched.board.work import asking, editing, searching
from distsched.board.work.desk import Desk
from distsched.board.work.wish import UnconfirmedError, Wish
from distsched.model.errors import ClusterError, InputError
from distsched.model.result import Result
from distsched.model.stopping import stopped_by

QUICK: dict[str, Callable[[Desk, Wish], None]] = {
    **{"move": editing.move, "rehouse": editing.rehouse, "book": editing.book},
    **{"pin": editing.pin, "unpin": editing.unpin, "free": editing.free, "now": editing.set_now},
    **{"undo": Desk.undo, "redo": Desk.redo, "save": Desk.save, "open": Desk.open},
    **{"restore": Desk.restore, "discard": Desk.discard, "keep": asking.keep_promise},
}
LONG: dict[str, Callable[[Desk, Wish, searching.Tell], None]] = {
    "improve": searching.improve,
    **{"promise": asking.ask_promise, "advise": asking.ask_advice, "risk": asking.ask_risk},
}
"""What shows its progress, and can be stopped."""
LOOK_SECONDS = 0.25
CLOSING_SECONDS = 5.0
Reply = dict[str, Any]

log = logging.getLogger("distsched")


class Audience(Protocol):
    """Whoever shows the work."""

    def show(self, desk: Desk) -> None: ...

    def show_progress(
        self, desk: Desk, doing: str, share: float | None, plan: Result | None, can_stop: bool
    ) -> None: ...


class Worker:
    def __init__(self, desk: Desk, audience: Audience) -> None:
        self._desk, self._audience = desk, audience
        self._wishes: SimpleQueue[tuple[Wish, Future[Reply]] | None] = SimpleQueue()
        self._stop: Event | None = None
        """Ends the long work in hand, if there is any."""
        self._thread = Thread(target=self._run, name="board", daemon=True)
        self._thread.start()

    def submit(self, wish: Wish) -> Future[Reply]:
        """The reply has the plan's `revision` afterwards, or a `refusal`, or a `question`."""
        act, stop, reply = wish.fields.get("act"), self._stop, Future[Reply]()
        reply.set_running_or_notify_cancel()  # Closing the tab does not take a wish back.
        if stop and act in ("stop", "restore"):
            stop.set()
        if act == "stop":
            reply.set_result({})
        elif stop and not stop.is_set():
            reply.set_result({"refusal": "The board is busy. Wait for it, or press Stop."})
        else:
            self._wishes.put((wish, reply))
        return reply

    def close(self) -> None:
        self._wishes.put(None)
        if stop := self._stop:
            stop.set()
        self._thread.join(CLOSING_SECONDS)
        self._desk.unsaved.close()

    def _run(self) -> None:
        self._do_unasked(self._begin)
        self._do_unasked(self._warm_up)
        while True:
            try:
                if (waiting := self._wishes.get(timeout=LOOK_SECONDS)) is None:
                    return
            except Empty:
                self._look()
                continue
            wish, reply = waiting
            reply.set_result(self._do(partial(self._fulfil, wish)))

    def _do(self, work: Callable[[], None]) -> Reply:
        """Do some work, and show how things then stand. Nothing that it raises ends the board."""
        desk, reply = self._desk, Reply()
        try:
            try:
                work()
            finally:
                self._audience.show(desk)
        except UnconfirmedError as error:
            reply = dict(zip(("question", "yes"), error.args, strict=True))
        except (InputError, ClusterError) as error:
            reply = {"refusal": str(error)}
        except Exception as error:
            log.exception("The board has a bug.")
            reply = {"refusal": f"That failed, which is a bug. The plan is as it was. ({error!r})"}
        return reply or {"revision": desk.revision}

    def _do_unasked(self, work: Callable[[], None]) -> None:
        """No tab waits for the reply, so all of them are told of a failure."""
        if refusal := self._do(work).get("refusal"):
            self._do(partial(self._desk.say, refusal))

    def _fulfil(self, wish: Wish) -> None:
        desk, act = self._desk, wish.text("act")
        if act not in QUICK | LONG:
            raise InputError("The board has no such action.")
        if act not in ("restore", "discard") and wish.number("revision") != desk.revision:
            raise InputError(
                "The plan changed just then, so nothing was done. Look, and try again."
            )
        if act in QUICK:
            QUICK[act](desk, wish)
        else:
            self._at_length(LONG[act], wish)

    def _at_length(self, work: Callable[[Desk, Wish, searching.Tell], None], wish: Wish) -> None:
        self._stop = Event()
        try:
            with stopped_by(self._stop):
                work(
                    self._desk,
                    wish,
                    partial(self._audience.show_progress, self._desk, can_stop=True),
                )
        except CancelledError:
            self._desk.say("Stopped.", wish.text("tab"))
        finally:
            self._stop = None

    def _begin(self) -> None:
        desk = self._desk
        self._audience.show(desk)
        if desk.file.opened:
            self._announce("Opening the plan")
            desk.open(Wish({}))
            return
        try:
            self._at_length(searching.first_plan, Wish({}))
        except InputError as error:
            desk.input_error = str(error)

    def _warm_up(self) -> None:
        """Load the compiled code now, so that the first drop need not wait for it."""
        if plan := self._desk.plan:
            self._announce("Getting ready. The first time on a computer, this takes a minute")
            with suppress(InputError):
                fitting.mended(self._desk.instance, plan.schedule)

    def _look(self) -> None:
        desk = self._desk
        if desk.source.watch.has_changed():
            self._announce("Reading the input")
            self._do_unasked(desk.take_input)
            if desk.plan is None and not desk.input_error:
                self._do_unasked(self._begin)
        if desk.file.watch.has_changed():
            self._do_unasked(desk.look_at_file)

    def _announce(self, doing: str) -> None:
        self._audience.show_progress(self._desk, doing, None, None, can_stop=False)
