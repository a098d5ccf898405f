"""What keeps a Ray of our own from listening on, or sending to, any address but loopback."""

import os
import secrets
import site
from pathlib import Path

NO_ROUTE_LOOKUP = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
"""With this, Ray takes 127.0.0.1, not the address that leads to a public host. On Linux too."""


def environment(folder: Path) -> dict[str, str]:
    """The whole environment for a Ray that lives in this folder and ignores any other."""
    # Without this file in HOME, a head asks cloud metadata services where it runs.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    caches = {"XDG_CACHE_HOME": "~/.cache", "DISTSCHED_CACHE": ""}
    for name, default in caches.items():  # they must not move with HOME or the working folder
        if path := os.environ.get(name) or default:
            inherited[name] = os.path.abspath(os.path.expanduser(path))  # noqa: PTH100, PTH111
    return {
        **inherited,
        **NO_ROUTE_LOOKUP,
        "HOME": str(folder),
        "PYTHONUSERBASE": site.getuserbase(),
        "RAY_TMPDIR": str(folder),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_enable_metrics_collection": "0",
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    }


def for_joining(address: str) -> dict[str, str]:
    """What a driver adds to the user's environment to join a cluster."""
    local = address.startswith(("localhost:", "127.", "[::1]"))
    return {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0", **(NO_ROUTE_LOOKUP if local else {})}
