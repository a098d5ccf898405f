import pytest

from distsched.runtime.coordinator.policies import hybrid


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 200_000)
