"""A step is broken off, and its job goes on. Cut takes 5 + 10 × 6, Fit 10 × 6 and Pack 10."""

import pytest

import distsched
from distsched.model.plan.causes import Causes
from distsched.model.plan.shares import job_times
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from tests.replanning.test_progress import STEPS, plan, says

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
PACKED = f"{STEPS} A,30,Pack,10,0,"
PACK = "A,30,1,Pack,125,135,,,,,"


def agreed_delivery(instance, result):
    """The delivery, which a simulation and the lists of causes must give too."""
    played = distsched.simulate(instance, result.schedule, runs=1, spread=0, engine="threads")
    assert played.risks.planned.tolist() == played.risks.p50.tolist() == [result.makespan]
    chart = Chart.of(result)
    causes = Causes.of(chart.timeline)
    for spent in Diagnosis.of(instance, chart, causes), *job_times(instance, causes, [0]):
        assert sum(share.time for share in spent.shares) == result.makespan
    return result.makespan


@pytest.mark.parametrize(
    ("first", "second", "now", "cut", "fit"),
    [
        ("0,60,9,,", "60,,,,", 70, (70, 81), (60, 120)),
        ("0,20,2,,", "20,,,,", 70, (70, 123), (20, 80)),
        ("0,60,9,,", "60,110,,,", 112, (112, 123), (60, 110)),
        ("0,60,9,,", "60,110,9,,", 112, (112, 123), (123, 129)),
        ("0,60,9,,done", "60,,,,", 70, (0, 60), (60, 120)),
    ],
)
@pytest.mark.parametrize("mend_only", [False, True])
def test_the_rest_is_planned_and_what_follows_waits(shop, first, second, now, cut, fit, mend_only):
    over = max(cut[1], fit[1])
    for steps, more, after in (STEPS, "", {}), (PACKED, PACK, {"A30": (over, over + 10)}):
        instance = shop.read(steps)
        result = shop.replan(instance, plan(first, second, more), now=now, mend_only=mend_only)
        assert shop.times(result) == {"A10": cut, "A20": fit} | after
        assert agreed_delivery(instance, result) == over + 10 * len(after)
        assert shop.times(shop.replan(instance, result.schedule)) == shop.times(result)


def test_the_rest_runs_and_ends_as_planned_after_the_later_step_is_done(shop):
    instance = shop.read(STEPS)
    result = shop.replan(instance, plan("0,60,9,,", "60,110,,,"), now=112)
    assert says(result, "though a later step has begun")
    for now, status in (115, "running"), (130, "done"), (140, "done"):
        result = shop.replan(instance, result.schedule, now=now)
        assert [row[4:6] + row[8:9] for row in result.schedule.rows()] == [
            (112, 123, status),
            (60, 110, "done"),
        ]
        assert (agreed_delivery(instance, result), result.changes.promised["A"].time) == (123, 123)


@pytest.mark.parametrize("between", [[], ["A,15,1,Wash,60,60,60,60,,,"]])
def test_in_a_simulation_one_rest_waits_for_the_one_before_it(shop, between):
    """Only the rest of Cut varies. If the rest of Fit waits for it, the delivery varies as much."""
    steps = f"{STEPS} A,30,Pack,10,0," + " A,15,Wash,1,0," * len(between)
    instance = shop.read(steps, machines="machine,spread Cut,50 Fit,0 Pack,0")
    more = " ".join(["A,30,1,Pack,125,135,110,111,,,", *between])
    result = shop.replan(instance, plan("0,60,9,,", "60,110,9,,", more), now=112)
    assert result.makespan == 129
    played = distsched.simulate(instance, result.schedule, runs=400, engine="threads")
    assert played.risks.p95[0] > 129 + 5


def test_a_step_that_needs_the_rest_has_not_begun_as_planned(shop):
    result = shop.replan(shop.read(PACKED), plan("0,60,9,,", "60,110,,,", PACK), now=130)
    assert shop.times(result) == {"A10": (130, 141), "A20": (60, 110), "A30": (141, 151)}


def test_a_step_between_the_rest_and_a_later_booking_has_begun_as_planned(shop):
    booked = plan("0,60,9,,", more="A,30,1,Pack,125,135,125,,,,")
    result = shop.replan(shop.read(PACKED), booked, now=130)
    assert shop.times(result) == {"A10": (130, 141), "A20": (65, 125), "A30": (125, 135)}


def test_the_wait_after_the_rest_has_to_pass(shop):
    steps = "job,step,machine,setup,piece_time,quantity,wait A,10,Cut,5,6,10,50 A,20,Fit,0,6,,2"
    instance = shop.read(steps)
    result = shop.replan(instance, plan("0,60,9,,", "60,,,,"), now=70, freeze=5)
    assert agreed_delivery(instance, result) == 81 + 50


def test_check_faults_a_step_that_does_not_wait_for_the_rest(shop):
    instance = shop.read(PACKED)
    rows = plan("0,60,9,,", "60,110,,,done", "A,30,1,Pack,115,125,,,,,")
    rows = rows.replace("Cut,0,65", "Cut,112,123").replace("Fit,65,125", "Fit,60,110")
    [fault] = distsched.check(instance, distsched.read_schedule(shop.file("plan", rows), instance))
    assert "step 30 starts at 115, before step 10 ends at 123" in fault.message


def test_solve_and_the_report_take_such_a_plan(shop):
    instance = shop.read(STEPS)
    result = shop.replan(instance, plan("0,60,9,,", "60,110,,,"), now=112)
    distsched.write(result, shop.folder / "plan.html")
    again = distsched.solve(instance, initial=result.schedule, iterations=1, engine="threads")
    assert again.makespan == 125
