"""The `ray` engine: the Coordinator and the factories as Ray actors.

    caller: `engine` ──`channel`── driver: `supervisor` ──Ray── `actors`

Ray's driver has a process of its own (see `driver`), so importing this package does not load Ray.
"""

from distsched.runtime.engines.ray.driver import start_early
from distsched.runtime.engines.ray.engine import open_engine

__all__ = ["open_engine", "start_early"]
