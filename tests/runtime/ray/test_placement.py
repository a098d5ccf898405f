from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from distsched.model.errors import InputError
from distsched.runtime.engines.ray.placement import Node, place_actors, wanted_sites

HEAD = Node("h", "127.0.0.1", None, 1)
LYON = Node("l", "127.0.0.2", "lyon", 1)
PORTO = Node("p", "127.0.0.3", "Porto", 2)
NODES = [HEAD, LYON, PORTO]


def node_of_slot(placed):
    return {slot: actor.node for actor in placed for slot in actor.slots}


def test_a_factory_wants_the_site_of_its_name_in_any_letter_case():
    assert wanted_sites(["PORTO", "Oslo", "Lyon"], {}, NODES) == {0: "porto", 2: "lyon"}


def test_place_overrules_the_name():
    assert wanted_sites(["Lyon"], {"Lyon": "porto"}, NODES) == {0: "porto"}


def test_an_unknown_site_is_an_error_that_lists_the_known_ones():
    with pytest.raises(InputError, match=r'A=oslo.*"Porto", "lyon"'):
        wanted_sites(["A"], {"A": "oslo"}, NODES)


def test_slots_spread_in_proportion_to_cpus():
    assert Counter(node_of_slot(place_actors(8, {}, NODES, None)).values()) == {
        HEAD: 2,
        LYON: 2,
        PORTO: 4,
    }


def test_slots_without_a_site_avoid_the_nodes_that_others_need():
    placed = node_of_slot(place_actors(3, {1: "lyon", 2: "porto"}, NODES, None))
    assert placed == {0: HEAD, 1: LYON, 2: PORTO}


def test_a_slot_whose_site_is_gone_goes_elsewhere():
    assert node_of_slot(place_actors(1, {0: "lyon"}, [HEAD], None)) == {0: HEAD}


@pytest.mark.parametrize(("cpus", "actors"), [(2, 8), (32, 32)])
def test_the_cap_follows_the_cluster_and_is_at_least_eight(cpus, actors):
    assert len(place_actors(500, {}, [HEAD._replace(cpus=cpus)], None)) == actors


def test_fewer_actors_than_sites_is_an_error():
    with pytest.raises(InputError, match="--actors 1 is too few"):
        place_actors(2, {0: "lyon", 1: "porto"}, NODES, 1)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["lyon", "porto", None]), min_size=1), st.integers(2, 12))
def test_every_slot_gets_one_actor_at_its_site_within_the_cap(wanted, cap):
    sites = {slot: site for slot, site in enumerate(wanted) if site}
    placed = place_actors(len(wanted), sites, NODES, cap)
    assert sorted(slot for actor in placed for slot in actor.slots) == list(range(len(wanted)))
    assert len(placed) == min(cap, len(wanted))
    assert all(actor.slots for actor in placed)
    assert all(node_of_slot(placed)[slot].is_at(site) for slot, site in sites.items())
