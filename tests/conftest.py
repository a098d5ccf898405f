import pytest

from distsched.runtime.warmup import load_kernels

LONGEST = (
    *("test_bounds_checked", "test_cluster", "test_known_answers", "test_properties"),
    *("test_private_ray", "test_in_browser", "test_command", "test_installing", "test_own_ray"),
)
"""The files that take longest. They go first, so that no process is left alone with one."""


def pytest_collection_modifyitems(items):
    turn = {name: place for place, name in enumerate(LONGEST)}
    items.sort(key=lambda item: turn.get(item.path.stem, len(turn)))


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    """Compile under the product's lock, before two test processes can race to do it."""
    for kernels in ("hybrid", "maco", "as", "hybrid-plant", "maco-plant", "hybrid-tied"):
        load_kernels(kernels)
