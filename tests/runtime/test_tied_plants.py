"""The search, the bounds, the checker and CP-SAT, held to each other on small random plants with
assemblies, overlap, people and tools. Every result has passed the checker."""

import pytest

from benchmarks.plant_generator import plant_tables
from benchmarks.random_ties import FEATURES
from benchmarks.reworded_plants import WORDINGS, reworded
from distsched import solve
from distsched.model.arrays.problem import stated_cost
from distsched.model.narrowing import narrowed
from distsched.model.objective import OBJECTIVES
from distsched.proof import prove
from distsched.runtime.coordinator.policies import hybrid
from tests.proof.test_ties import QUICK, tied


@pytest.mark.parametrize(("first", "objective"), list(zip((0, 6, 12, 18), OBJECTIVES, strict=True)))
def test_nearly_all_reach_the_optimum_and_none_passes_it(first, objective, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 1_000_000)
    missed = []
    for seed in range(first, first + 6):
        features = FEATURES if seed % 3 == 1 else None
        instance = tied(seed, objective, jobs=4, steps=3, features=features)
        proof = prove(instance, **QUICK)
        result = solve(instance, iterations=10, workers=2, engine="threads", then="none")
        optimum = stated_cost(instance, proof.cost)
        assert proof.proved
        assert result.cost_bound <= optimum <= result.cost
        assert (result.status == "optimal") == (result.cost == result.cost_bound)
        missed += [seed] * (result.cost > optimum)
    assert len(missed) <= 1, missed


@pytest.mark.parametrize("dated", [False, True])
def test_a_plant_in_other_words_has_the_same_optimum(dated):
    tables = plant_tables(8, 1, dated=dated)
    plants = (narrowed(reworded(tables, wording, "makespan")) for wording in WORDINGS)
    plain, *others = (prove(instance, **QUICK)[1:] for instance in plants)
    assert others == [plain] * 3
