"""One station that is down, from the table of closures to the search, its judges and its uses."""

from datetime import datetime
from random import Random

import pyarrow as pa
import pytest

from distsched import Result, Schedule, check, read, replan, simulate, solve
from distsched.model.arrays.problem import stated_cost
from distsched.model.errors import InputError
from distsched.model.input.pins import Pin, with_pins
from distsched.model.objective import OBJECTIVES
from distsched.model.plan.timeline import timetable_of
from distsched.proof import prove
from distsched.report.chart import Chart
from distsched.report.loads import MachineLoads
from distsched.runtime.coordinator.policies import hybrid
from tests.random_plants import random_plant

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

HOUR = 3600
SEARCH = {"iterations": 12, "workers": 2, "engine": "threads"}


@pytest.fixture(autouse=True)
def _short_rounds(monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 500_000)


@pytest.fixture
def presses(tmp_path):
    """Read two jobs of four hours from 08:00, with the rows of closures and a count of presses."""

    def plant(*closures, count=2, **options):
        tables = {
            "operations": "job,machine,duration (h)\nA,Press,4\nB,Press,4",
            "machines": f"machine,count\nPress,{count}",
            "closures": "\n".join(["from,to,machine,station", *closures]),
        }
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return read(tmp_path, start="2027-05-03 08:00", **options)

    return plant


def hours(result):
    """Each row's station, start and end, in hours from the plan's start."""
    ticks = result.instance.ticks
    rows = result.schedule.rows()
    return sorted((row.station, ticks(row.start) / HOUR, ticks(row.end) / HOUR) for row in rows)


@pytest.mark.parametrize(
    "place",
    ["Press,2", "Press,2E+00", "Press,\uff12", "Press,#2", "press #2,", ",Press #2", "Press #2,2"],
)
def test_only_the_station_that_is_named_is_closed(place, presses):
    result = solve(presses(f"2027-05-03,2027-05-05,{place}"), **SEARCH)
    assert (hours(result), result.status, result.notes) == ([(1, 0, 4), (1, 4, 8)], "optimal", ())


def test_the_other_stations_work_while_the_first_is_down_for_good(presses):
    result = solve(presses("2027-05-03,2047-05-03,Press,1", count=3), **SEARCH)
    assert hours(result) == [(2, 0, 4), (3, 0, 4)]


def test_a_machine_with_one_station_is_closed_with_it(presses):
    assert solve(presses("2027-05-03 09:00,11:00,Press,1", count=1), **SEARCH).makespan == 10


@pytest.mark.parametrize(("count", "has"), [(2, "2 stations"), ("unlimited", "no numbered")])
def test_closing_a_station_that_is_not_there_stops_nothing_and_says_so(count, has, presses):
    result = solve(presses("2027-05-03,,Press,3", "2027-06-03,,Press,1", count=count), **SEARCH)
    assert result.makespan == 4
    assert f'row 2: machine "Press" has {has}' in result.notes[0]


@pytest.mark.parametrize(
    "place", ["Press,left", "Press,0", "Press,1.5", "Press,0:02", ",2", "Press #1,2"]
)
def test_a_station_that_cannot_be_read_is_an_error_only_if_its_column_was_named(place, presses):
    row = f"2027-05-03,,{place}"
    assert 'column "station" is left out' in presses(row).notes[0]
    with pytest.raises(InputError, match="row 2: station"):
        presses(row, columns={"closures.station": "station"})


def test_without_its_column_a_closure_stops_the_whole_machine(presses):
    instance = presses("2027-05-03,,Press,2", columns={"closures.station": "none"})
    assert solve(instance, **SEARCH).makespan == 20


def test_the_checker_faults_only_the_work_on_the_closed_station(presses):
    plan = solve(presses(), **SEARCH).schedule
    (fault,) = check(presses("2027-05-03 09:00,11:00,Press,2"), plan)
    assert "station 2 of machine Press in factory 1 works for 2" in str(fault)


def test_a_step_pauses_only_on_its_own_station_in_the_plan_the_chart_and_a_simulation(presses):
    instance = presses("2027-05-03 09:00,11:00,Press,2")
    result = solve(instance, **SEARCH)
    assert hours(result) == [(1, 0, 4), (2, 0, 6)]
    chart = Chart.of(result)
    pauses = (chart.timeline.working.closed(each).begin.tolist() for each in chart.lanes.calendar)
    assert list(pauses) == [[], [HOUR]]
    assert chart.bars.work.tolist() == [4 * HOUR] * 2
    assert MachineLoads.of(chart).open.tolist() == [5 * HOUR]
    assert simulate(instance, result.schedule, runs=2, spread=0, engine="threads").makespan.p95 == 6


def test_a_breakdown_delays_only_the_step_that_runs_on_its_station(presses):
    plan, broken = solve(presses(), **SEARCH).schedule, presses("2027-05-03 09:00,12:00,Press,2")
    result = replan(broken, plan, now=datetime(2027, 5, 3, 9, 30), **SEARCH)
    assert hours(result) == [(1, 0, 4), (2, 0, 7)]


def test_replanning_moves_work_off_a_station_that_is_down(presses):
    plan, broken = solve(presses(), **SEARCH).schedule, presses("2027-05-03,2027-05-05,Press,1")
    result = replan(broken, plan, now=datetime(2027, 5, 3, 8), **SEARCH)
    assert hours(result) == [(2, 0, 4), (2, 4, 8)]


def test_a_margin_counts_in_the_working_time_of_the_jobs_own_station(presses):
    orders = pa.table({"job": ["A", "B"], "due": [None, "2027-05-03 20:00"]})
    for down, safer in ((1, 2), (2, 1)):
        closure = f"2027-05-03 12:00,20:00,Press,{down}"
        instance = presses(closure, tables={"orders": orders}, objective="tardiness")
        rows = solve(instance, then="safety", **SEARCH).schedule.rows()
        assert [row.station for row in rows if row.job == "B"] == [safer]


def pinned(instance, schedule, chance):
    """The instance, with two of a plan's rows held on their stations."""
    machine = instance.plant.machine
    rows = [r for r in schedule.rows() if r.end > r.start and machine(*r[2:4]).stations]
    rows = chance.sample(rows, min(2, len(rows)))
    return with_pins(instance, [Pin(*r[:2], "machine", *r[2:4], r.station or 1, 0) for r in rows])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_search_bounds_and_cpsat_agree_on_plants_with_late_material_and_stations_down(objective):
    missed = 0
    for seed in range(6):
        instance = random_plant(seed, objective, dated=True, jobs=4, states=seed < 2, held_up=True)
        poor = Schedule.of(instance, prove(instance, seconds=0).timetable)
        instance = pinned(instance, poor, Random(seed)) if seed % 2 else instance
        proof = prove(instance, timetable_of(instance, poor))
        result, best = solve(instance, **SEARCH), stated_cost(instance, proof.cost)
        assert proof.proved
        assert Result.of(instance, Schedule.of(instance, proof.timetable)).cost == best
        assert result.cost_bound <= best <= result.cost
        assert solve(instance, initial=poor, **SEARCH).cost >= best
        missed += result.cost > best
    assert missed <= 1
