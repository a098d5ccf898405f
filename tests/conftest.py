import pytest

from distsched.runtime.warmup import load_kernels


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    """Compile under the product's lock, before two test processes can race to do it."""
    for kernels in ("hybrid", "maco", "as", "hybrid-plant", "maco-plant"):
        load_kernels(kernels)


def pytest_collection_modifyitems(items):
    """Long files go first, so that no test process is left to finish one alone."""
    long = "test_bounds_checked.py", "/ray/", "/cli/", "test_examples", "test_installing"
    items.sort(key=lambda item: [part not in item.nodeid for part in long])
