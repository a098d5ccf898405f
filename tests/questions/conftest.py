from tests.command import distsched
from tests.replanning.conftest import shop

__all__ = ["distsched", "shop"]
