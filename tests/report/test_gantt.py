import warnings

import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.library import builtin, generate
from distsched.report import REPORT_WRITERS, gantt
from tests.report.plans import ODD_NAMES, dispatched, oddly_named, svg_texts, two_plants


def texts(result):
    return svg_texts(REPORT_WRITERS[".svg"](result))


def panels(result):
    figure = Figure()
    gantt.draw(result, figure)
    return figure.axes


def boxes(collection):
    """The start, end and lane of each bar."""
    extents = (path.get_extents() for path in collection.get_paths())
    return [(box.x0, box.x1, pytest.approx((box.y0 + box.y1) / 2)) for box in extents]


def test_each_factory_has_a_panel_on_the_same_time_axis():
    axes = panels(two_plants())
    assert [panel.get_title() for panel in axes] == [
        "Factory Porto: makespan 5, 1 job",
        "Factory Lyon: makespan 20, 2 jobs",
        "Factory Oslo: makespan 0, 0 jobs",
    ]
    assert len({panel.get_xlim() for panel in axes}) == 1
    assert {panel.lines[-1].get_xdata()[0] for panel in axes} == {20}


def test_bars_lie_at_their_times_on_their_machines_in_their_jobs_colour():
    lyon = panels(two_plants())[1]
    assert [tick.get_text() for tick in lyon.get_yticklabels()] == ["Saw", "Weld"]
    assert boxes(lyon.collections[0]) == [(2, 6, 0), (6, 8, 1), (6, 9, 0), (9, 14, 1)]
    frame, frame_again, axle, axle_again = map(to_hex, lyon.collections[0].get_facecolor())
    assert frame == frame_again != axle == axle_again


def test_releases_and_shipments_are_drawn_at_their_times():
    *_, releases, shipments = panels(two_plants())[1].collections
    assert releases.get_offsets()[:, 0].tolist() == [2]
    assert [box[:2] for box in boxes(shipments)] == [(14, 20)]


def test_shipments_share_a_track_only_if_they_do_not_overlap():
    routes = (Route(job, [1], ["Saw"], [2], shipping=3) for job in "ABC")
    shipments = panels(dispatched(Instance.of(routes)))[0].collections[-1]
    first, second, third = (path.get_extents().y0 for path in shipments.get_paths())
    assert first == third != second  # 2 to 5, 4 to 7 and 6 to 9


def test_cmax_is_written_with_its_decimals():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Weld"], [1, 2])], scale=10)
    assert "Cmax 0.3" in texts(dispatched(instance))


def test_names_appear_as_typed():
    found = texts(oddly_named())
    for name in ODD_NAMES:
        assert found.count(name) >= 3  # the machine, the bar and the legend
        assert any(text.startswith(f"Factory {name}:") for text in found)


@pytest.mark.parametrize("extension", [".png", ".pdf"])
def test_mathematics_and_cyrillic_draw_without_a_warning(extension):
    with warnings.catch_warnings(action="error"):
        REPORT_WRITERS[extension](oddly_named([r"$\frac{$", "_Шестерня"]))


def test_most_bars_of_100_jobs_on_20_machines_carry_their_name():
    (panel,) = panels(dispatched(builtin("ta71")))
    assert len(panel.texts) > 0.75 * 2000


def test_of_many_factories_the_slowest_are_shown_and_it_says_so():
    routes = (Route(f"J{time}", [1], ["Saw"], [time]) for time in range(1, 501))
    found = texts(dispatched(Instance.of(routes).with_factories(500)))
    assert "Showing the 12 slowest of 500 factories." in found
    titles = [text for text in found if text.startswith("Factory")]
    assert titles == [f"Factory {n}: makespan {n}, 1 job" for n in range(489, 501)]


def test_of_very_many_machines_the_busiest_are_shown_and_it_says_so():
    times = range(1, 171)
    result = dispatched(Instance.of([Route("A", times, [f"M{time}" for time in times], times)]))
    found = texts(result)
    assert "Showing the 160 busiest of 170 machines." in found
    assert [text for text in found if text.startswith("M")] == [f"M{n}" for n in range(11, 171)]


def test_a_huge_chart_stays_a_small_svg():
    assert len(REPORT_WRITERS[".svg"](dispatched(generate(1000, 10)))) < 500_000


def test_a_plan_that_takes_no_time_is_drawn():
    result = dispatched(Instance.of([Route("A", [1], ["Saw"], [0])]).with_factories(2))
    with warnings.catch_warnings(action="error"):
        assert "Cmax 0" in texts(result)
