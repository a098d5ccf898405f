"""How a run is timed. The expected values are worked out by hand, or are a plan's own."""

import math
import tracemalloc
from statistics import NormalDist

import pytest

import distsched
from benchmarks.random_plants import random_plant
from distsched import DistschedWarning, InputError
from distsched.model.objective import OBJECTIVES
from distsched.runtime.coordinator.policies import hybrid
from distsched.simulation.model import tally
from tests.simulation.plans import MONDAY, column, january, plan, read, simulate, solve

DAYS = "days,from,to; Mon-Fri,08:00,16:00"
LINE = "job,machine,duration; A,M,10; A,N,20; B,M,5; B,N,5"


@pytest.mark.parametrize("seed", range(24))
def test_no_noise_gives_the_times_of_a_plan_from_solve(seed, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    objective = list(OBJECTIVES)[seed // 2 % 4]
    result = solve(
        random_plant(seed, objective, jobs=9, states=seed % 3 == 0, held_up=seed % 5 < 2)
    )
    found = simulate(result.instance, result.schedule, runs=3, spread=0)
    planned = [result.deliveries[job].time for job in result.instance.jobs]
    assert found.tally.deliveries().T.tolist() == [planned] * 3
    for name in ("makespan", "tardiness", "late_jobs", "cost"):
        assert getattr(found, name) == pytest.approx([getattr(result, name)] * 5)
    assert found.plan_met == 1


def test_no_noise_gives_the_makespan_of_the_papers_problem():
    result = solve(distsched.read("ft06", factories=2))
    found = simulate(distsched.read("ft06"), result.schedule, spread=0)
    assert found.makespan == (result.makespan,) * 5


def test_idle_time_is_taken_out_but_each_station_keeps_its_order():
    slack = plan(
        ("A", 1, "M", 7, 17), ("A", 2, "N", 60, 80), ("B", 1, "M", 20, 25), ("B", 2, "N", 50, 55)
    )
    assert column(simulate(read(LINE), slack, spread=0), "p95") == {"A": 40, "B": 20}


def test_only_machines_that_the_last_delivery_waits_for_are_critical():
    instance = read("job,machine,duration; A,M,10; A,N,20; B,O,4; B,N,5; C,P,9")
    rows = ("A", 1, "M", 0, 10), ("A", 2, "N", 10, 30), ("B", 1, "O", 0, 4), ("B", 2, "N", 30, 35)
    found = simulate(instance, plan(*rows, ("C", 1, "P", 0, 9, None, "2")), spread=0)
    assert found.critical == [("1", "N", 1, 25), ("1", "M", 1, 10)]


def test_an_overrun_and_its_repairs_go_on_after_the_weekend():
    instance = read("job,machine,duration,release; A,M,8,2027-01-08", shifts=DAYS, **MONDAY)
    schedule = plan(("A", 1, "M", january(8, 8), january(8, 16)))
    hours = (
        simulate(instance, schedule, spread=5, mtbf="16 h", mttr="30 min").tally.figure("makespan")
        / 3600
    )
    friday, monday = 4 * 24 + 16, 7 * 24 + 8
    assert not ((hours > friday) & (hours <= monday)).any()
    assert 0.3 < (hours > monday).mean() < 0.8


def test_done_work_stays_and_the_rest_starts_no_earlier_than_the_first_of_it_did():
    begun = ("A", 1, "M", 1, 14, "done"), ("B", 1, "M", 14, 18, "done")
    schedule = plan(*begun, ("A", 2, "N", 30, 50), ("B", 2, "N", 50, 55))
    found = simulate(read(LINE), schedule, runs=20_000, spread=10)
    assert found.makespan.mean == pytest.approx(55, abs=0.05)
    assert found.tally.figure("makespan").std() == pytest.approx(math.hypot(2, 0.5), rel=0.03)
    assert simulate(read(LINE), schedule, spread=0, now=19).makespan.p95 == 44


def test_a_running_operation_keeps_its_start_and_cannot_have_ended_before_now():
    instance, schedule = (
        read("job,machine,duration; A,M,100"),
        plan(("A", 1, "M", 20, 120, "running")),
    )
    assert simulate(instance, schedule, runs=20_000, spread=10).makespan.mean == pytest.approx(
        120, abs=0.3
    )
    ends = simulate(instance, schedule, spread=10, now=115).tally.figure("makespan")
    assert ends.min() == 115 < 130 < ends.max()
    found = simulate(instance, schedule, runs=50_000, mtbf=10, mttr=3, now=110)
    assert found.makespan.mean == pytest.approx(123, abs=0.1)


def test_begun_work_sets_the_family_and_holds_the_station_until_its_latest_end():
    instance = read(
        "job,machine,duration; A,M,10; B,M,10; C,M,10",
        changeovers="from,to,duration; A,C,3; B,C,50",
    )
    schedule = plan(
        ("A", 1, "M", 0, 20, "done"), ("B", 1, "M", 5, 9, "done"), ("C", 1, "M", 40, 50)
    )
    assert column(simulate(instance, schedule, spread=0, now=20), "p50") == {
        "A": 20,
        "B": 9,
        "C": 33,
    }


def test_a_plan_that_is_all_done_is_certain():
    found = simulate(
        read("job,machine,duration; A,M,10"), plan(("A", 1, "M", 2, 9, "done")), spread=20
    )
    assert (found.makespan, found.critical) == ((9,) * 5, [])


def test_work_that_should_have_begun_before_now_is_put_after_it_with_a_warning():
    with pytest.warns(DistschedWarning, match="1 operation .* not marked"):
        found = simulate(
            read("job,machine,duration; A,M,10"), plan(("A", 1, "M", 0, 10)), spread=0, now=7
        )
    assert found.makespan.p50 == 17


def test_calendars_reach_as_far_as_the_runs_need():
    instance = read("job,machine,duration; A,M,8", shifts=DAYS, **MONDAY)
    schedule = plan(("A", 1, "M", january(4, 8), january(4, 16)))
    found = simulate(instance, schedule, runs=5_000, mtbf=1, mttr=250)
    assert found.makespan.mean == pytest.approx(
        2_008 / 40 * 168, rel=0.03
    )  # a year of 40-hour weeks
    assert not found.notes


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_runs_that_use_up_the_working_time_are_late_and_give_no_number(objective):
    instance = read(
        "job,machine,duration,due; A,M,8,2027-01-05; A,N,1,; B,O,1,2027-01-05",
        shifts="machine,days,from,to; M,2027-01-04,08:00,16:00",
        objective=objective,
        **MONDAY,
    )
    hours = [("A", 1, "M", 8, 16), ("A", 2, "N", 16, 17), ("B", 1, "O", 0, 1)]
    schedule = plan(*((*row, january(4, start), january(4, end)) for *row, start, end in hours))
    with pytest.warns(DistschedWarning, match=r'"M" in factory "1" runs out .* 2\d% of the runs'):
        found = simulate(instance, schedule, runs=5_000, mtbf=8 / math.log(4 / 3), mttr=1)
    facts = found.to_dict()
    assert facts["makespan"] == {"planned": 17, "mean": None, "p50": 17, "p80": None, "p95": None}
    assert (facts["tardiness"]["p95"], facts["finish"]["p95"]) == (None, None)
    assert facts["cost"]["p95"] == (1 if objective == "late-jobs" else None)
    assert facts["on_time"] == pytest.approx({"A": 0.75, "B": 1}, abs=0.02)
    assert column(found, "p95")["A"] is None
    assert "95% by never" in str(found)


def test_memory_does_not_grow_with_runs_times_operations(monkeypatch):
    monkeypatch.setattr(tally, "SAMPLE_SIZE", 0)
    instance = read("job,machine,duration,due;" + ";".join(f"J{n},M,1,{n + 1}" for n in range(400)))
    schedule = plan(*((f"J{n}", 1, "M", n, n + 1) for n in range(400)))
    peaks = []
    for runs in (5_000, 25_000):
        tracemalloc.start()
        found = simulate(instance, schedule, runs=runs, spread=10, workers=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 20_000 * 400  # not a byte for each
    assert found.on_time["J399"] == found.plan_met == pytest.approx(0.5, abs=0.02)
    assert "come from the first 1,000" in str(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Nothing in this plan is uncertain yet.*--spread 20"),
        ({"mtbf": 5}, 'Machine "M" in factory "1" has an mtbf but no mttr'),
        ({"mttr": 5}, "an mttr but no mtbf"),
        ({"mtbf": 0, "mttr": 1}, "--mtbf must be more than 0"),
        ({"mtbf": 0.001, "mttr": 1}, "fail 10,000 times in one operation. Check the unit"),
        ({"spread": -1}, "--spread must be a number from 0"),
        ({"spread": math.nan}, "--spread must be a number from 0"),
        ({"spread": 5, "runs": 0}, "--runs must be a whole number from 1"),
    ],
)
def test_options_that_cannot_be_used_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(read("job,machine,duration; A,M,10"), plan(("A", 1, "M", 0, 10)), **options)


def test_a_plan_that_does_not_fit_the_input_is_refused():
    with pytest.raises(InputError, match="its duration is 10"):
        simulate(read("job,machine,duration; A,M,10"), plan(("A", 1, "M", 0, 9)), spread=5)


def test_a_spread_that_looks_like_a_fraction_gets_a_warning():
    with pytest.warns(DistschedWarning, match="in per cent"):
        simulate(read("job,machine,duration; A,M,10"), plan(("A", 1, "M", 0, 10)), spread=0.2)


@pytest.mark.parametrize("seed", range(8))
def test_no_noise_gives_the_times_of_a_plan_from_replan(seed, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    old = solve(random_plant(seed, "tardiness", jobs=9))
    options = {"iterations": 1, "engine": "threads", "workers": 1}
    new = distsched.replan(old.instance, old.schedule, now=old.makespan // 3, **options)
    assert any(row.status for row in new.schedule.rows())
    found = simulate(new.instance, new.schedule, runs=1, spread=0)
    planned = [new.deliveries[job].time for job in new.instance.jobs]
    assert found.tally.deliveries().ravel().tolist() == planned


@pytest.mark.parametrize("shifts", [{"shifts": "days,from,to; Mon-Fri,06:00,14:00"}, {}])
def test_moving_the_start_on_changes_nothing_for_a_running_operation(shifts):
    hours = 12 if shifts else 28
    jobs = f"job,machine,duration,due; A,M,{hours},2027-01-05 09:00"
    schedule, now = plan(("A", 1, "M", january(4, 6), january(5, 10), "running")), january(5, 6)
    old, new = (
        simulate(read(jobs, start=start, unit="hours", **shifts), schedule, spread=10, now=now)
        for start in ("2027-01-04 06:00", "2027-01-05 06:00")
    )
    sigma = math.sqrt(math.log(1.01))  # on time if the lognormal work is an hour shorter
    chance = NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(1 - 1 / hours))
    assert new.on_time["A"] == pytest.approx(chance, abs=0.04)
    assert (new.on_time, new.finish) == (old.on_time, old.finish)


def test_work_that_ended_before_a_moved_start_gives_no_negative_makespan():
    instance = read("job,machine,duration; A,M,2", start="2027-01-05", unit="hours")
    found = simulate(instance, plan(("A", 1, "M", january(4, 6), january(4, 8), "done")), spread=9)
    assert (found.makespan, found.plan_met) == ((0,) * 5, 1)
    assert set(found.finish.values()) == {january(4, 8)}
    assert str(found).count("2027-01-04 08:00") == 5


@pytest.mark.parametrize(("start", "end"), [(80, 90), (60, 70), (200, 90)])
def test_a_changeover_begins_before_now_only_if_the_plan_has_it_under_way(start, end):
    instance = read("job,machine,duration; A,M,20; R,M,10", changeovers="from,to,duration; A,R,30")
    schedule = plan(("A", 1, "M", 0, 20, "done"), ("R", 1, "M", start, start + 10))
    assert simulate(instance, schedule, spread=0, now=50).makespan.mean == end
