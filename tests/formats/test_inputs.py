"""The files in tests/inputs read to the values that they show."""

import pytest

from distsched.formats import read
from distsched.model.errors import DistschedWarning
from distsched.model.input.jobs import Route

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

DURATIONS = {
    "paper.csv": [4, 7, 6, 6, 6, 5, 6, 4, 5, 3, 4, 4],
    "zero-duration.csv": [10, 3, 0, 7],
    "decimals.csv": [0.1, 0.2, 1.25, 0.7, 0.35, 0.1, 0.3, 0.6, 0.45],
    "repeat-visits.csv": [4, 3, 5, 2, 6, 3, 2, 2, 7, 1],
    "milliseconds.csv": [3000000000, 2000000001, 2500000000, 1000000000, 7],
    "hours-minutes.csv": [90, 45, 1530, 20, 125, 5],
    "steps-unsorted.csv": [5, 1, 9, 4, 6, 8],
    "ragged.txt": [5, 3, 4, 6, 2, 3, 1],
    "two-matrices.txt": [3, 2, 2, 2, 1, 4, 4, 3, 1],
}
REFUSALS = {
    "negative.csv": ["negative.csv, row 3", '"-3"', "zero or more"],
    "blank-duration.csv": ["row 3", "blank duration"],
    "same-step-twice.csv": ["row 2 and row 3", "step 10"],
    "cut-short.txt": ["promises 3 jobs", "there are 2"],
    "huge-header.txt": ["2000000000", "limit"],
}


@pytest.mark.parametrize("name", DURATIONS)
def test_durations_are_read_exactly_and_in_order(name, inputs, operations):
    assert [duration for *_, duration in operations(inputs / name)] == DURATIONS[name]


@pytest.mark.parametrize("name", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause(name, inputs, refusal):
    message = refusal(inputs / name)
    assert [part for part in REFUSALS[name] if part not in message] == []


def test_names_stay_text(inputs):
    instance = read(inputs / "odd-names.csv")
    assert instance.jobs == ("007", "7", "NA", "=1+1", 'Cost $5 "A", $6')
    assert instance.machines == ("01", "1", "<b>Mill</b>")


def test_each_plant_has_its_own_route_release_and_shipping(inputs):
    instance = read(inputs / "three-plants.csv")
    assert instance.factories == ("Lyon", "Gdansk", "Porto")
    assert instance.route(instance.route_index("Hub", "Lyon")) == Route(
        "Hub", [1, 2, 3, 4], ["Lathe", "Drill", "Grind", "Paint"], [55, 25, 30, 20], "Lyon", 40, 50
    )
    assert instance.route_index("Axle", "Porto") is None


def test_naming_fewer_factories_closes_the_others(inputs, refusal):
    plants = inputs / "three-plants.csv"
    assert read(plants, factories=["Lyon", "Porto"]).factories == ("Lyon", "Porto")
    assert "Housing" in refusal(plants, factories=["Gdansk"])


def test_a_russian_export_needs_no_option(inputs, operations):
    with pytest.warns(DistschedWarning, match="cp1251"):
        found = operations(inputs / "russian-excel.csv")
    assert found[:2] == [("Вал", "Токарный", 1.5), ("Вал", "Шлифовальный", 0.75)]
    assert len(found) == 9


def test_unknown_headers_are_listed_with_the_option(file, refusal):
    message = refusal(file("Wer,Wo,duration\nA,M,1"))
    assert '"Wer", "Wo", "duration"' in message
    assert "--column job=HEADER --column machine=HEADER" in message
