"""What would help, in cases that can be worked out by hand."""

import json
import shutil
from pathlib import Path
from threading import Event

import pytest

from distsched import advise, check
from distsched.questions.advising.upgrades import overtime
from distsched.questions.asking import work_out
from distsched.runtime.engines.engine import Hosting
from tests.questions.asking import MONDAY, QUICK, plan_of

EVERYDAY = Path(__file__).parents[1] / "inputs" / "everyday"
HOUR = 3_600
TWO_ON_A_SAW = "job,machine,duration,due A,Saw,60,70 B,Saw,60,70"
A_THEN_B = "A,1,1,Saw,0,60 B,1,1,Saw,60,120"


@pytest.fixture
def ask(shop):
    def answer(operations, plan, reading=None, **options):
        instance = shop.read(operations, **reading or {})
        options = QUICK | {"objective": "tardiness"} | options
        return advise(instance, plan_of(shop, instance, plan), **options)

    return answer


def gains(advice):
    return advice.cost, [(each.title, each.cost, each.on_time) for each in advice.remedies]


def test_remedies_come_best_first_with_the_orders_that_they_save(ask):
    operations = f"{TWO_ON_A_SAW} C,Mill,20,20 D,Mill,20,20"
    advice = ask(operations, f"{A_THEN_B} C,1,1,Mill,0,20 D,1,1,Mill,20,40")
    assert gains(advice) == (
        70,
        [("One more station of Saw", 20, ("B",)), ("One more station of Mill", 50, ("D",))],
    )


def test_a_better_order_of_work_is_no_remedy(ask):
    advice = ask(TWO_ON_A_SAW.replace("70", "200", 1), A_THEN_B)
    assert (gains(advice), advice.tried) == ((0, []), 1)


def test_under_a_makespan_it_follows_the_last_order(ask):
    operations = f"{TWO_ON_A_SAW} C,Mill,40,0 D,Mill,40,0"
    advice = ask(operations, f"{A_THEN_B} C,1,1,Mill,0,40 D,1,1,Mill,40,80", objective="makespan")
    assert (gains(advice), advice.tried) == ((120, [("One more station of Saw", 80, ("B",))]), 1)


def test_it_finds_a_queue_that_the_late_order_itself_never_joins(ask):
    """C is packed after B, which is due sooner and waits for the saw."""
    operations = (
        "job,machine,duration,due,weight,release A,Saw,60,60,9,0 B,Saw,60,130,9,0 B,Pack,10,,, "
        "C,Pack,100,200,1,100"
    )
    plan = f"{A_THEN_B} B,2,1,Pack,120,130 C,1,1,Pack,130,230"
    assert ("One more station of Saw", 0, ("C",)) in gains(ask(operations, plan))[1]


def test_a_new_station_takes_no_work_before_now(ask):
    assert gains(ask(TWO_ON_A_SAW, A_THEN_B, now=30)) == (50, [("One more station of Saw", 20, ())])


def test_overtime_is_tried_where_an_order_waits_for_the_next_shift(ask):
    """Of 10 hours from Friday, the last 2 wait for Monday, for Saturday, or for nothing."""
    reading = {"start": "2027-01-08T06:00", "shifts": "days,from,to Mon-Fri,06:00,14:00"}
    operations = "job,machine,duration,due A,Saw,10,2027-01-08T16:00"
    advice = ask(operations, "A,1,1,Saw,2027-01-08T06:00,2027-01-11T08:00", reading)
    assert gains(advice) == (
        64,
        [("Two more hours a day on Saw", 0, ("A",)), ("A shift on free days on Saw", 16, ())],
    )
    row = {"factory": "1", "machine": "Saw", "days": "2027-01-09", "from": "06:00", "to": "14:00"}
    assert (advice.remedies[1].table, advice.remedies[1].rows) == ("shifts", (row,))


@pytest.mark.parametrize(
    ("tables", "hours", "longer", "free"),
    [
        pytest.param(
            {"shifts": "days,from,to Mon-Tue,07:00,12:00 Mon-Tue,13:00,22:00"},
            (0, 72),
            ["04 22:00 24:00", "05 22:00 24:00"],
            ["06 07:00 15:00"],
            id="not in the lunch break",
        ),
        pytest.param(
            {"shifts": "days,from,to Mon-Tue,22:00,06:00"},
            (0, 72),
            ["05 06:00 08:00", "06 06:00 08:00"],
            ["06 22:00 06:00"],
            id="after a night shift",
        ),
        pytest.param(
            {"shifts": "days,from,to daily,06:00,14:00"},
            (9, 33),
            ["04 15:00 16:00", "05 14:00 16:00"],
            [],
            id="from now to the plan's end",
        ),
        pytest.param(
            {
                "shifts": "days,from,to daily,06:00,14:00",
                "closures": "from,to 2027-01-05T00:00,2027-01-06T00:00",
            },
            (0, 72),
            ["04 14:00 16:00", "06 14:00 16:00"],
            [],
            id="not during a closure",
        ),
        pytest.param(
            {"closures": "from,to 2027-01-05T00:00,2027-01-06T00:00"},
            (0, 72),
            [],
            [],
            id="not on a machine that needs no shifts",
        ),
    ],
)
def test_overtime_lies(shop, tables, hours, longer, free):
    instance = shop.read("job,machine,duration A,Saw,1", start=MONDAY, **tables)
    found = overtime(instance, "1", "Saw", range(*(each * HOUR for each in hours)))
    rows = [[f"{r['days'][8:]} {r['from']} {r['to']}" for r in each.rows] for each in found]
    assert rows == [own for own in (longer, free) if own]


def test_each_worker_tries_as_many_remedies(ask):
    jobs = [(f"{kind}{n}", n, kind == "B") for n in range(12) for kind in "AB"]
    operations = "job,machine,duration,due " + " ".join(f"{j},M{n},5,5" for j, n, _ in jobs)
    plan = " ".join(f"{j},1,1,M{n},{5 * late},{5 + 5 * late}" for j, n, late in jobs)
    assert [ask(operations, plan, workers=n).tried for n in (1, 2)] == [5, 11]


def test_trials_are_given_up_once_the_time_for_them_has_passed():
    found = work_out(abs, [-1, -2, -3], Hosting(engine="threads", workers=1), None, seconds=0)
    assert found == ({-1: 1}, "answered")


def test_a_stopped_question_gives_what_it_has_tried(shop):
    instance, stop, seen = shop.read(TWO_ON_A_SAW), Event(), []

    def follow(done, count):
        seen.append((done, count))
        if done:
            stop.set()

    options = QUICK | {"workers": 1, "stop": stop, "progress": follow}
    advice = advise(instance, plan_of(shop, instance, A_THEN_B), **options)
    assert (seen, advice.stop_reason, gains(advice)) == ([(0, 2), (1, 2)], "interrupted", (120, []))
    assert check(instance, advice.plan.schedule) == []


def test_the_commands_rows_and_its_plan_fit_the_input_together(distsched):
    shutil.copytree(EVERYDAY, ".", dirs_exist_ok=True)
    question = "advise one-saw one-saw-plan.csv --engine threads --iterations 1"
    lines = distsched(f"{question} --out new.csv").out.splitlines()
    assert lines[0] == "With no remedy: Tardiness 55. 1 of 2 jobs is late."
    assert distsched("check one-saw new.csv").status == 1
    Path("one-saw/machines.csv").write_text("\n".join(map(str.strip, lines[-2:])))
    done = distsched("check one-saw new.csv")
    assert (done.status, done.err) == (0, "")
    assert json.loads(distsched(f"{question} --json").out)["remedies"] == []
