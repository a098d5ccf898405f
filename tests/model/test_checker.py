import math

import pyarrow as pa
import pytest

from distsched import Instance, Schedule, check
from distsched.model.plan.schedule import Row
from tests.plants import route

INSTANCE = Instance.of(
    [
        route("Axle", ("Saw", 2), ("Lathe", 3)),
        route("Frame", ("Lathe", 4), ("Saw", 0), ("Saw", 1)),
        route("Hub", ("Saw", 5), factory="Porto", release=3),
    ]
).with_factories(["Lyon", "Porto"])

VALID = [
    Row("Axle", 1, "Lyon", "Saw", 3, 5),
    Row("Axle", 2, "Lyon", "Lathe", 5, 8),
    Row("Frame", 1, "Lyon", "Lathe", 0, 4),
    Row("Frame", 2, "Lyon", "Saw", 4, 4),
    Row("Frame", 3, "Lyon", "Saw", 5, 6),
    Row("Hub", 1, "Porto", "Saw", 3, 8),
]


def violations(rows, instance=INSTANCE):
    return check(instance, Schedule(pa.Table.from_pylist([row._asdict() for row in rows])))


def edited(index, **changes):
    return [row._replace(**changes) if i == index else row for i, row in enumerate(VALID)]


def test_zero_duration_step_and_other_factories_do_not_hold_a_machine():
    assert violations(VALID) == []


@pytest.mark.parametrize(
    ("rows", "kind", "words"),
    [
        (edited(4, start=4, end=5), "overlap", '"Frame" step 3 starts at 4 on machine Saw'),
        (edited(1, start=4, end=7), "job order", "starts at 4, before step 1 ends at 5"),
        (edited(1, end=9), "wrong duration", "runs from 5 to 9, but its duration is 3"),
        (edited(1, machine="Mill"), "wrong machine", "Mill, but its route says Lathe"),
        (VALID[1:], "missing operation", '"Axle" step 1'),
        (VALID[:-1], "missing operation", '"Hub"'),
        ([*VALID, VALID[0]], "doubled operation", '"Axle" step 1 appears 2 times'),
        (edited(1, factory="Porto"), "split job", '"Lyon", "Porto"'),
        (edited(5, start=2, end=7), "early start", "release at 3"),
        (edited(2, start=-1, end=3), "early start", "starts at -1"),
        (edited(5, factory="Lyon", start=9, end=14), "wrong factory", "cannot be made in Lyon"),
        (edited(5, factory="Oslo"), "unknown factory", '"Oslo"'),
        ([*VALID, Row("Cog", 1, "Lyon", "Saw", 9, 10)], "unknown job", '"Cog"'),
        ([*VALID, Row("Hub", 2, "Porto", "Saw", 8, 9)], "unknown operation", "no step 2"),
    ],
)
def test_each_broken_rule_is_named_alone(rows, kind, words):
    [violation] = violations(rows)
    assert violation.kind == kind
    assert words in violation.message


def test_a_long_operation_overlaps_all_that_start_inside_it():
    instance = Instance.of([route("A", ("M", 9)), route("B", ("M", 1)), route("C", ("M", 1))])
    rows = [Row("A", 1, "1", "M", 0, 9), Row("B", 1, "1", "M", 1, 2), Row("C", 1, "1", "M", 5, 6)]
    assert [violation.kind for violation in violations(rows, instance)] == ["overlap"] * 2


def test_decimals_pass_despite_floats_but_a_small_error_does_not():
    instance = Instance.of([route("A", ("M", 1), ("N", 2))], scale=10)
    first = Row("A", 1, "1", "M", 0.0, 0.1)
    assert violations([first, Row("A", 2, "1", "N", 0.1, 0.3)], instance) == []
    assert violations([first, Row("A", 2, "1", "N", 0.1, 0.3000001)], instance)


def test_huge_whole_times_are_compared_exactly():
    instance = Instance.of([route("A", ("M", 10**17))])
    assert violations([Row("A", 1, "1", "M", 0, 10**17 + 1)], instance)


@pytest.mark.parametrize(
    ("time", "words"), [(None, "has no end"), (math.nan, "has no end"), (math.inf, "infinite end")]
)
def test_a_missing_or_infinite_time_is_a_violation(time, words):
    [violation] = violations(edited(1, end=time))
    assert violation.kind == "invalid time"
    assert '"Axle" step 2' in violation.message
    assert words in violation.message


def test_factories_may_be_whole_numbers():
    instance = Instance.of([route("A", ("M", 2)), route("B", ("M", 2))])
    assert violations([Row("A", 1, 1, "M", 0, 2), Row("B", 1, 2, "M", 0, 2)], instance) == []
