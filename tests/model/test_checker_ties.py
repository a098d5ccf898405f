"""The checker on assemblies, overlap, people and tools. Every time is worked out by hand."""

from dataclasses import replace
from datetime import date, datetime

import pyarrow as pa
import pytest

from distsched import Instance, Schedule, check
from distsched.model.clock import Clock
from distsched.model.input.jobs import Inbound, Order, Parent
from distsched.model.input.plant import Plant
from distsched.model.input.resources import Unit
from distsched.model.input.rules import Changeover, Closure, Machine, Resource, Shift, Transport
from distsched.model.input.work import Work
from distsched.model.plan.schedule import COLUMNS, Row
from tests.model.test_checker_plants import HOUR, edited, found, with_rules
from tests.plants import route

CLOCK = Clock(datetime(2027, 5, 3))  # a Monday
DAILY = frozenset(range(7))


def faults(instance, rows):
    """The violations, where a dated plan's rows give hours from its start."""
    return found(instance, rows) if not instance.clock else dated_faults(instance, rows)


def dated_faults(instance, rows):
    def moment(hours):
        return datetime(2027, 5, 3 + int(hours // 24), int(hours % 24), int(hours % 1 * 60))

    return found(instance, [r._replace(start=moment(r.start), end=moment(r.end)) for r in rows])


def shift(begin, end, **more):
    return Shift(DAILY, begin * HOUR, end * HOUR, **more)


def test_steps_follow_only_those_that_they_name_and_all_wait_for_the_release():
    steps = ("Join", 2), ("Paint", 5), ("Wire", 4)
    job = route("A", *steps, after=[(2, 3), (), ()], waits=[0, 0, 3], release=1)
    instance = Instance.of([job])
    plan = [Row("A", 1, "1", "Join", 8, 10), Row("A", 2, "1", "Paint", 1, 6)]
    plan += [Row("A", 3, "1", "Wire", 1, 5)]
    assert not faults(instance, plan)
    assert faults(
        instance, edited({0: {"start": 7, "end": 9}, 1: {"start": 0, "end": 5}}, plan)
    ) == [
        'early start: "A" step 2 starts at 0, before the job\'s release at 1.',
        'short wait: "A" step 1 starts at 7, but step 3 ends at 5 and needs a wait of 3.',
    ]


def assembly(step, *transport):
    leg = route("Leg", ("Saw", 4), ("Oil", 1), after=[(), ()], waits=[0, 5])
    orders = {"Leg": Order(parents=(Parent("Table", step),))}
    table = route("Table", ("Plane", 2), ("Glue", 1))
    return Instance.of([leg, table], orders=orders, plant=Plant(transport=transport))


def assembled(factory, glue):
    return [
        *(Row("Leg", 1, factory, "Saw", 0, 4), Row("Leg", 2, factory, "Oil", 0, 1)),
        *(Row("Table", 1, "1", "Plane", 0, 2), Row("Table", 2, "1", "Glue", glue, glue + 1)),
    ]


def test_a_component_is_complete_when_all_its_steps_and_waits_are_over():
    assert not faults(assembly(2), assembled("1", 6))
    assert faults(assembly(2), assembled("1", 5)) == [
        'missing component: "Table" step 2 starts at 5, but its component "Leg" is complete only '
        "at 6."
    ]
    assert "step 1 starts at 0" in faults(assembly(None), assembled("1", 6))[0]
    assert not faults(assembly(None), edited({2: {"status": "done"}}, assembled("1", 6)))


def test_a_component_from_another_factory_needs_the_most_exact_row_of_transport():
    rows = Transport(None, None, 9), Transport("2", None, 3), Transport(None, "1", 2)
    assert not faults(assembly(2, *rows), assembled("2", 9))
    assert "arrives from 2 only at 9" in faults(assembly(2, *rows), assembled("2", 8))[0]
    assert faults(assembly(2, Transport("1", "2", 0)), assembled("2", 50)) == [
        'no transport: "Leg" is made in 2, but no transport leads from there to 1, where "Table" '
        "needs it."
    ]


def overlapping(first, second, ahead=10, unit=1, **more):
    """Sixty pieces through two machines. Each step is a setup and a piece time."""
    works = [
        (each[1] and Work(each[0] * unit, each[1] * unit, 1)) or None for each in (first, second)
    ]
    steps = zip(
        "MN", ((setup + 60 * piece) * unit for setup, piece in (first, second)), strict=True
    )
    job = route("A", *steps, works=works, aheads=[ahead, None], waits=[2 * unit, 0])
    return Instance.of([job], orders={"A": Order(quantity=60)}, **more)


@pytest.mark.parametrize(
    ("first", "second", "ahead", "earliest"),
    [
        ((5, 1), (0, 1), 10, 17),
        ((0, 2), (0, 1), 10, 72),
        ((0, 2), (30, 1), 10, 42),
        ((0, 1), (9, 0), 10, 62),
        ((0, 1), (0, 1), 60, 62),
        ((0, 1), (0, 1), 0, 62),
    ],
)
def test_overlap_waits_for_the_first_pieces_and_keeps_time_for_the_last(
    first, second, ahead, earliest
):
    def plan(start):
        end = start + second[0] + 60 * second[1]
        return [
            Row("A", 1, "1", "M", 0, first[0] + 60 * first[1]),
            Row("A", 2, "1", "N", start, end),
        ]

    assert not faults(overlapping(first, second, ahead), plan(earliest))
    assert len(faults(overlapping(first, second, ahead), plan(earliest - 1))) == 1


def test_overlap_counts_each_step_in_its_own_working_time():
    """The first 30 pieces take 3 h around a closure from 1 to 2, and the wait is 12 min."""
    pause = Closure(datetime(2027, 5, 3, 1), datetime(2027, 5, 3, 2), "M")
    instance = overlapping((0, 1), (0, 1), 30, 360, clock=CLOCK, plant=Plant(closures=[pause]))
    first = Row("A", 1, "1", "M", 0, 7)
    assert not faults(instance, [first, Row("A", 2, "1", "N", 4.25, 10.25)])
    assert (
        "until Mon 2027-05-03 04:12" in faults(instance, [first, Row("A", 2, "1", "N", 4, 10)])[0]
    )


def test_begun_work_that_is_not_as_planned_may_have_sent_its_pieces_at_any_time():
    def plan(end):
        return [Row("A", 1, "1", "M", 0, end, status="running"), Row("A", 2, "1", "N", 3, 123)]

    instance = overlapping((0, 1), (0, 2))
    assert not faults(instance, plan(50))
    assert "must wait until 12" in faults(instance, plan(60))[0]
    assert "last pieces arrive at 104" in faults(instance, plan(102))[0]


def test_pieces_from_work_that_has_left_the_route_must_still_arrive():
    job = route("A", ("M", 60), works=[Work(0, 1, 1)], inbound=[(Inbound(70, 10),)])
    instance = Instance.of([job], orders={"A": Order(quantity=60)})
    assert not faults(instance, [Row("A", 1, "1", "M", 20, 80)])
    assert faults(instance, [Row("A", 1, "1", "M", 19, 79)]) == [
        'job order: "A" step 1 ends at 79, but its last pieces arrive at 70, and it needs 10 of '
        "working time from then on."
    ]


@pytest.mark.parametrize(
    ("own", "machine", "may_pause"),
    [(None, None, True), (None, False, False), (True, False, True), (False, True, False)],
)
def test_a_step_that_cannot_pause_must_fit_into_shifts_that_touch(own, machine, may_pause):
    plant = Plant([Machine("M", pause=machine)], shifts=[shift(6, 14), shift(14, 22)])
    instance = Instance.of([route("A", ("M", 4 * HOUR), pauses=[own])], clock=CLOCK, plant=plant)
    assert not faults(instance, [Row("A", 1, "1", "M", 12, 16)])
    broken = faults(instance, [Row("A", 1, "1", "M", 20, 32)])
    assert not broken if may_pause else "22:00, and the step cannot pause" in broken[0]


CREW = Instance.of(
    [
        route("A", ("M", 5), needs=[("sets", "paints")]),
        route("B", ("N", 3), ("N", 0), needs=[None, ("Anna",)]),
    ],
    plant=Plant(
        [Machine("N", needs=("sets",))],
        resources=[
            Resource("Anna", skills=("sets", "paints")),
            Resource("Fitter", units=2, skills=("sets",)),
            Resource("Ben", "2", skills=("paints",)),
        ],
    ),
)
CREWED = [
    Row("A", 1, "1", "M", 0, 5, resources="Anna, Fitter #1"),
    Row("B", 1, "1", "N", 1, 4, resources="Fitter #2"),
    Row("B", 2, "1", "N", 4, 4),
]


@pytest.mark.parametrize(
    ("listed", "fault"),
    [
        ("Fitter #1, Anna", None),
        ("Anna", 'has Anna, but on M it needs "sets", "paints".'),
        ("Anna, Anna", 'has Anna, Anna, but on M it needs "sets", "paints".'),
        ("Ben, Fitter #1", 'lists "Ben", but factory 1 has no such unit.'),
    ],
)
def test_each_need_has_a_unit_of_its_own(listed, fault):
    plan = edited({0: {"resources": listed}}, CREWED)
    assert faults(CREW, plan) == ([f'wrong resources: "A" step 1 {fault}'] if fault else [])
    assert not faults(CREW, edited({0: {"status": "done"}}, plan))


def test_a_unit_does_one_thing_at_a_time_unless_both_are_booked():
    plan = edited({1: {"resources": "Fitter #1"}}, CREWED)
    assert faults(CREW, plan) == [
        'overlap: "B" step 1 starts at 1 with Fitter #1 in factory 1, but "A" step 1 holds that '
        "resource until 5."
    ]
    assert faults(CREW, edited({0: {"status": "running"}}, plan))
    assert not faults(CREW, edited({0: {"status": "running"}, 1: {"status": "done"}}, plan))
    assert not faults(with_rules(CREW, taken={("1", Unit("Fitter", 2)): 1}), CREWED)
    taken = with_rules(CREW, taken={("1", Unit("Fitter", 2)): 2})
    assert "begun work holds that resource until 2" in faults(taken, CREWED)[0]


@pytest.mark.parametrize(
    ("unit", "end", "is_valid"),
    [("Anna", 3, True), ("Anna", 5, True), ("Fitter #1", 5, True), ("Fitter #1", 3, False)],
)
def test_any_mode_whose_needs_are_met_may_explain_a_row(unit, end, is_valid):
    job = route("A", ("M", 5), ("M", 3), needs=[("sets",), ("Anna",)])._replace(steps=[1, 1])
    instance = Instance.of([job], plant=CREW.plant)
    assert (not faults(instance, [Row("A", 1, "1", "M", 0, end, resources=unit)])) == is_valid


@pytest.mark.parametrize(("unit", "end"), [(1, 25), (2, 33), (3, 37)])
def test_a_step_works_only_while_its_machine_and_its_units_do(unit, end):
    """Twelve hours from noon, with the machine shut from 13 to 14. One works all day and night,
    a second from 6 to 22, and a third from 6 to 18."""
    shifts = shift(0, 24, units=1), shift(6, 22, units=1), shift(6, 18, units=5)
    lunch = Closure(datetime(2027, 5, 3, 13), datetime(2027, 5, 3, 14))
    plant = Plant(closures=[lunch], resources=[Resource("Crew", units=3, shifts=shifts)])
    instance = Instance.of(
        [route("A", ("M", 12 * HOUR), needs=[("Crew",)])], clock=CLOCK, plant=plant
    )
    for each in (25, 33, 37):
        row = Row("A", 1, "1", "M", 12, each, resources=f"Crew #{unit}")
        assert (not faults(instance, [row])) == (each == end)


def test_a_resource_with_no_weekly_shifts_is_stopped_only_by_its_closures():
    away = Closure(datetime(2027, 5, 3, 1), datetime(2027, 5, 3, 3))
    anna = Resource("Anna", shifts=(Shift(date(2027, 5, 8), 0, HOUR),), closures=(away,))
    job = route("A", ("M", 2 * HOUR), needs=[("Anna",)])
    instance = Instance.of([job], clock=CLOCK, plant=Plant(resources=[anna]))
    assert not faults(instance, [Row("A", 1, "1", "M", 0, 4, resources="Anna")])
    (fault,) = faults(instance, [Row("A", 1, "1", "M", 0, 2, resources="Anna")])
    assert "with Anna works for 1 h of that, and it needs 2 h" in fault


@pytest.mark.parametrize(
    ("family", "needed"),
    [("[mould: 2] [colour: red]", 35), ("[mould: 1] [colour: red]", 5), ("[mould: 2]", 30)],
)
def test_changeovers_of_attributes_add_up(family, needed):
    rules = [Changeover(None, None, 30, attribute="mould")]
    rules += [Changeover(None, None, 5, attribute="colour")]
    jobs = [route("A", ("M", 1), families=["[mould: 1] [colour: blue]"])]
    instance = Instance.of([*jobs, route("B", ("M", 1), families=[family])])
    instance = replace(instance, plant=Plant(changeovers=rules))
    for gap in (needed, needed - 1):
        plan = [Row("A", 1, "1", "M", 0, 1), Row("B", 1, "1", "M", 1 + gap, 2 + gap)]
        assert bool(faults(instance, plan)) == (gap < needed)


def test_a_schedule_without_resources_gets_units_in_order_of_start():
    def valid(jobs):
        routes = [route(job, (job, 5), needs=[("Fitter",)]) for job in jobs]
        table = pa.Table.from_pylist([Row(job, 1, "1", job, 0, 5)._asdict() for job in jobs])
        return not check(Instance.of(routes, plant=CREW.plant), Schedule(table.select(COLUMNS)))

    assert valid("AB")
    assert not valid("ABC")
