"""The answers on generated plants, held to the checker and to plain replanning."""

import pyarrow as pa
import pytest

import distsched
from benchmarks.plant_generator import plant_tables
from benchmarks.replanning import read
from tests.questions.asking import QUICK
from tests.random_plants import random_plant

SEARCH = QUICK | {"workers": 1, "proof": False}


def assert_harmless(instance, plan, job, now=None):
    """The promised plan is valid, and delivers the job when it says and the others in time."""
    [found] = distsched.promise(instance, plan, now=now, **QUICK).promises
    before = distsched.replan(instance.without({job}), plan, now=now, mend_only=True).deliveries
    assert distsched.check(instance, found.plan.schedule) == []
    after, end = found.plan.schedule.deliveries(instance), max(d.time for d in before.values())
    for name, (_, _, time) in before.items():
        due = instance.order(name).due
        assert after[name].time <= (end if due is None else max(due, time)), name
    assert (ticks(instance, found.delivery), found.factory) == (after[job].time, after[job].factory)
    return found


def ticks(instance, when):
    return instance.clock.ticks(when) if instance.clock else instance.ticks(when)


@pytest.mark.parametrize("seed", range(40, 52))
def test_a_promise_harms_nobody_and_a_rush_is_as_soon_as_the_order_alone(seed):
    instance = random_plant(seed, "tardiness", jobs=8, held_up=True)
    job = instance.jobs[-1]
    plan = distsched.solve(instance.without({job}), **SEARCH).schedule
    found = assert_harmless(instance, plan, job)
    alone = distsched.solve(
        instance.without(set(instance.jobs[:-1])), objective="makespan", **SEARCH
    )
    assert ticks(instance, found.rush_delivery) == alone.deliveries[job].time


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_a_promise_in_a_running_plant_harms_nobody(objective):
    instance = read(plant_tables(41, 2, seed=1, dated=True), objective)
    plan = distsched.solve(instance.without({"Order 41"}), **SEARCH).schedule
    assert_harmless(instance, plan, "Order 41", now="2027-03-22T15:00")


def pasted(tables, remedy):
    """A row of machines replaces that of the same factory and name."""
    rows = tables[remedy.table].to_pylist()
    if remedy.kind == "station":
        rows = [r for r in rows if (r["factory"], r["machine"]) != (remedy.factory, remedy.name)]
    rows += [{column: str(cell) for column, cell in row.items()} for row in remedy.rows]
    return tables | {remedy.table: pa.Table.from_pylist(rows, tables[remedy.table].schema)}


@pytest.mark.filterwarnings("ignore:The plan has .* in rows with no pin")
@pytest.mark.parametrize(("seed", "objective"), [(0, "tardiness"), (1, "makespan")])
def test_each_remedys_rows_give_its_cost(seed, objective):
    tables, now = plant_tables(30, 2, seed, dated=True), "2027-03-22T10:00"
    instance = read(tables, objective)
    plan = distsched.solve(instance, **SEARCH).schedule
    advice = distsched.advise(instance, plan, now=now, **QUICK)
    assert {remedy.kind for remedy in advice.remedies} == {"overtime", "station"}
    for remedy in advice.remedies:
        changed = read(pasted(tables, remedy), objective)
        assert distsched.Result.of(changed, remedy.plan.schedule).cost == remedy.cost < advice.cost
        again = distsched.replan(changed, plan, now=now, **SEARCH)
        assert again.cost == pytest.approx(remedy.cost, rel=0.05)
