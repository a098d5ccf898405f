"""The equations of section 5.1, on cases small enough to work out."""

import numpy as np
import pytest
from hypothesis import given

from distsched import InputError, Instance, generate, solve
from distsched.model.input.settings import Parameters
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.paper.ants import blend, build_tours, choose
from distsched.search.paper.colony import PaperColony
from distsched.search.paper.tours import shortest_first
from tests.plants import optimum, plants, route, seeded, worked_example

# Operations 0 and 1 are A's, 2 is B's and 3 is C's.
SMALL = Instance.of([route("A", ("M", 3), ("N", 1)), route("B", ("M", 2)), route("C", ("N", 4))])


def colony(algorithm, instance=SMALL, **parameters):
    return PaperColony(instance.routes, algorithm, Parameters(**parameters), stream(1))


def shares(colony, taus):
    """How often an ant at operation 0 takes each of 1, 2 and 3, with this pheromone on them."""
    due = np.array([1, 2, 3], np.uint32)
    for operation, tau in zip(due.tolist(), taus, strict=True):
        blend(colony.trails, 0, operation, 0.0, tau)
    draws = [choose(colony.trails, 0, due, np.empty(3), colony.state) for _ in range(20_000)]
    return np.bincount(draws, minlength=3) / len(draws)


def test_ant_system_steps_in_proportion_to_the_weights():
    # τ² / √d is 1/1, 4/√2 and 9/2.
    weights = np.array([1, 4 / 2**0.5, 4.5])
    found = shares(colony("as", alpha=2, beta=0.5), [1.0, 2.0, 3.0])
    assert found == pytest.approx(weights / weights.sum(), abs=0.01)


def test_colony_system_takes_the_heaviest_with_probability_q0():
    # τ / d is 1, 2 and 1: the second has 0.8 + 0.2 · 2/4.
    assert shares(colony("acs"), [1.0, 4.0, 4.0]) == pytest.approx([0.05, 0.9, 0.05], abs=0.01)


def test_zero_duration_weighs_as_the_least_positive_one():
    zero = Instance.of([route("A", ("M", 9), ("N", 0)), route("B", ("M", 2)), route("C", ("N", 4))])
    found = shares(colony("as", zero, beta=1), [1.0, 1.0, 1.0])
    assert found == pytest.approx([0.4, 0.4, 0.2], abs=0.01)


def test_defaults_are_table_4_and_tau0_follows_the_shortest_first_tour():
    # That tour is B, A, A, C, which ends at 2 + 3 + 1 + 4.
    assert shortest_first(SMALL.routes).tolist() == [2, 0, 1, 3]
    classic, system = colony("as"), colony("maco")
    assert classic.trails.tau0 == 1 / (4 * 10)
    assert [classic.values[name] for name in ("alpha", "beta", "rho")] == [0.8, 0.2, 0.7]
    names = "alpha", "beta", "rho", "epsilon", "q0"
    assert [system.values[name] for name in names] == [1, 1, 0.7, 0.7, 0.8]


@pytest.mark.parametrize("algorithm", ["as", "acs"])
def test_each_step_wears_its_edge_in_the_colony_system_only(algorithm):
    ants = colony(algorithm, tau0=0.5, rho=0.25)
    ants.trails.tau[:] = 2.5
    with allow() as budget:
        build_tours(ants.shop, ants.trails, ants.ants, 0, ants.state, budget)
    tours, uses = ants.ants.tours, np.zeros((4, 4))
    np.add.at(uses, (tours[:, :-1], tours[:, 1:]), algorithm == "acs")
    assert tours[:, 0].tolist() == [0, 2, 3]
    assert ants.trails.tau == pytest.approx(0.5 + 2 * 0.75**uses)


def test_ant_system_evaporates_everywhere_and_every_ant_lays():
    ants = colony("as", ants=2, tau0=1, deposit=20)
    ants.ants.tours[:] = [[0, 1, 2, 3], [3, 0, 1, 2]]
    ants.lay_pheromone(np.array([8, 5]))
    expected = np.full((4, 4), 0.3)
    expected[[0, 1, 2, 3], [1, 2, 3, 0]] += [2.5 + 4, 2.5 + 4, 2.5, 4]
    assert ants.trails.tau == pytest.approx(expected)
    assert ants.trails.pull == pytest.approx(expected**0.8)


def test_colony_system_lays_on_the_best_tour_so_far_only():
    ants = colony("acs", tau0=1, deposit=20, epsilon=0.25)
    ants.best_tour, ants.best_length = np.array([3, 0, 1, 2]), 5
    ants.lay_pheromone(np.array([8, 8, 8]))
    expected = np.ones((4, 4))
    expected[[3, 0, 1], [0, 1, 2]] = 0.75 + 0.25 * 20 / 5
    assert ants.trails.tau == pytest.approx(expected)


@pytest.mark.parametrize(("algorithm", "ants"), [("as", 30), ("acs", 30), ("maco", None)])
def test_worked_example_gives_18_and_15(algorithm, ants):
    instance = worked_example().with_factories(2)
    result = solve(instance, algorithm=algorithm, ants=ants, engine="threads")
    assert result.factory_makespans == {"1": 18, "2": 15}
    assert (result.iterations, result.stop_reason) == (100, "iterations")


@seeded
@given(plants(jobs=8))
def test_maco_is_never_worse_than_acs_for_one_seed(instance):
    maco, acs = (
        solve(instance, algorithm=algorithm, iterations=5, seed=7, engine="threads")
        for algorithm in ("maco", "acs")
    )
    assert maco.makespan <= acs.makespan


@seeded
@given(plants(jobs=4, steps=3))
@pytest.mark.parametrize("algorithm", ["as", "acs", "maco"])
def test_schedules_pass_the_checker_and_never_beat_brute_force(algorithm, instance):
    result = solve(instance, algorithm=algorithm, iterations=3, engine="threads")
    assert result.makespan >= instance.time(optimum(instance))


def test_tables_that_are_too_large_are_refused_with_a_pointer_to_hybrid():
    with pytest.raises(InputError, match=r"5,000 operations.*hybrid"):
        solve(generate(300, 20), algorithm="maco")
