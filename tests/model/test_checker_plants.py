"""The checker on whole plants. Every time here is worked out by hand."""

from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest

from distsched import Instance, Schedule, check
from distsched.model.clock import Clock
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Changeover, Closure, Machine, Shift, StationState
from distsched.model.plan.schedule import Row
from tests.plants import route

HOUR = 3_600
PARIS = ZoneInfo("Europe/Paris")

SHOP = Instance.of(
    [
        Route("A", [1, 1, 2], ["Drill", "Mill", "Paint"], [4, 6, 2], waits=[3, 0, 0]),
        route("B", ("Drill", 4), ("Paint", 2), ("Dry", 5), families=["x", "white", "x"]),
        route("C", ("Paint", 0), ("Dry", 5), release=9),
    ],
    plant=Plant(
        [Machine("Drill", stations=2), Machine("Dry", stations=UNLIMITED)],
        [Changeover(None, None, 3, "Paint"), Changeover("A", "white", 9, "Paint")],
    ),
)
PLAN = [
    Row("A", 1, "1", "Drill", 0, 4, 1),
    Row("A", 2, "1", "Paint", 9, 11),
    Row("B", 1, "1", "Drill", 0, 4, 2),
    Row("B", 2, "1", "Paint", 4, 6),
    Row("B", 3, "1", "Dry", 6, 11),
    Row("C", 1, "1", "Paint", 10, 10),
    Row("C", 2, "1", "Dry", 10, 15),
]


def found(instance, rows):
    table = pa.Table.from_pylist([row._asdict() for row in rows])
    return [str(violation) for violation in check(instance, Schedule(table))]


def edited(changes, rows=PLAN):
    return [row._replace(**changes.get(index, {})) for index, row in enumerate(rows)]


def with_rules(instance, **rules):
    return replace(instance, plant=replace(instance.plant, **rules))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {0: {"machine": "Mill", "end": 6, "station": None}},
        {0: {"status": "done", "start": -5, "end": 6}},
        {
            0: {"status": "done"},
            1: {"status": "running", "start": 4, "end": 5},
            3: {"status": "done"},
        },
    ],
)
def test_valid_plans_pass_and_begun_work_keeps_its_real_times(changes):
    assert found(SHOP, edited(changes)) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {1: {"start": 8, "end": 10}},
            'missing changeover: "A" step 2 starts at 8 on machine Paint in factory 1, but the '
            'changeover from "white" to "A" takes 3 after "B" ends at 6.',
        ),
        ({0: {"start": 3, "end": 7}}, 'short wait: "A" step 2 starts at 9, but step 1 ends at 7'),
        ({0: {"status": "running", "end": 7}}, "needs a wait of 3"),
        (
            {0: {"station": 3}},
            "is on station 3, but machine Drill in factory 1 has stations 1 to 2",
        ),
        ({0: {"station": None}}, 'wrong station: "A" step 1 names no station'),
        ({1: {"station": 2}}, "has only station 1"),
        ({2: {"station": 1}}, 'overlap: "B" step 1 starts at 0 on station 1 of machine Drill'),
        ({0: {"machine": "Saw"}}, "its route says Drill or Mill"),
        ({0: {"machine": "Mill"}}, "runs from 0 to 4, but its duration is 6"),
        ({0: {"status": "done", "start": 4, "end": 3}}, "backwards"),
        ({5: {"status": "done", "start": 0, "end": 0}, 6: {"start": 1, "end": 6}}, "early start"),
    ],
)
def test_each_broken_rule_of_a_plant_is_named_alone(changes, message):
    [violation] = found(SHOP, edited(changes))
    assert message in violation


@pytest.mark.parametrize(
    ("rules", "needed"),
    [
        ([Changeover(None, None, 9), Changeover("red", None, 4)], 4),
        ([Changeover("red", None, 4), Changeover(None, "A", 6)], 6),
        ([Changeover("red", "A", 7), Changeover(None, "A", 2, "M", "1")], 2),
        ([Changeover(None, None, 3), Changeover("red", "A", 7, "N")], 3),
    ],
)
@pytest.mark.parametrize("stations", [1, UNLIMITED])
def test_the_rule_with_the_fewest_blanks_sets_the_first_changeover(rules, needed, stations):
    plant = Plant([Machine("M", stations=stations, family="red")], rules)
    instance = Instance.of([route("A", ("M", 1))], plant=plant)
    assert found(instance, [Row("A", 1, "1", "M", needed, needed + 1)]) == []
    assert "missing changeover" in found(instance, [Row("A", 1, "1", "M", needed - 1, needed)])[0]


def test_a_blank_family_means_only_the_others():
    instance = Instance.of([route("A", ("M", 1), ("M", 1))])
    rows = [Row("A", 1, "1", "M", 0, 1), Row("A", 2, "1", "M", 1, 2)]
    assert found(with_rules(instance, changeovers=[Changeover("A", None, 5)]), rows) == []
    assert found(with_rules(instance, changeovers=[Changeover("A", "A", 5)]), rows)


@pytest.mark.parametrize(
    ("state", "words"),
    [(StationState(5, "white"), "begun work holds it until 5"), (StationState(2, "x"), "takes 3")],
)
def test_a_station_starts_from_its_state(state, words):
    [violation] = found(with_rules(SHOP, states={("1", "Paint", 1): state}), PLAN)
    assert words in violation
    assert found(with_rules(SHOP, states={("1", "Paint", 1): StationState(1, "x")}), PLAN) == []


def march(day, hour):
    """The clocks in Paris go forward on Sunday the 28th, from 02:00 to 03:00."""
    return datetime(2027, 3, day, hour, tzinfo=PARIS)


WEEKEND = Instance.of(
    [route("A", ("M", 10 * HOUR)), route("B", ("M", 2 * HOUR))],
    scale=HOUR,
    clock=Clock(datetime(2027, 3, 26), PARIS),
    plant=Plant(
        changeovers=[Changeover(None, None, 5 * HOUR)],
        shifts=[
            Shift(frozenset(range(5)), 8 * HOUR, 16 * HOUR),
            Shift(date(2027, 3, 27), 22 * HOUR, 30 * HOUR),
        ],
        closures=[Closure(datetime(2027, 3, 29, 9), datetime(2027, 3, 29, 11))],
    ),
)
DATED = [
    Row("A", 1, "1", "M", march(26, 8), march(28, 0)),
    Row("B", 1, "1", "M", march(29, 8), march(29, 12)),
]


def test_work_and_changeovers_pause_outside_working_time():
    assert found(WEEKEND, DATED) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {1: {"end": march(29, 11)}},
            'wrong working time: "B" step 1 runs from Mon 2027-03-29 08:00 to Mon 2027-03-29 '
            "11:00, but machine M in factory 1 works for 1 h of that, and it needs 2 h.",
        ),
        ({0: {"start": march(26, 7)}}, "is closed when it starts"),
        ({1: {"start": march(29, 14), "end": march(29, 17)}}, "has already closed when it ends"),
        ({1: {"start": march(28, 5), "end": march(29, 9)}}, "takes 5 h of working time"),
        ({1: {"end": datetime(9000, 1, 1, tzinfo=PARIS)}}, "over 100 years"),
        ({1: {"end": None}}, "has no end"),
    ],
)
def test_a_dated_plan_is_judged_in_dates(changes, words):
    [violation] = found(WEEKEND, edited(changes, DATED))
    assert words in violation


def test_times_of_the_wrong_kind_are_named_once():
    naive = [Row("A", 1, "1", "M", datetime(2027, 3, 26), datetime(2027, 3, 27))]
    for instance, rows, words in [
        (WEEKEND, PLAN, "holds numbers, but the plan starts on Fri 2027-03-26 00:00"),
        (SHOP, DATED, "holds dates, but the plan has no start"),
        (WEEKEND, naive, "no time zone"),
    ]:
        [violation] = found(instance, rows)
        assert words in violation
