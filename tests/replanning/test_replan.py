"""Small cases, worked out by hand."""

from datetime import datetime, timedelta

import pytest

import distsched
from distsched import DistschedWarning, InputError
from distsched.replanning import replanner
from distsched.replanning.repair import mending

LINE = "job,step,machine,duration A,1,Saw,4 A,2,Drill,2 B,1,Saw,3 B,2,Drill,1"
LINE_PLAN = "A,1,1,Saw,0,4 A,2,1,Drill,4,6 B,1,1,Saw,4,7 B,2,1,Drill,7,8"
DUE = "job,step,machine,duration,due A,1,Saw,4,99 B,1,Saw,3,99 C,1,Saw,2,99"
DUE_PLAN = "A,1,1,Saw,0,4 B,1,1,Saw,4,7 C,1,1,Saw,7,9"
MONDAY = "2027-01-04T00:00"

pytestmark = pytest.mark.filterwarnings("ignore:.*match no family")


def at(hour):
    return f"{datetime.fromisoformat(MONDAY) + timedelta(hours=hour):%Y-%m-%dT%H:%M}"


def kinds(changes):
    return {change.row.job: change.kind for change in changes}


def test_begun_rows_are_marked_and_counted(shop):
    result = shop.replan(shop.read(LINE), LINE_PLAN, now=5)
    assert result.schedule.table["status"].to_pylist() == ["done", "running", "running", None]
    assert (result.makespan, result.lower_bound, result.status) == (8, 8, "optimal")
    assert (result.to_dict()["kept"], result.to_dict()["moved_jobs"]) == (3, 0)


def test_a_rush_order_waits_only_for_what_is_running(shop):
    result = shop.replan(shop.read(f"{DUE} R,1,Saw,1,3"), DUE_PLAN, now=2, objective="tardiness")
    assert shop.times(result) == {"A1": (0, 4), "R1": (4, 5), "B1": (5, 8), "C1": (8, 10)}
    assert (result.cost, result.status) == (2, "optimal")
    assert kinds(result.changes.jobs) == {"R": "new", "B": "later", "C": "later"}


def test_a_changed_due_date_moves_its_job_and_no_other(shop):
    instance = shop.read(DUE.replace("2,99", "2,6") + " D,1,Saw,1,99 E,1,Saw,1,99")
    plan = f"{DUE_PLAN} D,1,1,Saw,9,10 E,1,1,Saw,10,11"
    result = shop.replan(instance, plan, now=2, objective="tardiness")
    times = shop.times(result)
    assert sorted(times, key=times.get) == ["A1", "C1", "B1", "D1", "E1"]


def test_a_cancelled_order_leaves_the_schedule_but_holds_its_station(shop):
    instance = shop.read("job,step,machine,duration B,1,Saw,3 B,2,Drill,1")
    result = shop.replan(instance, LINE_PLAN, now=2)
    assert shop.times(result) == {"B1": (4, 7), "B2": (7, 8)}
    assert (kinds(result.changes.jobs), result.changes.kept) == ({"A": "cancelled"}, 0)


def test_a_step_that_has_left_the_input_still_keeps_its_job_in_its_factory(shop):
    instance = shop.read("job,step,machine,duration A,2,Saw,2 B,1,Saw,9", factories=2)
    result = shop.replan(
        instance, "A,1,2,Drill,0,4 A,2,2,Saw,9,11 B,1,2,Saw,0,9 X,1,1,Saw,0,1", now=2
    )
    assert shop.times(result)["A2"] == (9, 11)


def test_a_changed_quantity_leaves_begun_work_as_planned(shop):
    instance = shop.read(LINE.replace("Saw,4", "Saw,8").replace("Drill,2", "Drill,4"))
    times = shop.times(shop.replan(instance, LINE_PLAN, now=2))
    assert (times["A1"], times["A2"]) == ((0, 4), (4, 8))


@pytest.mark.filterwarnings("ignore:.*its duration has changed")
@pytest.mark.parametrize(
    ("today", "closed", "planned", "end"),
    [
        (4, ["Saw", 3, 10], 4, 11),  # a breakdown past its end
        (4, ["Saw", 2, 3], 4, 5),  # a short one
        (4, ["", 2, 3], 4, 5),  # a power cut
        (8, ["Saw", 3, 10], 4, 11),  # more pieces too
        (3, ["Saw", 3, 10], 4, 11),  # fewer
        (8, ["Saw", 2, 3], 4, 5),
        (4, ["Saw", 2, 3], 5, 5),  # the plan knew of it
        (8, ["", 2, 3], 5, 5),  # and there are more pieces
    ],
)
def test_a_running_operation_ends_later_by_a_new_closure(shop, today, closed, planned, end):
    closures = f"machine,from,to {closed[0]},{at(closed[1])},{at(closed[2])}"
    instance = shop.read(f"job,machine,duration A,Saw,{today}", start=MONDAY, closures=closures)
    result = shop.replan(instance, f"A,1,1,Saw,{at(0)},{at(planned)}", now=at(2))
    assert shop.times(result) == {"A1": (0, end)}


def test_a_breakdown_that_lasts_longer_delays_the_operation_again(shop):
    plan = f"A,1,1,Saw,{at(0)},{at(4)}"
    for until, now in ((5, 2), (5, 3), (6, 4.5), (20, 5.5)):
        closures = f"machine,from,to Saw,{at(2)},{at(until)}"
        instance = shop.read("job,machine,duration A,Saw,4", start=MONDAY, closures=closures)
        result = shop.replan(instance, plan, now=now)
        plan = result.schedule
        assert result.makespan == until + 2


def test_a_plan_may_begin_before_todays_start(shop):
    closures = f"machine,from,to Saw,{at(3)},{at(5)}"
    instance = shop.read("job,machine,duration A,Saw,4", start=at(2), closures=closures)
    assert shop.times(shop.replan(instance, f"A,1,1,Saw,{at(0)},{at(4)}", now=0)) == {"A1": (-2, 4)}


def test_work_leaves_a_machine_that_is_lost_for_good(shop):
    closures = f"factory,machine,from,to 1,Saw,{at(4)},9999-12-31"
    instance = shop.read(DUE.replace(",due", "").replace(",99", ""), 2, MONDAY, closures=closures)
    plan = f"A,1,1,Saw,{at(0)},{at(4)} B,1,1,Saw,{at(4)},{at(7)} C,1,2,Saw,{at(0)},{at(2)}"
    result = shop.replan(instance, plan, now=3)
    assert (shop.times(result)["B1"], result.changes.moved_jobs) == ((3, 6), 1)
    with pytest.raises(InputError, match=r'"A" step 1 is running, but machine "Saw"'):
        shop.replan(instance, plan.replace(at(4), at(5), 1), now=3)


PAINT = "job,machine,duration,family,due A,Booth,2,white,99 B,Booth,2,black,99"
PAINT_PLAN = "A,1,1,Booth,0,2 B,1,1,Booth,7,9"
COLOURS = "from,to,duration ,,5"


def test_a_changeover_that_is_under_way_goes_on(shop):
    result = shop.replan(shop.read(PAINT, changeovers=COLOURS), PAINT_PLAN, now=6)
    assert shop.times(result)["B1"] == (7, 9)
    assert result.schedule.table["changeover"].to_pylist() == [0, 5]


def test_any_other_changeover_begins_no_earlier_than_now(shop):
    instance = shop.read(f"{PAINT} R,Booth,1,red,0", changeovers=COLOURS)
    result = shop.replan(instance, PAINT_PLAN, now=6, objective="tardiness")
    assert shop.times(result)["R1"] == (11, 12)


def test_cancelled_work_leaves_the_family_that_the_plans_changeovers_show(shop):
    rules = "from,to,duration white,black,1 black,white,6 white,red,2 black,red,9 red,black,3"
    plan = "job,step,factory,machine,start,end,changeover A,1,1,Booth,0,2,0 X,1,1,Booth,3,5,1"
    instance = shop.read(PAINT.replace("black", "white"), changeovers=rules)
    assert shop.times(shop.replan(instance, plan, now=4))["B1"] == (11, 13)


def test_cancelled_work_of_no_known_family_gets_the_longest_changeover(shop):
    instance = shop.read(PAINT, changeovers="from,to,duration red,black,4 white,black,1")
    with pytest.warns(DistschedWarning, match="its family is not known"):
        result = shop.replan(instance, "A,1,1,Booth,0,2 X,1,1,Booth,2,5", now=4)
    assert shop.times(result)["B1"] == (9, 11)


def test_an_unknown_family_is_no_worry_on_a_machine_without_changeovers(shop):
    instance = shop.read(
        f"{PAINT} C,Saw,1,,99", changeovers="machine,from,to,duration Booth,white,,1"
    )
    result = shop.replan(instance, "X,1,1,Saw,0,5 A,1,1,Booth,0,2", now=4)
    assert (shop.times(result)["C1"], result.notes) == ((5, 6), ())


def test_a_freeze_keeps_what_is_about_to_start(shop):
    instance = shop.read(f"{DUE} R,1,Saw,1,3")
    result = shop.replan(instance, DUE_PLAN, now=2, freeze=3, objective="tardiness")
    assert shop.times(result) == {"A1": (0, 4), "B1": (4, 7), "R1": (7, 8), "C1": (8, 10)}
    assert result.changes.kept == 2


def test_a_delayed_operation_keeps_its_turn_in_a_freeze(shop):
    plan = DUE_PLAN.replace("7,9", "9,11")
    result = shop.replan(shop.read(DUE), plan, actuals="A,1,1,", now=2, freeze=9)
    assert shop.times(result) == {"A1": (1, 5), "B1": (5, 8), "C1": (9, 11)}


def test_a_job_changes_factory_only_for_a_gain(shop):
    jobs = "job,machine,duration A,Saw,4 B,Saw,4 C,Saw,4 D,Drill,1 E,Drill,1"
    plan = "A,1,1,Saw,0,4 B,1,1,Saw,4,8 C,1,1,Saw,8,12 D,1,2,Drill,2,3 E,1,2,Drill,3,4"
    result = shop.replan(shop.read(jobs, factories=2), plan, now=1, iterations=3)
    assert (result.makespan, result.changes.moved_jobs) == (8, 1)


@pytest.mark.parametrize(("objective", "cost"), [("makespan", 9), ("flow-time", 4 + 7 + 9)])
def test_with_nothing_left_the_plan_is_all_done(shop, objective, cost):
    result = shop.replan(shop.read(DUE), DUE_PLAN, now=50, objective=objective)
    assert set(result.schedule.table["status"].to_pylist()) == {"done"}
    assert (result.cost, result.cost_bound, result.status) == (cost, cost, "optimal")


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
@pytest.mark.parametrize("now", [0, 20.5])
def test_the_papers_problem_is_replanned_by_any_algorithm(shop, algorithm, now):
    first = distsched.solve(distsched.read("ft06", factories=2), iterations=1, engine="threads")
    result = shop.replan(distsched.read("ft06"), first.schedule, now=now, algorithm=algorithm)
    assert result.makespan <= first.makespan
    assert result.instance.factories == ("1", "2")


def test_ctrl_c_gives_the_whole_plan(shop):
    def interrupt(progress):
        raise KeyboardInterrupt

    result = shop.replan(shop.read(LINE), LINE_PLAN, now=5, progress=interrupt)
    assert (result.stop_reason, result.schedule.table.num_rows) == ("interrupted", 4)


def test_mending_reports_whole_plans_and_ctrl_c_gives_the_last(shop, monkeypatch):
    def interrupt(progress):
        seen.append(progress)
        raise KeyboardInterrupt

    seen = []
    monkeypatch.setattr(replanner, "PROGRESS_SECONDS", 0)
    instance = shop.read(f"{DUE} R,1,Saw,1,3")
    result = shop.replan(instance, DUE_PLAN, now=2, objective="tardiness", progress=interrupt)
    assert (result.stop_reason, shop.times(result)["R1"]) == ("interrupted", (9, 10))
    assert [(each.iterations, each.cost, each.result().cost) for each in seen] == [(0, 7, 7)]


def test_once_the_work_for_insertions_is_spent_new_jobs_go_where_they_delay_nothing(
    shop, monkeypatch
):
    monkeypatch.setattr(mending, "MOST_WORK", 0)
    instance = shop.read(f"{DUE} R,1,Saw,1,3 S,1,Saw,1,4")
    result = shop.replan(instance, DUE_PLAN, now=2, objective="tardiness")
    assert result.history[0][1] == (5 - 3) + (11 - 4)  # only R has gone first


def test_a_machine_that_gains_a_station_while_it_works_uses_both(shop):
    instance = shop.read("job,machine,duration A,Saw,10 B,Saw,10", machines="machine,count Saw,2")
    result = shop.replan(instance, "A,1,1,Saw,0,10 B,1,1,Saw,10,20", now=5)
    assert shop.times(result) == {"A1": (0, 10), "B1": (5, 15)}
    assert result.schedule.table["station"].to_pylist() == [1, 2]


@pytest.mark.parametrize("freeze", [None, 9])
def test_a_row_retyped_to_a_factory_with_fewer_stations_is_mended(shop, freeze):
    machines = "factory,machine,count 1,Saw,3 2,Saw,1"
    instance = shop.read("job,machine,duration A,Saw,4 A,Drill,2", 2, machines=machines)
    plan = "job,step,factory,machine,start,end,station A,1,1,Saw,1,5,3 A,2,2,Drill,5,7,1"
    result = shop.replan(instance, plan, now=0, freeze=freeze)
    assert (result.deliveries["A"].factory, result.makespan) == ("2", 6)


def test_an_operation_that_is_delayed_past_a_freeze_does_not_hold_its_station(shop):
    instance = shop.read("job,machine,duration A,Drill,9 A,Saw,1 B,Saw,2")
    plan = "A,1,1,Drill,0,9 A,2,1,Saw,9,10 B,1,1,Saw,10,12"
    result = shop.replan(instance, plan, actuals="A,1,5,", now=6, freeze=5)
    assert shop.times(result) == {"A1": (5, 14), "B1": (10, 12), "A2": (14, 15)}


def test_a_very_late_now_overflows_nothing(shop):
    instance = shop.read("job,machine,duration" + "".join(f" J{n},Saw,1" for n in range(20)))
    result = shop.replan(instance, "J0,1,1,Saw,0,1", now=10**18)
    assert result.makespan == 10**18 + 19


def test_solve_says_that_it_plans_begun_work_anew(shop):
    result = shop.replan(shop.read(LINE), LINE_PLAN, now=5)
    with pytest.warns(DistschedWarning, match="3 operations as begun.*replan"):
        distsched.solve(result.instance, initial=result.schedule, iterations=1, engine="threads")


@pytest.mark.parametrize(
    ("jobs", "options", "message"),
    [
        (LINE, {"now": "2027-01-04"}, "is a date, but the input has no start"),
        (LINE, {"now": -1}, "Write a number from 0"),
        (LINE, {"now": 1, "freeze": "2h"}, "has a unit, but the input's times have none"),
        (LINE.replace("A,1,Saw", "A,1,Laser"), {"now": 1}, 'begun on machine "Saw"'),
        (f"{LINE} A,0,Laser,1", {"now": 1}, '"A" step 1 has begun before step 0'),
    ],
)
def test_what_cannot_be_replanned_is_refused(shop, jobs, options, message):
    with pytest.raises(InputError, match=message):
        shop.replan(shop.read(jobs), LINE_PLAN, **options)


def test_time_does_not_run_backwards(shop):
    result = shop.replan(shop.read(LINE), LINE_PLAN, now=5)
    with pytest.raises(InputError, match='--now is 3, but the plan has "A" step 1 as done'):
        shop.replan(result.instance, result.schedule, now=3)
