import pytest

from distsched.runtime.warmup import load_kernels


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    """Compile under the product's lock, before two test processes can race to do it."""
    for kernels in ("hybrid", "maco", "as", "hybrid-plant", "maco-plant", "hybrid-tied"):
        load_kernels(kernels)
