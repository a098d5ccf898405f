"""The planning board: a page on this machine in which a planner works on the plan.

    tab ──a wish──→ `web` ──→ `work`: one thread, with the plan ──→ `storage`
     ↑───events──── `web` ←── `screen`: the chart's data and the panels

The server holds the plan and its history, so all tabs show the same, and closing one loses nothing.
"""

import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

import uvicorn

from distsched.board.screen.screen import Screen
from distsched.board.web.bulletin import Bulletin
from distsched.board.web.guard import Guard
from distsched.board.web.routes import application
from distsched.board.work.desk import Desk
from distsched.board.work.worker import CLOSING_SECONDS, Worker
from distsched.model.errors import InputError

LOOPBACK = "127.0.0.1"


@contextmanager
def serving(desk: Desk, port: int = 0) -> Iterator[str]:
    """Serve a board from other threads, and give its address. Port 0 is any that is free."""
    token, bulletin = secrets.token_urlsafe(24), Bulletin()
    screen = Screen(desk, bulletin.post)
    with _listener(port) as listener:
        worker, port = Worker(desk, screen), listener.getsockname()[1]
        app = Guard(application(token, worker, screen, bulletin), token, port)
        config = uvicorn.Config(app, http="h11", ws="none", lifespan="off", log_config=None)
        server = uvicorn.Server(config)
        thread = Thread(target=server.run, args=[[listener]], name="board server", daemon=True)
        thread.start()
        try:
            yield f"http://{LOOPBACK}:{port}/{token}/"
        finally:
            worker.close()
            bulletin.close()
            server.should_exit = True
            thread.join(CLOSING_SECONDS)


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Give another --port, or none."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Or each event waits 40 ms.
    return listener
