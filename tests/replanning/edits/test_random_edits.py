"""Seeded edits to the plans of random plants."""

import re
import warnings
from functools import cache
from random import Random

import pyarrow as pa
import pytest

from benchmarks.random_ties import random_tied_plant
from distsched import (
    InputError,
    Result,
    Schedule,
    check,
    replan,
    solve,
)
from distsched.model.objective import OBJECTIVES
from distsched.replanning.repair import mending
from tests.replanning.chains import plants
from tests.replanning.edits.plans import QUICK

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


@cache
def planned(draw, seed):
    objective = list(OBJECTIVES)[seed // 2 % len(OBJECTIVES)]
    instance = draw(seed, objective, jobs=10)
    return instance, solve(instance, **QUICK).schedule


def retyped(instance, schedule, chance):
    """The plan with one cell changed, and perhaps that row pinned."""
    table, rows = schedule.table, schedule.table.to_pylist()
    row, other = chance.choice(rows), chance.choice(rows)
    values = {
        "start": [other["start"], other["end"]],
        "machine": [*instance.machines, "Nowhere"],
        "factory": [*instance.factories, "Nowhere"],
        "station": [1, 2, 9],
        "resources": [other.get("resources"), None, "Nobody", "Fitter #2", "Ben, Anna"],
    }
    column = chance.choice(["start", *(name for name in values if name in row)])
    row[column] = chance.choice(values[column])
    row["pin"] = chance.choice([None, "factory", "machine", "start", "start"])
    schema = (
        table.schema
        if "pin" in table.column_names
        else table.schema.append(pa.field("pin", pa.string()))
    )
    return Schedule(pa.Table.from_pylist(rows, schema))


@plants(12)
def test_edit_after_edit_is_mended_and_each_pin_is_kept_or_named(draw, seed):
    (instance, schedule), chance = planned(draw, seed), Random(seed)
    for turn in range(10):
        edited = retyped(instance, schedule, chance)
        try:
            result = replan(instance, edited, now=0, mend_only=turn % 3 > 0, **QUICK)
        except InputError as error:
            if re.search(r", row \d+: .* is pinned in |--mend-only", str(error)):
                continue
            raise
        assert not check(instance, result.schedule)
        new = {row[:2]: row for row in result.schedule.rows()}
        for old in (row for row in edited.rows() if row.pin):
            row, name = new[old[:2]], f'"{old.job}" step {old.step}'
            if not row.pin:
                assert any(f"pin on {name} is dropped" in note for note in result.notes)
                continue
            assert (row.pin, row.factory) == (old.pin, old.factory)
            assert old.pin == "factory" or row.machine == old.machine
            if old.pin == "start":
                missed = any(note.startswith(f"{name} is pinned") for note in result.notes)
                assert row.start > old.start if missed else row.start == old.start
        schedule = result.schedule


@pytest.mark.parametrize("seed", range(5))
def test_an_edit_beside_begun_frozen_and_new_work_is_mended_or_refused_by_name(seed, monkeypatch):
    (instance, schedule), chance = planned(random_tied_plant, seed), Random(seed)
    for turn in range(8):
        monkeypatch.setattr(mending, "MOST_WORK", chance.choice([-1, 10**6]))
        ticks = sorted(
            round(instance.ticks(row.start)) for row in chance.choices([*schedule.rows()], k=2)
        )
        now = instance.clock.moment(ticks[0]) if instance.clock else instance.time(ticks[0])
        late = {row.job for row in schedule.rows()} - {
            r.job for r in schedule.rows() if instance.ticks(r.start) < ticks[0]
        }
        new = {job for job in sorted(late) if chance.random() < 0.3 and job != instance.jobs[0]}
        known = Schedule(schedule.table.filter([row.job not in new for row in schedule.rows()]))
        edited = retyped(instance, retyped(instance, known, chance), chance)
        options = {
            "freeze": instance.time((ticks[1] - ticks[0]) * (turn % 2)),
            "mend_only": turn > 2,
        }
        try:
            result = replan(instance, edited, now=now, **options, **QUICK)
        except InputError as error:
            if re.search(r'row \d+: |" step \d+ has begun|--mend-only', str(error)):
                continue
            raise
        assert not check(instance, result.schedule)


@plants(12)
def test_mending_keeps_any_pinned_starts_of_a_valid_plan_and_costs_no_more(draw, seed):
    (instance, schedule), chance = planned(draw, seed), Random(seed)
    column = [chance.choice(["start", None]) for _ in schedule.rows()]
    pinned = Schedule(schedule.table.append_column("pin", pa.array(column, pa.string())))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended, searched = (replan(instance, pinned, mend_only=only, **QUICK) for only in (1, 0))
    assert mended.missed_pins == searched.missed_pins == 0
    assert searched.cost <= mended.cost <= Result.of(instance, schedule).cost
