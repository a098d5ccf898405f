from collections import Counter

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, FancyArrowPatch

from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.library import builtin, generate
from distsched.model.plan.graph import DisjunctiveGraph
from distsched.report import draw_graph, network
from distsched.report.colours import CRITICAL
from distsched.report.network.layout import Layout
from tests.report.plans import ODD_NAMES, svg_texts, two_plants, workshop


def undirected(instance):
    return instance, DisjunctiveGraph.undirected(map(instance.route, range(len(instance.jobs))))


def directed(factory):
    result = two_plants()
    return result.instance, DisjunctiveGraph.directed(result.instance, result.schedule, factory)


def texts(instance, graph, factory="1"):
    return svg_texts(draw_graph(instance, graph, factory, ".svg"))


def shapes(instance, graph, kind):
    figure = Figure()
    network.draw(instance, graph, "1", figure)
    return [patch for patch in figure.axes[0].patches if isinstance(patch, kind)]


def test_an_undirected_graph_has_an_arc_per_step_and_an_edge_per_rival_pair():
    lines = shapes(*undirected(builtin("ft06")), FancyArrowPatch)
    assert Counter(line.get_linestyle() == "--" for line in lines) == {False: 6 * 7, True: 6 * 15}
    assert CRITICAL not in {to_hex(line.get_edgecolor()) for line in lines}


def test_a_directed_graph_marks_its_critical_path_from_source_to_sink():
    def marked(kind):
        return [to_hex(s.get_edgecolor()) == CRITICAL for s in shapes(*directed("Lyon"), kind)]

    assert marked(Ellipse) == [True, False, True, True, True, True]  # all but Frame's welding
    assert Counter(marked(FancyArrowPatch)) == {True: 4, False: 4}


def test_the_paths_length_counts_release_and_shipping():
    found = texts(*directed("Lyon"))
    assert {"release 2", "shipping 6", "The critical path, in red, has length 20."} <= set(found)


def test_an_empty_factory_says_so():
    assert "This factory has no jobs." in texts(*directed("Oslo"))


def test_names_appear_as_typed():
    instance = Instance.of(Route(name, [1], [name], [1]) for name in ODD_NAMES)
    found = texts(*undirected(instance), "$a$ <i>")
    assert [found.count(name) for name in ODD_NAMES] == [2] * len(ODD_NAMES)
    assert "Disjunctive graph of factory $a$ <i>" in found


def test_too_many_edges_become_a_chain_per_machine_and_it_says_so():
    instance, graph = undirected(generate(20, 2))
    lines = shapes(instance, graph, FancyArrowPatch)
    assert sum(line.get_linestyle() == "--" for line in lines) == 2 * 19
    assert any("380 edges" in text for text in texts(instance, graph))


@pytest.mark.parametrize(("jobs", "machines"), [(51, 20), (101, 1), (1, 101)])
def test_a_graph_too_large_to_read_is_refused_with_a_remedy(jobs, machines):
    with pytest.raises(InputError, match=r"at most 1,000 operations.*distsched report"):
        texts(*undirected(generate(jobs, machines)))


def test_an_arc_bends_round_a_node_in_its_way():
    layout = Layout.of(*undirected(generate(3, 1)))
    start, control, end = layout.curve(0, 2)
    t, between = np.linspace(0, 1), layout.nodes[1]
    points = (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
    assert abs(points - between.centre).min() > between.across


def test_a_plants_graph_shows_stations_and_waits_and_says_what_it_leaves_out():
    result = workshop()
    graph = DisjunctiveGraph.directed(result.instance, result.schedule, "Lyon")
    found = texts(result.instance, graph, "Lyon")
    assert {"Drill #2", "(2 h + 1 h)", "release Mon 2027-01-04 09:00"} <= set(found)
    assert "The critical path, in red, ends Wed 2027-01-06 16:00." in found
    assert any(t.startswith("Not drawn: changeovers, closed time, due dates.") for t in found)


def test_a_step_with_a_choice_lists_its_machines():
    found = texts(*undirected(Instance.of([Route("A", [1, 1], ["Saw", "Laser"], [5, 2])])))
    assert {"Saw | Laser", "(5 | 2)"} <= set(found)
