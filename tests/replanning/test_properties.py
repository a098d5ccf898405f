"""What holds for any plant, moment and change."""

import math
import warnings
from dataclasses import replace
from datetime import timedelta
from functools import cache
from random import Random

import pyarrow as pa
import pytest

import distsched
from benchmarks.random_plants import MACHINES
from distsched.model.input.instance import Instance
from distsched.model.input.rules import Closure
from distsched.model.objective import OBJECTIVES
from distsched.replanning.replanner import Replanner
from distsched.replanning.situation import Situation
from distsched.runtime.coordinator.policies import hybrid
from tests.replanning.booked_chains import BookedChain
from tests.replanning.chains import anywhere, follow, plants, resized_by

QUICK = {"iterations": 1, "engine": "threads", "workers": 1, "proof": False}

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def rebuilt(instance, routes, **more):
    names = ("orders", "plant", "clock", "unit", "objective")
    fields = {name: getattr(instance, name) for name in names} | more
    anchor = anywhere(routes[0])
    return Instance.of([*routes, anchor], instance.scale, **fields).with_factories(
        instance.factories
    )


def changed(instance, routes, chance, now):
    """With a rush order, and by chance a cancelled one, another quantity, due date or closure."""
    _, cancelled, resized, hurried = [
        routes[0].job,
        *(chance.choice(routes[1:]).job for _ in "abc"),
    ]
    tick = 1800 if instance.clock else 1
    rush = [r._replace(job=f"Rush {now}", release=now) for r in routes if r.job == hurried]
    gone = {cancelled} - {routes[0].job} if chance.random() < 0.5 else set()
    factor = chance.choice([1, 2, 3])
    routes = [
        resized_by(route, factor) if route.job == resized != routes[0].job else route
        for route in [*routes, *rush]
        if route.job not in gone
    ]
    orders = {**instance.orders, hurried: instance.order(hurried)._replace(due=now + 5 * tick)}
    plant = instance.plant
    if instance.clock:
        begin = instance.clock.moment(now + chance.randint(-2, 4) * tick)
        end = begin + timedelta(hours=chance.choice([1, 5, 30]))
        plant = replace(
            plant, closures=[*plant.closures, Closure(begin, end, chance.choice(MACHINES))]
        )
    return rebuilt(instance, routes, orders=orders, plant=plant), routes


@cache
def first_plan(draw, seed):
    plant = draw(seed, list(OBJECTIVES)[seed // 2 % 4], jobs=8)
    routes = [plant.route(index) for index in range(len(plant.routes.job))]
    return distsched.solve(rebuilt(plant, routes), **QUICK), routes


def moment_in(result, chance, since=0):
    last = max(result.instance.ticks(row.end) for row in result.schedule.rows())
    return since + math.ceil(chance.random() ** 2 * 1.1 * max(last - since, 1))


def rows_of(schedule):
    return {(row.job, row.step): row for row in schedule.rows()}


def replanned(today, plan, now, **options):
    """Replan, and hold the result against all that is promised."""
    seen, when = [], today.time(now)
    if today.clock:
        when = today.clock.moment(now)
    result = distsched.replan(today, plan, now=when, progress=seen.append, **options, **QUICK)
    assert distsched.check(today, result.schedule) == []
    for row in result.schedule.rows():
        assert row.status or today.ticks(row.start) >= now
        assert row.status != "done" or today.ticks(row.end) <= now
    with warnings.catch_warnings(action="ignore"):
        mended = Replanner(Situation.of(today, plan, when, **options)).mend_only()
    assert result.cost_bound <= result.cost <= mended.cost
    if result.cost == mended.cost:  # then only idle time is filled
        for new, old in zip(result.schedule.rows(), mended.schedule.rows(), strict=True):
            assert new[:4] == old[:4]
            assert new.start <= old.start
    assert result.history[0][1] == mended.cost
    last = seen[-1].result()
    assert (seen[-1].cost, seen[-1].makespan) == (
        last.cost,
        last.makespan,
    ) or last.cost == mended.cost
    assert seen[-1].cost == last.cost >= result.cost == result.history[-1][1]
    return result


@plants(16)
def test_day_after_day_plans_read_back_keep_begun_work_and_play_out_as_planned(
    draw, seed, monkeypatch
):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    follow(seed, draw=draw)


@plants(12)
def test_booked_plans_are_valid_and_replanning_them_unchanged_does_no_harm(draw, seed, monkeypatch):
    monkeypatch.setattr(hybrid, "ROUND_WORK", 20_000)
    follow(seed, BookedChain, draw)


@plants(8)
def test_begun_work_stays_through_two_replans(draw, seed):
    (result, routes), chance, now = first_plan(draw, seed), Random(seed), 0
    for _ in range(2):
        now, old = moment_in(result, chance, now), result.schedule
        today, routes = changed(result.instance, routes, chance, now)
        freeze = today.time(chance.choice([0, 0, 3, 20]) * (1800 if today.clock else 1))
        result = replanned(today, old, now, freeze=freeze)
        new = rows_of(result.schedule)
        for key, row in rows_of(old).items():
            if today.ticks(row.start) < now and key in new:
                assert new[key][:5] + new[key][6:7] == row[:5] + row[6:7]
                assert new[key].status
                assert new[key].end >= row.end


@plants(8)
def test_with_no_news_the_plan_gets_no_worse_and_a_freeze_keeps_it_whole(draw, seed):
    first, _ = first_plan(draw, seed)
    now = moment_in(first, Random(seed))
    assert replanned(first.instance, first.schedule, now).cost <= first.cost
    frozen = replanned(first.instance, first.schedule, now, freeze=first.makespan + 1)
    assert [row[:8] for row in frozen.schedule.rows()] == [row[:8] for row in first.schedule.rows()]
    assert (frozen.changes.kept, frozen.changes.operations) == (first.schedule.table.num_rows, ())


@plants(8)
def test_actuals_of_quite_another_plan_become_the_record(draw, seed):
    (first, routes), chance = first_plan(draw, seed), Random(seed)
    other = list(OBJECTIVES)[(seed // 2 + 1) % 4]
    real = distsched.solve(first.instance, objective=other, seed=1, **QUICK)
    now, instance = moment_in(real, chance), first.instance
    begun = [row for row in real.schedule.rows() if instance.ticks(row.start) < now]
    today, _ = changed(instance, routes, chance, now)
    begun = [row for row in begun if row.job in today.jobs]

    def stated(time):
        return instance.clock.moment(instance.ticks(time)).isoformat() if instance.clock else time

    columns = {
        name: [getattr(row, name) for row in begun]
        for name in ("job", "step", "factory", "machine", "station")
    }
    columns["start"] = [stated(row.start) for row in begun]
    columns["end"] = [stated(row.end) if instance.ticks(row.end) <= now else None for row in begun]
    new = rows_of(replanned(today, first.schedule, now, actuals=pa.table(columns)).schedule)
    assert {row[:5] for row in new.values() if row.status} == {row[:5] for row in begun}
    for row in begun:
        assert new[row[:2]].status == "running" or new[row[:2]].end == row.end
