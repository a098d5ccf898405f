"""The picture of a whole plant. `workshop` works out the times, which are hours since its start."""

import pytest
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order, Route
from distsched.report.colours import CHANGEOVER, CLOSED
from tests.report.plans import HOUR, clock_change, dispatched, workshop
from tests.report.test_gantt import panels, texts

PAINT = 2


@pytest.fixture(scope="module")
def lyon():
    return panels(workshop())[0]


def spans(panel, lane, keep):
    """The boxes that cross the middle of a lane, and have a colour and a height to keep."""
    found = []
    for boxes in (each for each in panel.collections if isinstance(each, PolyCollection)):
        colours = [to_hex(colour) for colour in boxes.get_facecolor()]
        for number, box in enumerate(path.get_extents() for path in boxes.get_paths()):
            if box.y0 < lane < box.y1 and keep(colours[number % len(colours)], box.height):
                found.append((box.x0 / HOUR, box.x1 / HOUR))
    return found


def marks(panel):
    pairs = zip(panel.get_xticks(), panel.get_xticklabels(), strict=True)
    return {ticks / HOUR: text.get_text() for ticks, text in pairs}


def test_each_station_has_a_lane(lyon):
    names = [tick.get_text() for tick in lyon.get_yticklabels()]
    assert names == ["Drill #1", "Drill #2", "Paint", "Oven"]


def test_nights_are_shaded(lyon):
    assert spans(lyon, PAINT, lambda colour, _: colour == CLOSED) == [(8, 24), (32, 48), (56, 72)]


def test_work_that_pauses_is_drawn_in_pieces_joined_by_a_strip(lyon):
    assert spans(lyon, PAINT, lambda _, height: 0.7 < height < 1) == [(4, 7), (24, 32), (48, 50)]
    assert spans(lyon, PAINT, lambda _, height: height < 0.2) == [(24, 50)]


def test_a_changeover_lies_in_the_working_time_before_its_operation(lyon):
    drawn = spans(lyon, PAINT, lambda colour, _: colour == CHANGEOVER)
    assert [(start, end) for start, end in drawn if end > start] == [(7, 8)]


def test_due_dates_are_marked_and_a_line_runs_to_a_late_delivery(lyon):
    *_, lines, dues = lyon.collections
    assert (dues.get_offsets()[:, 0] / HOUR).tolist() == [40, 16]
    assert [(line[:, 0] / HOUR).tolist() for line in lines.get_segments()] == [[16, 56]]


def test_each_factorys_axis_is_in_its_own_zone():
    lyon, ohio = map(marks, panels(workshop()))
    assert (lyon[16], ohio[16]) == ("00:00\nTue 5 Jan", "18:00")


def test_the_axis_follows_a_clock_change():
    (panel,) = panels(clock_change())
    found = marks(panel)
    assert (found[24], found[47]) == ("00:00\nSun 28 Mar", "00:00\nMon 29 Mar")


def test_the_key_names_only_the_marks_that_are_drawn():
    planned, begun = set(texts(workshop())), set(texts(workshop(begun=True)))
    assert {"Closed", "Paused", "Changeover", "Due", "Late until delivery"} <= planned
    assert begun - planned == {"Done", "Running", "New plan begins"}


def test_descriptions_appear_as_typed():
    assert "<i>$Coat$" in texts(workshop(text="<i>${}$".format))


def test_a_due_date_far_ahead_is_left_out_and_it_says_so():
    instance = Instance.of([Route("A", [1], ["Saw"], [10])], orders={"A": Order(due=500)})
    assert "1 job is due after the chart's end." in texts(dispatched(instance))
