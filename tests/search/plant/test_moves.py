"""Whatever the moves have done, the graph has no cycle and its times are right."""

from functools import cache, partial

import numpy as np
import pytest

from benchmarks.random_ties import FEATURES, random_tied_plant
from distsched.model.arrays.problem import Problem
from distsched.model.narrowing import narrowed
from distsched.model.objective import OBJECTIVES
from distsched.search.core.budget import allow
from distsched.search.core.chance import stream
from distsched.search.plant.methods import method_for
from distsched.search.plant.planner import Planner
from distsched.search.plant.sequences import cells, load, save
from tests.random_plants import random_plant


@cache
def problems(objective):
    """Some are of plants with ties, but with no transport."""
    tied = partial(random_tied_plant, features=set(FEATURES) - {"transport"})
    return [
        Problem.of(
            narrowed(
                draw(seed, objective, jobs=12, steps=5, states=seed % 3 == 0, held_up=seed % 5 < 2)
            )
        )
        for draw, seeds in ((random_plant, 25), (tied, 10))
        for seed in range(seeds)
    ]


def planners(objective, budget):
    """The first factory has all that it can make."""
    for seed, problem in enumerate(problems(objective)):
        planner = Planner(problem, [0], stream(seed), budget)
        if len(jobs := np.arange(len(planner.placements), dtype=np.uint32)):
            yield planner, next(method_for(problem).first_plans(planner, jobs, stream(seed)))


def assert_sound(planner, plan):
    """Of the state that the last kernel has left, which it has timed move by move."""
    shop, order = planner.shop, planner.searcher.order[: len(plan.sequence)].copy()
    nodes = shop.nodes[order]
    assert sorted(order) == sorted(plan.sequence["operation"])
    assert list(nodes["place"]) == list(range(len(order)))
    for side in ("before", "job_before"):
        assert (shop.nodes["place"][nodes[side]] < nodes["place"]).all()
    if shop.is_tied:
        arcs = shop.web.ins[np.isin(shop.web.ins["later"], order)]
        assert (shop.nodes["place"][arcs["earlier"]] < shop.nodes["place"][arcs["later"]]).all()
    sequence = cells(shop, np.empty_like(plan.sequence))
    save(shop, order, sequence)
    load(shop, sequence, order)
    for field in ("ready", "end", "done", "changeover", "before", "after"):
        assert list(shop.nodes[field][order]) == list(nodes[field])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_move_makes_a_cycle_and_times_kept_up_equal_those_worked_out_anew(objective):
    with allow() as budget:
        for planner, plan in planners(objective, budget):
            for steps in (1, 2, 5, 30, 200):
                better, _ = planner.improved(plan, steps)
                assert_sound(planner, plan)
                assert better.rank <= plan.rank == planner.timed(plan.sequence).rank
                assert better.rank == planner.adopted(planner.timetable(better)).rank


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_an_inserted_job_gets_a_station_of_its_mode_for_every_step(objective):
    with allow() as budget:
        for planner, plan in planners(objective, budget):
            for job in plan.jobs:
                sequence = planner.with_job(planner.without(plan, job), job).sequence
                assert_sound(planner, plan)
                modes = planner.shop.modes[sequence["mode"]]
                assert (modes["first_station"] <= sequence["station"]).all()
                assert (sequence["station"] < modes["stop_station"]).all()
