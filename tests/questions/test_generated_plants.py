"""The answers on generated plants, held to the checker and to plain replanning."""

import pyarrow as pa
import pytest

import distsched
from benchmarks.plant_generator import plant_tables
from benchmarks.random_ties import random_tied_plant
from benchmarks.replanning import read
from distsched.questions.promising.scope import with_components
from tests.questions.asking import QUICK
from tests.random_plants import random_plant

SEARCH = QUICK | {"workers": 1, "proof": False}
TIES = {"levels": 2, "people": 8, "tools": True, "transport": True}


def without(instance, job):
    return instance.without(with_components(instance, job))


def assert_harmless(instance, plan, job, now=None):
    """The promised plan is valid, and delivers the job when it says and the others in time."""
    [found] = distsched.promise(instance, plan, now=now, **QUICK).promises
    before = distsched.replan(without(instance, job), plan, now=now, mend_only=True).deliveries
    assert distsched.check(instance, found.plan.schedule) == []
    after, end = found.plan.schedule.deliveries(instance), max(d.time for d in before.values())
    for name, (_, _, time) in before.items():
        due = instance.order(name).due
        assert after[name].time <= (end if due is None else max(due, time)), name
    assert (ticks(instance, found.delivery), found.factory) == (after[job].time, after[job].factory)
    return found


def ticks(instance, when):
    return instance.clock.ticks(when) if instance.clock else instance.ticks(when)


@pytest.mark.parametrize("seed", range(42, 50))
def test_a_promise_harms_nobody_and_a_rush_is_as_soon_as_the_order_alone(seed):
    instance = random_plant(seed, "tardiness", jobs=8, held_up=True)
    job = instance.jobs[-1]
    plan = distsched.solve(instance.without({job}), **SEARCH).schedule
    found = assert_harmless(instance, plan, job)
    alone = distsched.solve(
        instance.without(set(instance.jobs[:-1])), objective="makespan", **SEARCH
    )
    assert ticks(instance, found.rush_delivery) == alone.deliveries[job].time


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_a_promise_among_assemblies_people_and_tools_harms_nobody(seed):
    instance = random_tied_plant(seed, "tardiness")
    job = [job for job in instance.jobs if not instance.order(job).parents][-1]
    assert_harmless(instance, distsched.solve(without(instance, job), **SEARCH).schedule, job)


@pytest.mark.parametrize(("objective", "extras"), [("makespan", {}), ("tardiness", TIES)])
def test_a_promise_in_a_running_plant_harms_nobody(objective, extras):
    instance = read(plant_tables(21, 2, seed=1, dated=True, **extras), objective)
    plan = distsched.solve(without(instance, "Order 21"), **SEARCH).schedule
    assert_harmless(instance, plan, "Order 21", now="2027-03-22T15:00")


def pasted(tables, remedy):
    """A row of machines or resources replaces that of the same factory and name."""
    rows = tables[remedy.table].to_pylist()
    if name := {"station": "machine", "resource": "resource"}.get(remedy.kind):
        rows = [r for r in rows if (r["factory"], r[name]) != (remedy.factory, remedy.name)]
    rows += remedy.rows
    columns = dict.fromkeys(column for row in rows for column in row)
    cells = {name: [row.get(name) and str(row[name]) for row in rows] for name in columns}
    return tables | {remedy.table: pa.table(cells)}


@pytest.mark.filterwarnings("ignore:The plan has .* in rows with no pin")
@pytest.mark.parametrize(
    ("jobs", "extras", "objective", "kinds"),
    [(30, {}, "tardiness", {"overtime", "station"}), (8, TIES, "makespan", {"resource"})],
)
def test_each_remedys_rows_give_its_cost(jobs, extras, objective, kinds):
    tables, now = plant_tables(jobs, 2, dated=True, **extras), "2027-03-22T10:00"
    instance = read(tables, objective)
    plan = distsched.solve(instance, **SEARCH).schedule
    advice = distsched.advise(instance, plan, now=now, **SEARCH)
    assert {remedy.kind for remedy in advice.remedies} >= kinds
    for remedy in advice.remedies:
        changed = read(pasted(tables, remedy), objective)
        assert distsched.Result.of(changed, remedy.plan.schedule).cost == remedy.cost < advice.cost
        again = distsched.replan(changed, plan, now=now, **SEARCH)
        assert again.cost == pytest.approx(remedy.cost, rel=0.05)
