"""Cluster addresses. Ray takes a minute to give up on a wrong one, so they are tried first."""

import socket
from contextlib import suppress
from urllib.parse import urlsplit

from distsched.model.errors import ClusterError, InputError

CONNECT_SECONDS = 4.0


def split_address(address: str) -> tuple[str, int]:
    with suppress(ValueError):
        parts = urlsplit(f"//{address}")
        if parts.netloc == address and parts.hostname and parts.port:
            return parts.hostname, parts.port
    raise InputError(f'--address must be the head\'s HOST:PORT, or auto, not "{address}".')


def is_listening(host: str, port: int) -> bool:
    with suppress(OSError, UnicodeError), socket.create_connection((host, port), CONNECT_SECONDS):
        return True
    return False


def check_address(address: str) -> None:
    if address != "auto" and not is_listening(*split_address(address)):
        raise ClusterError(
            f"Nothing answers at {address}. Check the address, and that the Ray head is running."
        )
