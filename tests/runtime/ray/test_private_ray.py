"""Searches on the private Ray that all tests of a process share."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

import distsched
from distsched.model.checker import check
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.settings import Settings
from distsched.runtime.engines.engine import Hosting
from distsched.runtime.engines.ray import open_engine
from distsched.runtime.messages import SearchRequest
from distsched.runtime.roles import SearchRoles
from tests.runtime.ray.processes import PATIENCE, family, living, send, titled, wait_until
from tests.runtime.ray.saboteur import Saboteur

INSTANCE = distsched.read("ta51", factories=3)


def actors(role):
    return titled(f"ray::{role}", family(os.getpid()))


def schedule(**options):
    return distsched.solve(INSTANCE, iterations=3, **options).schedule.table


@pytest.mark.parametrize(
    ("algorithm", "workers", "cap"),
    [("maco", 2, None), ("as", 1, 1), ("hybrid", 2, None), ("hybrid", 4, 2)],
)
def test_one_seed_gives_one_schedule_on_both_engines(algorithm, workers, cap):
    options = {"algorithm": algorithm, "workers": workers, "seed": 7}
    assert schedule(engine="ray", actors=cap, **options) == schedule(engine="threads", **options)


def test_a_second_search_starts_no_process():
    schedule(algorithm="maco")
    before = actors("Factory") + actors("Coordinator")
    schedule(algorithm="acs", seed=1)
    assert len(before) >= 4
    assert set(actors("Factory") + actors("Coordinator")) == set(before)


def test_a_site_is_an_error_when_no_node_has_one():
    with pytest.raises(InputError, match="No node has the label site"):
        schedule(place={"1": "lyon"})


def test_an_error_in_an_actor_surfaces_and_is_not_retried():
    settings = Settings(algorithm="maco")
    broken = SearchRequest(settings=settings, problem={}, factories=1, workers=1, bound=0)
    hosts = open_engine(Hosting(), SearchRoles(settings), ("1",))
    with hosts as engine, pytest.raises(KeyError, match="routes"):
        any(engine.search(lambda: broken))
    assert engine.recoveries == 0


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
def test_a_search_outlives_its_factory_actors_and_its_coordinator(algorithm):
    saboteur = Saboteur(lambda: send(actors("Factory")), lambda: send(actors("Coordinator")))
    result = saboteur.solve(INSTANCE, algorithm=algorithm, workers=2, actors=1)
    assert (result.recoveries, result.stop_reason) == (2, "interrupted")
    assert 'The Factory actor of "1", "2", "3" on 127.0.0.1 died' in saboteur.warnings[0]
    assert "The Coordinator on 127.0.0.1 died" in saboteur.warnings[1]
    assert saboteur.makespans == sorted(saboteur.makespans, reverse=True)
    assert result.makespan == saboteur.makespans[-1]
    assert not check(INSTANCE, result.schedule)


def test_a_frozen_actor_is_replaced_and_killed():
    frozen = []

    def freeze():
        frozen.extend(actors("Factory"))
        send(frozen, signal.SIGSTOP)

    saboteur = Saboteur(freeze)
    result = saboteur.solve(INSTANCE, workers=2, actors=1)
    assert (result.recoveries, result.stop_reason) == (1, "interrupted")
    assert "stopped answering" in saboteur.warnings[0]
    assert result.makespan <= saboteur.makespans[0]
    wait_until(lambda: not living(frozen))


def test_the_time_limit_ends_a_search_whose_coordinator_is_frozen():
    def freeze(_):
        send(actors("Coordinator"), signal.SIGSTOP)

    try:
        result = distsched.solve(INSTANCE, time_limit=1, workers=2, actors=1, progress=freeze)
    finally:
        send(actors("Coordinator"), signal.SIGCONT)
    assert result.stop_reason == "time_limit"


def test_two_searches_at_once_give_what_each_gives_alone():
    def search(seed, **hosting):
        return schedule(seed=seed, workers=2, **hosting)

    with ThreadPoolExecutor() as pool:
        together = list(pool.map(lambda seed: search(seed, actors=1), [1, 2]))
    assert together == [search(seed, engine="threads") for seed in [1, 2]]


def test_a_lost_private_ray_ends_one_search_and_the_next_starts_another():
    def kill_ray(_):
        processes = family(os.getpid())
        send(titled("gcs_server", processes) + titled("ray::", processes))

    with pytest.warns(DistschedWarning, match="lost"):
        lost = distsched.solve(INSTANCE, time_limit=PATIENCE, actors=1, progress=kill_ray)
    assert lost.stop_reason == "cluster_lost"
    assert distsched.solve(INSTANCE, iterations=1, actors=1).stop_reason == "iterations"
