"""The ablation swaps private parts of the search, so a renaming can break it unnoticed."""

import pytest

from benchmarks import ablation
from distsched.runtime.coordinator.policies import hybrid


@pytest.mark.parametrize("variant", ablation.VARIANTS)
def test_the_search_runs_with_a_part_taken_out(variant, monkeypatch):
    monkeypatch.setitem(ablation.LIMITS, "iterations", 2)
    monkeypatch.setattr(hybrid, "ROUND_WORK", 1_000_000)
    assert ablation.run("ta01", 2, variant, seed=0)["iterations"] == 2
