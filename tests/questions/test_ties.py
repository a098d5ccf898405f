"""The questions in plants with components, people and tools."""

import pyarrow as pa
import pytest

from distsched import Schedule, advise, check, promise, read
from distsched.questions.advising.upgrades import one_more_station
from tests.questions.asking import MONDAY, QUICK, plan_of

ASSEMBLY = "job,machine,duration,due,parent A,Saw,30,30, New,Bench,10,, Leg,Saw,20,,New"


def promised(shop, operations, plan, jobs=None, now=None, **tables):
    instance = shop.read(operations, **tables)
    answer = promise(instance, plan_of(shop, instance, plan), jobs, now=now, **QUICK)
    return [(p.job, p.delivery, p.rush_delivery, p.displaced) for p in answer.promises]


def test_a_promised_order_brings_its_components(shop):
    assert promised(shop, ASSEMBLY, "A,1,1,Saw,0,30") == [("New", 60, 30, ("A",))]


def test_an_order_leaves_the_plan_with_its_components(shop):
    """Without its leg, the late A ends at 30, and that is then the latest that it may."""
    plan = "Leg,1,1,Saw,0,20 New,1,1,Bench,20,30 A,1,1,Saw,20,50"
    assert promised(shop, ASSEMBLY, plan, "New") == [("New", 60, 30, ("A",))]


def test_a_component_that_has_begun_stays(shop):
    plan = "Leg,1,1,Saw,0,20 New,1,1,Bench,20,30 A,1,1,Saw,20,50"
    assert promised(shop, ASSEMBLY, plan, "New", now=5) == [("New", 30, 30, ())]


def test_another_enquirys_components_take_no_time(shop):
    operations = f"{ASSEMBLY} Other,Bench,5,, Top,Saw,40,,Other"
    found = promised(shop, operations, "A,1,1,Saw,0,30")
    assert [each[:2] for each in found] == [("New", 60), ("Other", 75)]


def test_a_component_may_come_from_another_factory(shop):
    operations = (
        "job,factory,machine,duration,due,parent A,X,Saw,30,30, New,X,Bench,10,, "
        "Leg,X,Saw,20,,New Leg,Y,Saw,20,,New"
    )
    tables = {"factories": ["X", "Y"], "transport": "from,to,duration Y,X,5"}
    assert promised(shop, operations, "A,1,X,Saw,0,30", **tables) == [("New", 35, 30, ("A",))]


def test_a_promise_waits_for_the_person_whom_it_needs(shop):
    operations = "job,machine,duration,due,needs A,Saw,30,30,Anna New,Mill,20,,Anna"
    plan = "job,step,factory,machine,start,end,resources A,1,1,Saw,0,30,Anna"
    assert promised(shop, operations, plan, resources="resource Anna") == [("New", 50, 20, ("A",))]


@pytest.mark.parametrize(("now", "cost"), [(None, 0), (20, 10)])
def test_one_more_person_is_a_remedy(shop, now, cost):
    operations = "job,machine,duration,due,needs A,Saw,60,70,sets B,Mill,60,70,sets"
    instance = shop.read(operations, resources="resource,skills Anna,sets")
    plan = "job,step,factory,machine,start,end,resources A,1,1,Saw,0,60,Anna B,1,1,Mill,60,120,Anna"
    options = QUICK | {"objective": "tardiness", "now": now}
    advice = advise(instance, plan_of(shop, instance, plan), **options)
    [remedy] = advice.remedies
    assert (advice.cost, remedy.cost, remedy.kind, remedy.table) == (
        50,
        cost,
        "resource",
        "resources",
    )
    assert remedy.rows == ({"factory": "1", "resource": "Anna", "count": 2, "skills": "sets"},)


def test_one_more_person_is_tried_where_a_second_station_stands_idle_for_want_of_one(shop):
    operations = "job,machine,duration,due,needs A,Saw,60,70,Anna B,Saw,60,70,Anna"
    instance = shop.read(operations, resources="resource Anna", machines="machine,count Saw,2")
    plan = "job,step,factory,machine,station,start,end,resources"
    plan += " A,1,1,Saw,1,0,60,Anna B,1,1,Saw,1,60,120,Anna"
    advice = advise(instance, plan_of(shop, instance, plan), objective="tardiness", **QUICK)
    assert (advice.cost, [(each.name, each.cost) for each in advice.remedies]) == (
        50,
        [("Anna", 0)],
    )


@pytest.mark.parametrize(("count", "cell"), [(2, "Anna"), (1, "Anna #1")])
def test_a_plan_keeps_its_first_unit_when_the_count_changes(shop, count, cell):
    operations, resources = (
        "job,machine,duration,needs A,Saw,5,Anna",
        f"resource,count Anna,{count}",
    )
    row = {"job": "A", "step": 1, "factory": "1", "machine": "Saw", "start": 0, "end": 5}
    plan = Schedule(pa.Table.from_pylist([row | {"resources": cell}]))
    assert check(shop.read(operations, resources=resources), plan) == []


def test_a_stations_row_keeps_all_of_the_row_that_it_replaces(shop):
    cells = {"factory": 1, "machine": "Saw", "count": 2, "family": "oak", "blade": "fine"}
    cells |= {
        "spread": 5,
        "mtbf": 40,
        "mttr": 1.5,
        "efficiency": 80,
        "needs": "2xAnn",
        "pause": "no",
    }
    tables = {
        "changeovers": "attribute,from,to,duration blade,fine,rough,1",
        "resources": "resource,count Ann,2",
        "machines": f"{','.join(cells)} {','.join(map(str, cells.values()))}",
    }
    instance = shop.read("job,machine,duration,blade A,Saw,1,rough", start=MONDAY, **tables)
    [row] = next(one_more_station(instance, "1", "Saw")).rows
    assert set(row) == set(cells)
    quoted = (f'"{cell}"' for cell in row.values())
    (shop.folder / "machines.csv").write_text(f"{','.join(row)}\n{','.join(quoted)}")
    pasted = read(shop.folder, start=MONDAY, unit="hours", factories=1).plant
    assert pasted.machine("1", "Saw") == instance.plant.machine("1", "Saw")._replace(stations=3)
