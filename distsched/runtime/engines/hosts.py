"""Starting the engine that the user has chosen."""

from contextlib import AbstractContextManager, nullcontext

from distsched.runtime.engines.engine import Engine, Hosting
from distsched.runtime.engines.ray import open_engine
from distsched.runtime.engines.roles import Roles
from distsched.runtime.engines.threads import ThreadsEngine


def open_hosts(
    hosting: Hosting, roles: Roles, factories: tuple[str, ...]
) -> AbstractContextManager[Engine]:
    if hosting.engine == "threads":
        return nullcontext(ThreadsEngine(hosting, roles, factories))
    return open_engine(hosting, roles, factories)
