import pytest

from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.library import builtin
from distsched.model.input.plant import Plant
from distsched.model.input.rules import UNLIMITED, Machine
from distsched.report.chart import Chart
from distsched.report.loads import Load, MachineLoads, loads
from tests.report.plans import dispatched, judged, two_plants, workshop


def loads_of(result):
    chart = Chart.of(result)
    return loads(result.instance, chart, MachineLoads.of(chart))


def test_bars_come_job_by_job_whatever_the_order_of_the_rows():
    chart = Chart.of(two_plants())
    assert chart.timeline.operations.start.tolist() == [2, 6, 0, 6, 9]
    assert chart.bars.lane.tolist() == [1, 2, 0, 1, 2]
    assert chart.lanes.busy.tolist() == [5, 4 + 3, 2 + 5]


@pytest.mark.parametrize(
    ("route", "lanes"),
    [(["M10", "M2", "M1"], ["M1", "M2", "M10"]), (["Saw", "Drill"], ["Saw", "Drill"])],
)
def test_numbered_machines_go_by_number_and_others_do_not(route, lanes):
    instance = Instance.of([Route("A", range(len(route)), route, [1] * len(route))])
    chart = Chart.of(dispatched(instance))
    machines = chart.timeline.centres.machine[chart.lanes.centre]
    assert [instance.machines[machine] for machine in machines] == lanes


def test_each_of_100_jobs_has_its_own_colour():
    assert len(set(Chart.of(dispatched(builtin("ta71"))).colour)) == 100


def test_loads_come_slowest_first_and_include_an_idle_factory():
    assert loads_of(two_plants()) == [
        Load(1, "Lyon", makespan=20, jobs=2, late=0, work=14, use=14 / 40, busiest="Saw"),
        Load(0, "Porto", makespan=5, jobs=1, late=0, work=5, use=5 / 20, busiest="Saw"),
        Load(2, "Oslo", makespan=0, jobs=0, late=0, work=0, use=0, busiest=None),
    ]


def test_use_is_measured_against_the_working_time_of_all_stations():
    lyon, _ = loads_of(workshop())
    drills, paint = 4 + 2, 3 + 1 + 10  # in three days of eight hours; the oven is unlimited
    assert (lyon.use, lyon.busiest, lyon.late) == ((drills + paint) / (3 * 3 * 8), "Paint", 1)


def test_an_unlimited_machine_takes_three_lanes_in_which_no_bars_overlap():
    routes = [Route(str(job), [1], ["Oven"], [5]) for job in range(20)]
    instance = Instance.of(routes, plant=Plant([Machine("Oven", stations=UNLIMITED)]))
    chart = Chart.of(judged(instance, [(route.job, 1, "1", "Oven", 0, 5) for route in routes]))
    assert chart.lanes.tracks.tolist() == [7, 7, 7]
    assert len(set(zip(chart.bars.lane, chart.bars.track, strict=True))) == 20


@pytest.mark.parametrize(("count", "stations"), [(3, [1, 2, 3]), (500, [2])])
def test_idle_stations_have_lanes_unless_the_machine_has_very_many(count, stations):
    plant = Plant([Machine("Drill", stations=count)])
    instance = Instance.of([Route("A", [1], ["Drill"], [5])], plant=plant)
    chart = Chart.of(judged(instance, [("A", 1, "1", "Drill", 0, 5, 2)]))
    assert chart.lanes.station.tolist() == stations


def test_named_machines_go_in_the_order_of_the_flow():
    routes = [
        Route("A", [1, 2], ["Drill", "Paint"], [1, 1]),
        Route("B", [1, 2, 3], ["Saw", "Drill", "Paint"], [1, 1, 1]),
    ]
    assert Chart.of(dispatched(Instance.of(routes))).bars.lane.tolist() == [1, 2, 0, 1, 2]


def test_work_done_before_the_plans_start_is_no_load():
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Saw"], [9, 3])])
    rows = [("A", 1, "1", "Saw", -8, 1, 1, 0, "done"), ("A", 2, "1", "Saw", 1, 4, 1, 0, None)]
    (load,) = loads_of(judged(instance, rows))
    assert (load.work, load.use) == (4, 1)
