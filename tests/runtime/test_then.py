"""`then`: what a search improves among plans of equal cost."""

from dataclasses import replace
from datetime import date, datetime
from itertools import permutations, product

import pyarrow as pa
import pytest

from benchmarks.then import easy_plant, late_orders
from distsched import DistschedWarning, InputError, Schedule, read, replan, solve
from distsched.model.arrays.problem import Problem
from distsched.model.arrays.then import Then
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Order
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Shift
from distsched.model.objective import OBJECTIVES
from distsched.model.plan.timeline import timetable_of
from distsched.runtime.coordinator.policies import hybrid, then
from tests.plants import route
from tests.random_plants import random_plant

HOUR = 3600
THREADS = {"engine": "threads", "workers": 2}
PATIENT = THREADS | {"time_limit": 300}
"""The limit is only patience: these searches reach their bounds, and then stall."""


@pytest.fixture(autouse=True, scope="module")
def _short_rounds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hybrid, "ROUND_WORK", 1_000_000)
        patch.setattr(then, "ROUND_WORK", 3_000_000)
        yield


def table(header, *rows):
    return pa.table(dict(zip(header.split(","), zip(*rows, strict=True), strict=True)))


def paint_shop(*settings, changeovers=True, more=(), **options):
    """By due date, the colours change twice. Once is enough, and all is still on time."""
    jobs = [("A", "Paint", 10, 100, "black"), ("B", "Paint", 10, 200, "white")]
    jobs += [("C", "Paint", 10, 300, "black"), *more]
    rules = table("from,to,duration,machine", *((*p, 30, "Paint") for p in COLOUR_CHANGES))
    tables = {"changeovers": rules} if changeovers else {}
    tables |= {"settings": table("setting,value", *settings)} if settings else {}
    return read(table("job,machine,duration,due,family", *jobs), tables=tables, **options)


COLOUR_CHANGES = list(permutations(["black", "white"]))


def order_of(result):
    return "".join(row.job for row in sorted(result.schedule.rows(), key=lambda row: row.start))


def test_changeovers_are_made_least_once_nothing_is_late():
    result = solve(paint_shop(objective="tardiness"), then="changeovers", **PATIENT)
    facts = result.to_dict()
    assert (facts["cost"], facts["changeover_time"], facts["then"]) == (0, 30, "changeovers")
    assert facts["stop_reason"] == "optimal"
    assert "Then changeovers: changeover time is down by 30, to 30." in str(result)


def test_none_stops_at_the_bound_and_tells_of_no_gain():
    result = solve(paint_shop(objective="tardiness"), then="none", **PATIENT)
    assert (order_of(result), result.changeover_time, result.then_gain) == ("ABC", 60, None)
    assert "Then" not in str(result)


def test_makespan_gives_the_earliest_finish_that_is_on_time():
    result = solve(paint_shop(objective="late-jobs"), then="makespan", **PATIENT)
    assert (result.cost, result.makespan) == (0, 60)
    assert "Then makespan: Cmax is down by 30." in str(result)


def test_changeovers_may_use_the_time_that_the_slowest_machine_leaves():
    instance = paint_shop(more=[("D", "Oven", 500, 900, "black")])
    wasteful = solve(instance, objective="tardiness", then="none", **PATIENT).schedule
    result = solve(instance, initial=wasteful, **PATIENT)
    assert (result.makespan, result.changeover_time, result.then_gain) == (500, 30, 30)


def test_safety_shares_out_the_margins_even_in_the_papers_problem():
    """Every order has the makespan 30. The margins are 5, 5 and 5 only by due date."""
    jobs = [(job, "Saw", 10, due) for job, due in (("A", 35), ("B", 15), ("C", 25))]
    result = solve(read(table("job,machine,duration,due", *jobs)), then="safety", **PATIENT)
    assert (order_of(result), result.makespan, result.stop_reason) == ("BCA", 30, "optimal")
    assert "Then safety: the risk of late orders" in str(result)


def test_safety_moves_a_job_to_the_factory_that_gives_it_a_margin():
    rows = [("A", "Graz", "Saw", 100, 100), ("A", "Brno", "Saw", 50, 100)]
    rows += [("B", "Brno", "Saw", 60, 900), ("C", "Graz", "Saw", 10, 900)]
    instance = read(table("job,factory,machine,duration,due", *rows), objective="tardiness")
    tight = [("A", 1, "Graz", "Saw", 0, 100), ("B", 1, "Brno", "Saw", 0, 60)]
    tight += [("C", 1, "Graz", "Saw", 100, 110)]
    initial = Schedule(table("job,step,factory,machine,start,end", *tight))
    delivery = solve(instance, initial=initial, **PATIENT).deliveries["A"]
    assert (delivery.factory, delivery.time) == ("Brno", 50)


@pytest.mark.parametrize(("due", "risk"), [(9, 1), (73, 1), (74, 1 / 4), (76, 1 / 16), (8, 7 / 4)])
def test_a_weekend_is_no_margin_though_the_last_machine_works_through_it(due, risk):
    """Milling ends with Friday's shift, at hour 8. Monday's is from 72. Baking takes an hour."""
    days = [date(2027, 1, 8), date(2027, 1, 11)]
    instance = Instance.of(
        [route("A", ("Mill", 8 * HOUR), ("Oven", HOUR))],
        HOUR,
        orders={"A": Order(due=due * HOUR)},
        plant=Plant(shifts=[Shift(day, 8 * HOUR, 16 * HOUR, machine="Mill") for day in days]),
        clock=Clock(datetime(2027, 1, 8, 8)),
    )
    timetable = timetable_of(instance, solve(instance, iterations=1, **THREADS).schedule)
    assert Then("safety", HOUR).rank(Problem.of(instance), timetable).then == risk


@pytest.mark.parametrize(
    ("objective", "changeovers", "options", "expected"),
    [
        ("tardiness", True, {}, "safety"),
        ("late-jobs", False, {}, "safety"),
        ("makespan", True, {"time_limit": 0.05}, "changeovers"),
        ("flow-time", True, {"time_limit": 0.05}, "changeovers"),
        ("makespan", False, {}, "none"),
        ("tardiness", True, {"iterations": 1}, "none"),
        ("tardiness", True, {"algorithm": "maco"}, "none"),
    ],
)
def test_the_default_follows_the_objective_and_the_search(
    objective, changeovers, options, expected
):
    instance = paint_shop(objective=objective, changeovers=changeovers)
    facts = solve(instance, **PATIENT | options).to_dict()
    assert (facts["then"], "changeover_time" in facts) == (expected, changeovers)


def test_a_keyword_wins_over_an_option_and_that_over_the_setting():
    setting = ("Then", "Changeovers")
    assert solve(paint_shop(setting), iterations=1, **THREADS).then == "changeovers"
    instance = paint_shop(setting, then="safety")
    assert solve(instance, iterations=1, **THREADS).then == "safety"
    assert solve(instance, then="none", iterations=1, **THREADS).then == "none"


def test_an_unknown_name_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r'row 1: then "speed" is not known. Give safety, '):
        paint_shop(("then", "speed"))
    with pytest.raises(InputError, match="--then must be one of safety, changeovers, makespan"):
        solve(paint_shop(), then="speed")


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("safety", "no job has a due date"),
        ("changeovers", "there are no changeovers"),
        ("makespan", "that is the objective already"),
    ],
)
def test_one_that_cannot_matter_is_said_to_change_nothing(name, why):
    with pytest.warns(DistschedWarning, match=f"--then {name} changes nothing, since {why}"):
        assert solve(read("ft06"), then=name, iterations=1, **THREADS).then_gain is None


@pytest.mark.parametrize("algorithm", ["maco", "acs", "as"])
def test_the_papers_algorithms_go_on_for_it_when_it_is_given(algorithm):
    instance = paint_shop(objective="tardiness", then="changeovers")
    result = solve(instance, algorithm=algorithm, **THREADS)
    assert (result.cost, result.changeover_time) == (0, 30)


@pytest.mark.filterwarnings("ignore:--then")
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_it_never_raises_the_cost_nor_its_own_figure(objective):
    figures = {"changeovers": "changeover_time", "makespan": "makespan", "safety": "cost"}
    for seed, (name, figure) in product(range(4), figures.items()):
        plain, result = (
            solve(random_plant(seed, objective), then=each, iterations=2, **THREADS)
            for each in ("none", name)
        )
        assert (result.cost, getattr(result, figure)) <= (plain.cost, getattr(plain, figure))
        assert result.iterations == plain.iterations


def test_with_iterations_it_is_repeatable_under_an_ample_time_limit():
    instance = easy_plant(20, 2, dated=True)
    one, other = (solve(instance, then="safety", iterations=3, **PATIENT) for _ in range(2))
    assert one.then_gain > 0
    assert one.schedule.table == other.schedule.table


def test_a_plant_with_time_to_spare_gets_half_the_changeovers_or_a_quarter_of_the_late_orders():
    instance = easy_plant(60, 2, seed=1)
    plain, changeovers, safety = (
        solve(instance, then=name, iterations=20, **THREADS)
        for name in ("none", "changeovers", "safety")
    )
    assert plain.cost == changeovers.cost == safety.cost == 0
    assert changeovers.changeover_time <= plain.changeover_time / 2
    assert late_orders(safety)[0] <= late_orders(plain)[0] / 4


def test_replan_leaves_an_equal_plan_alone_unless_it_is_given():
    instance = paint_shop(objective="tardiness")
    plan = solve(instance, then="none", **PATIENT).schedule
    left, asked = (replan(instance, plan, then=name, **PATIENT) for name in (None, "changeovers"))
    assert (left.then, left.changeover_time) == ("none", 60)
    assert (asked.then, asked.changeover_time, asked.then_gain) == ("changeovers", 30, 30)


def test_it_delays_no_pinned_start():
    """White is pinned at 40, and black first. One changeover less would have it start at 50."""
    instance = paint_shop(objective="tardiness")
    plan = solve(instance, then="none", **PATIENT).schedule
    pins = pa.array([None if row.job == "C" else "start" for row in plan.rows()])
    pinned = Schedule(plan.table.append_column("pin", pins))
    result = solve(instance, initial=pinned, then="changeovers", **PATIENT)
    assert (order_of(result), result.changeover_time, result.then_gain) == ("ABC", 60, 0)
    assert "Then changeovers: no gain was found at this cost." in str(result)


def test_it_goes_on_after_a_proof():
    """Nothing but CP-SAT proves 55 for ft06. Only job 1 has a due date, so it is hurried."""
    instance = read("ft06")
    instance = replace(instance, orders={instance.jobs[0]: Order(due=60)})
    result = solve(instance, then="safety", **PATIENT)
    assert (result.makespan, result.stop_reason, result.proved_by) == (55, "optimal", "cp-sat")
    assert result.then_gain is not None


def test_ctrl_c_keeps_what_it_has_gained():
    def interrupt(progress):
        if progress.then_gain > 0:
            seen.append(progress.result().changeover_time)
            raise KeyboardInterrupt

    seen = []
    result = solve(easy_plant(60, 2, seed=1), then="changeovers", progress=interrupt, **PATIENT)
    assert (result.stop_reason, result.cost, [result.changeover_time]) == ("interrupted", 0, seen)


@pytest.mark.parametrize(
    ("name", "figure", "best"),
    [("makespan", "makespan", 10), ("changeovers", "changeover_time", 0)],
)
def test_jobs_move_to_idle_factories_for_it(name, figure, best):
    jobs = [(job, "Paint", 10, 999, job) for job in "ABCD"]
    tables = {"changeovers": table("from,to,duration", (None, None, 5))}
    operations = table("job,machine,duration,due,family", *jobs)
    instance = read(operations, tables=tables, factories=4, objective="tardiness")
    rows = [(job, 1, "1", "Paint", 15 * n, 15 * n + 10) for n, job in enumerate("ABCD")]
    initial = Schedule(table("job,step,factory,machine,start,end", *rows))
    result = solve(instance, initial=initial, then=name, **PATIENT)
    assert (result.cost, getattr(result, figure)) == (0, best)
