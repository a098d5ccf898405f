"""Cluster addresses. Ray takes a minute to give up on a wrong one, so they are tried first."""

import os
import socket
from contextlib import suppress
from urllib.parse import urlsplit

from distsched.model.errors import ClusterError, InputError

CONNECT_SECONDS = 4.0
NO_CLIENT = (
    "distsched does not run over ray://. Use ray job submit, or call it inside a Ray task, "
    "or give the head's HOST:PORT on one of the cluster's nodes."
)


def job_address() -> str | None:
    """The cluster that `ray job submit` has started this process on, if it has."""
    return os.environ.get("RAY_ADDRESS") if "RAY_JOB_CONFIG_JSON_ENV_VAR" in os.environ else None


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
    if address.startswith("ray://"):
        raise InputError(NO_CLIENT)
    if address != "auto" and not is_listening(*split_address(address)):
        raise ClusterError(
            f"Nothing answers at {address}. Check the address, and that the Ray head is running."
        )
