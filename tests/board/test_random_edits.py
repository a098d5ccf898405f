"""Chains of random edits on generated plants. `SEEDS=50` in the environment runs more of them."""

import os
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

import distsched
from benchmarks.plant_generator import plant_tables, write_plant
from distsched.board.plans import fitting
from distsched.board.plans.places import Chosen
from distsched.board.screen.screen import Screen
from distsched.board.storage.files import InputFiles, PlanFile
from distsched.board.storage.unsaved import UnsavedWork
from distsched.board.work.desk import Desk
from distsched.board.work.wish import Wish
from distsched.board.work.worker import QUICK
from distsched.formats import ReadOptions

ACTS = ("move",) * 5 + ("rehouse", "pin", "unpin", "free", "book", "now", "undo", "redo")
TIES = {"levels": 1, "people": 3, "tools": True}


def random_wish(chance, desk, screen):
    plan, instance = desk.plan, desk.plan.instance
    row, now = chance.choice(list(plan.schedule.rows())), fitting.now_of(plan)
    start, minutes = int(instance.ticks(row.start)), 60 if instance.clock else 1
    target = chance.choice(screen.order(row.job, row.step)["targets"] or [row._asdict()])
    return {
        **{"act": chance.choice(ACTS), "job": row.job, "step": row.step},
        **{"factory": target["factory"], "machine": target["machine"], "station": 1},
        "start": start + minutes * chance.randint(-200, 200),
        "level": chance.choice(["start", "machine", "factory"]),
        "now": now + minutes * chance.randint(1, 100),
        "actual start": min(start, now + 30 * minutes),
        "actual end": chance.choice([None, now + 60 * minutes]),
    }


@pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
@pytest.mark.parametrize("seed", range(1, 1 + int(os.environ.get("SEEDS", 2))))
def test_any_edit_is_done_as_asked_or_refused_and_what_is_kept_comes_back_whole(folder, seed):
    chance, ties = Random(seed), TIES | {"transport": seed > 20} if seed % 4 >= 2 else {}
    write_plant("random", plant_tables(5, 2, seed, dated=seed % 2 == 1, **ties))
    source = InputFiles("random", ReadOptions(objective="tardiness"))
    desk = Desk(source, PlanFile(None, Path("random.xlsx")), {})
    first = distsched.solve(desk.instance, engine="threads", iterations=1, proof=False)
    desk.commit(first, "Made a first plan")
    screen, done = Screen(desk, lambda *_: None), 0
    for _ in range(25):
        screen.show(desk)
        before, fields = desk.plan, random_wish(chance, desk, screen)
        with suppress(distsched.InputError):
            QUICK[fields["act"]](desk, Wish(fields))
        if desk.plan is before:
            continue
        done += 1
        assert distsched.check(desk.instance, desk.plan.schedule) == []
        if fields["act"] == "move":
            row = Chosen.of(desk.plan, fields["job"], fields["step"]).row
            assert (*row[2:4], row.pin) == (fields["factory"], fields["machine"], "start")
            assert desk.instance.ticks(row.start) >= fields["start"]
    assert done > 5
    desk.unsaved.close()
    left = UnsavedWork("random", desk.file.path)
    kept, _ = left.left[0].read(desk.instance)
    left.close()
    desk.save(Wish({}))
    for schedule in kept, distsched.read_schedule("random.xlsx", desk.instance):
        again = fitting.opened(desk.instance, schedule)
        assert {r[:10] for r in again.schedule.rows()} == {
            r[:10] for r in desk.plan.schedule.rows()
        }
        assert fitting.now_of(again) == fitting.now_of(desk.plan)
