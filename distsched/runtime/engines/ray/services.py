"""Starting a Ray of our own without the services that nothing here uses.

They take half of its start-up, and Ray has no public switch for them. So this is best effort:
Ray also starts, and keeps to loopback, if these private names are gone.
"""

from contextlib import suppress
from typing import Any

AGENTLESS_RAY = "2.61."
"""Wrong flags would stop a raylet, so they go only to a version that they have been tried on."""
IDLE_AGENT = "sh -c cat"
"""A raylet ends with its agents. This one reads the raylet's pipe, so it lives just as long."""
AGENT_PORTS = ("metrics_agent", "metrics_export", "dashboard_agent_listen", "runtime_env_agent")


def leave_out_services() -> None:
    """Have this process start nodes without dashboard, autoscaler and log monitor."""
    with suppress(ImportError):
        from ray._private.node import Node

        for service in ("start_api_server", "start_monitor", "start_log_monitor"):
            setattr(Node, service, lambda *_, **__: None)


def leave_out_agents(workers: int) -> None:
    """Have it start no agents for metrics and runtime environments, and all workers at once."""
    import ray

    if not ray.__version__.startswith(AGENTLESS_RAY):
        return
    from ray._private import services

    flags = [  # the last of two like flags counts
        f"--dashboard_agent_command={IDLE_AGENT}",
        f"--runtime_env_agent_command={IDLE_AGENT}",
        *(f"--{name}_port=-1" for name in AGENT_PORTS),
        f"--num_prestart_python_workers={workers}",
        f"--maximum_startup_concurrency={workers}",
    ]
    start = services.start_ray_process

    def start_with_flags(command: list[str], kind: str, *arguments: Any, **options: Any) -> Any:
        return start(command + flags if kind == "raylet" else command, kind, *arguments, **options)

    services.start_ray_process = start_with_flags  # type: ignore[assignment]
