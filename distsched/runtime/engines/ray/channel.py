"""A generator that runs in the driver, stepped by the caller over a socket."""

import os
import pkgutil
import socket
import time
import traceback
from collections.abc import Generator
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from typing import Any

from distsched.model.errors import ClusterError
from distsched.model.stopping import heed_stop
from distsched.runtime.engines.engine import POLL_SECONDS

SILENCE_SECONDS = 15.0
"""The generators yield many times a second, unless Ray blocks them because its head is gone."""
PARTING_SECONDS = 0.5


class Channel:
    """The caller's end. The two ends take turns, so messages never pile up."""

    def __init__(self, end: socket.socket) -> None:
        self.cluster_failed = False
        self._socket = end
        self._connection = Connection(os.dup(end.fileno()))
        self._asked: float | None = time.monotonic()

    def await_greeting(self, seconds: float, complaint: str) -> None:
        """Wait until the driver has joined its cluster."""
        deadline = time.monotonic() + seconds
        while not self._connection.poll(POLL_SECONDS):
            heed_stop()
            if time.monotonic() > deadline:
                self.cluster_failed = True
                raise ClusterError(complaint)
        self.listen()

    def answer(self, value: object) -> None:
        """Resume the generator with this value."""
        with suppress(OSError):  # `listen` reports a broken channel
            self._connection.send(value)
        self._asked = time.monotonic()

    def listen(self) -> Any:
        """What the generator yields or raises next, or None after `POLL_SECONDS`."""
        heed_stop()
        if self._asked is None:
            self.answer(None)
        message = self._receive()
        if isinstance(message, Exception):
            self.cluster_failed = isinstance(message, ClusterError)
            raise message
        return message

    def close(self) -> None:
        """Close the generator, and give it a moment to hand back its actors for the next run."""
        with self._connection, self._socket, suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            self._socket.settimeout(PARTING_SECONDS)
            while self._socket.recv(1 << 16):
                pass

    def _receive(self) -> object:
        if not self._connection.poll(POLL_SECONDS):
            if self._asked is not None and time.monotonic() > self._asked + SILENCE_SECONDS:
                return ClusterError(f"The Ray cluster has not answered for {SILENCE_SECONDS:g} s.")
            return None
        self._asked = None
        try:
            return self._connection.recv()
        except (EOFError, OSError):
            return ClusterError("The connection to Ray was lost.")


def serve(end: socket.socket, refusal: Exception | None = None) -> None:
    """The driver's end: greet, learn which generator to run, and step it until the end."""
    with Connection(end.detach()) as connection, suppress(EOFError, OSError):
        connection.send(refusal)
        try:
            name, arguments = connection.recv()
            generator: Generator[object, object] = pkgutil.resolve_name(name)(*arguments)
            with closing(generator):
                connection.send(next(generator))
                while True:
                    connection.send(generator.send(connection.recv()))
        except Exception as error:
            error.add_note(f"In Ray's driver:\n{traceback.format_exc()}")
            connection.send(error)
