"""The timing rule and the changeover table, against plain counting and the rules as written."""

from itertools import product
from random import Random

import numpy as np
import pytest

from distsched.model.arrays.shop_floor import shop_floor
from distsched.model.input.instance import Instance
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover
from distsched.model.ragged import ints
from distsched.model.time.calendars import ENDLESS, NEVER, Calendars
from distsched.search.plant.graph.changeovers import changeover, rules_of
from distsched.search.plant.graph.shop import MODE
from distsched.search.plant.graph.timing import run, start_time, windows_of
from tests.plants import route


@pytest.mark.parametrize("seed", range(10))
def test_work_pauses_as_counting_tick_by_tick_says(seed):
    chance = Random(seed)
    edges = sorted(chance.sample(range(200), 24))
    begin, end = ints([*edges[::2], NEVER]), ints([*edges[1::2], ENDLESS])
    windows = windows_of(Calendars(ints([0, len(begin)]), begin, end))
    ticks = [t for a, b in zip(begin, end, strict=True) for t in range(a, min(b, NEVER + 99))]
    mode = np.zeros(1, MODE)[0]
    for _ in range(200):
        arrival, free, work = chance.randrange(220), chance.randrange(40), chance.randint(1, 30)
        mode["wait"] = chance.randrange(5)
        used = [tick for tick in ticks[free:] if tick >= arrival][:work]
        _, worked, done = run(windows, mode, arrival, free, work)
        assert start_time(windows, mode, worked - work) == used[0]
        assert done == used[-1] + 1 + mode["wait"]


@pytest.mark.parametrize("seed", range(20))
def test_the_changeover_with_the_fewest_blanks_wins_and_then_the_longer(seed):
    chance, families = Random(seed), "ABCD"
    rules = [
        Changeover(
            *chance.choices([None, *families], [3, 1, 1, 1, 1], k=2),
            chance.randint(0, 50),
            chance.choice([None, "Booth"]),
            chance.choice([None, "1"]),
        )
        for _ in range(chance.randint(1, 12))
    ]
    jobs = (route(family, ("Booth", 1)) for family in families)
    table = rules_of(shop_floor(Instance.of(jobs, plant=Plant(changeovers=rules)))[2])
    for (a, earlier), (b, later) in product(enumerate(families), repeat=2):
        other = (None,) * (a != b)
        fitting = [
            r for r in rules if r.earlier in (earlier, *other) and r.later in (later, *other)
        ]
        _, wanted = max(((-rule.blanks, rule.duration) for rule in fitting), default=(0, 0))
        assert changeover(table, 0, a, b) == wanted


def test_the_table_of_changeovers_grows_with_the_rules_and_not_with_the_families():
    jobs = [route(f"J{job}", ("Booth", 1)) for job in range(3000)]
    rules = [Changeover(None, job.job, 5) for job in jobs]
    table = rules_of(shop_floor(Instance.of(jobs, plant=Plant(changeovers=rules)))[2])
    assert len(table) <= 8 * len(rules)
    assert (changeover(table, 0, 17, 2999), changeover(table, 0, 17, 17)) == (5, 0)
