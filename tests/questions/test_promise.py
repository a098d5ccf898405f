"""When an order could be delivered, in cases that can be worked out by hand."""

import json
import shutil
from datetime import datetime
from pathlib import Path
from statistics import NormalDist
from threading import Event

import numpy as np
import pytest

from distsched import DistschedWarning, InputError, check, promise
from tests.questions.asking import MONDAY, QUICK, plan_of

EVERYDAY = Path(__file__).parents[1] / "inputs" / "everyday"
ENQUIRY = "job,machine,duration,due A,Saw,30,30 B,Saw,30,100 New,Saw,20,"
A_THEN_B = "A,1,1,Saw,0,30 B,1,1,Saw,30,60"
PINNED = "job,step,factory,machine,start,end,pin"


@pytest.fixture
def ask(shop):
    def answer(operations, plan, jobs=None, reading=None, **options):
        instance = shop.read(operations, **reading or {})
        return promise(instance, plan_of(shop, instance, plan), jobs, **QUICK | options).promises

    return answer


def dates(promised):
    return promised.delivery, promised.rush_delivery, promised.displaced


def test_the_orders_own_due_date_plays_no_part(ask):
    assert dates(*ask(ENQUIRY + "1", A_THEN_B)) == (50, 20, ("A",))


def test_an_order_that_is_late_already_is_not_made_later(ask):
    assert dates(*ask(ENQUIRY.replace(",100", ",40"), A_THEN_B)) == (80, 20, ("A", "B"))


def test_an_order_with_no_due_date_may_end_as_late_as_the_plan_and_is_never_displaced(ask):
    operations = "job,machine,duration A,Saw,30 B,Saw,30 Long,Mill,{} New,Saw,20"
    for end, delivery in (80, 20), (79, 80):
        [found] = ask(operations.format(end), f"{A_THEN_B} Long,1,1,Mill,0,{end}")
        assert dates(found) == (delivery, 20, ())


def test_the_others_change_their_order_where_that_makes_room(ask):
    """With B first, the new order and then B can both be early, and A can wait."""
    operations = "job,machine,duration,due A,Saw,30,100 B,Saw,30,60 New,Saw,20,"
    assert dates(*ask(operations, A_THEN_B)) == (20, 20, ())


def test_another_order_moves_to_a_free_factory_to_make_room(ask):
    operations = "job,factory,machine,duration,due A,X,Saw,30,30 A,Y,Saw,30,30 New,X,Saw,20,"
    [found] = ask(operations, "A,1,X,Saw,0,30", reading={"factories": ["X", "Y"]})
    assert (found.delivery, found.factory, found.plan.changes.moved_jobs) == (20, "X", 1)


def test_the_rush_may_take_another_factory_than_the_promise(ask):
    operations = "job,factory,machine,duration,due A,X,Saw,30,30 New,X,Saw,10, New,Y,Saw,25,"
    [found] = ask(operations, "A,1,X,Saw,0,30", reading={"factories": ["X", "Y"]})
    assert (*dates(found), found.factory, found.rush_factory) == (25, 10, ("A",), "Y", "X")


def test_a_rush_waits_for_begun_work(ask):
    assert dates(*ask(ENQUIRY.replace(",100", ",60"), A_THEN_B, now=10)) == (80, 50, ("B",))


def test_a_rush_goes_round_a_pinned_start(ask):
    """The 10 before A's pin are too short, and the other saw is slower but free."""
    operations = "job,step,machine,duration,due A,1,Saw,30,40 New,1,Saw,20, B,1,Old,30,30"
    plan = f"{PINNED} A,1,1,Saw,10,40,start B,1,1,Old,0,30,"
    assert dates(*ask(operations, plan)) == (60, 60, ())
    choice = {"settings": "setting,value same_step,choice"}
    [found] = ask(operations + " New,1,Old,35,", plan, reading=choice)
    assert dates(found) == (60, 35, ("B",))
    assert [row.pin for row in found.plan.schedule.rows() if row.job == "A"] == ["start"]


def test_each_order_is_asked_alone(ask):
    found = ask(ENQUIRY + " Other,Saw,35,", A_THEN_B)
    assert [(each.job, each.delivery) for each in found] == [("New", 50), ("Other", 65)]


def test_a_new_order_that_is_not_asked_about_is_planned_first_with_a_warning(ask):
    with pytest.warns(DistschedWarning, match='lacks "Other"'):
        [found] = ask(ENQUIRY + " Other,Saw,35,65", A_THEN_B, "new")
    assert (found.job, len(found.plan.deliveries)) == ("New", 4)


def test_an_order_of_the_plan_is_taken_out_of_it_first(ask):
    """Without B, the late C ends at 40, and that is then the latest that it may."""
    operations = "job,machine,duration,due A,Saw,30,30 B,Saw,30,100 C,Saw,10,0"
    assert dates(*ask(operations, A_THEN_B + " C,1,1,Saw,60,70", "B")) == (70, 30, ("A", "C"))


def test_the_plans_only_order_can_be_asked_about(ask):
    assert dates(*ask("job,machine,duration A,Saw,30", "A,1,1,Saw,50,80", "A")) == (30, 30, ())


def test_an_order_that_has_begun_keeps_its_work(ask):
    operations = "job,machine,duration,due A,Saw,30, A,Pack,5, B,Pack,50,60"
    plan = "A,1,1,Saw,0,30 A,2,1,Pack,60,65 B,1,1,Pack,10,60"
    assert dates(*ask(operations, plan, "A", now=5)) == (60, 35, ("B",))
    assert dates(*ask(operations, plan, "B", now=20)) == (60, 60, ())


def test_an_order_with_a_pinned_start_keeps_it(ask):
    plan = f"{PINNED} A,1,1,Saw,0,30, B,1,1,Saw,40,70,start"
    assert dates(*ask(ENQUIRY.rpartition(" ")[0], plan, "B")) == (70, 70, ())


def test_a_rush_goes_before_work_that_would_leave_it_a_changeover(ask):
    """A would be over by the release, but cleaning up after it takes until 45."""
    operations = "job,machine,duration,due,release A,Saw,30,30,0 New,Saw,20,,30"
    reading = {"changeovers": "machine,from,to,duration Saw,A,New,15"}
    assert dates(*ask(operations, "A,1,1,Saw,0,30", reading=reading)) == (65, 50, ("A",))


def test_a_dated_plan_gives_dates_within_the_shifts(ask):
    reading = {"start": MONDAY, "shifts": "days,from,to Mon-Fri,06:00,14:00"}
    operations = "job,machine,duration,due A,Saw,6,2027-01-04T12:00 New,Saw,4,"
    [found] = ask(operations, f"A,1,1,Saw,{MONDAY},2027-01-04T12:00", reading=reading)
    assert dates(found) == (datetime(2027, 1, 5, 8), datetime(2027, 1, 4, 10), ("A",))


def test_an_order_that_finds_no_working_time_has_no_date(ask):
    reading = {"start": MONDAY, "shifts": "days,from,to 2027-01-04,06:00,14:00"}
    operations = "job,machine,duration,due A,Saw,6,2027-01-04T12:00 New,Saw,4, Big,Saw,9,"
    new, big = ask(operations, f"A,1,1,Saw,{MONDAY},2027-01-04T12:00", reading=reading)
    assert dates(new) == (None, datetime(2027, 1, 4, 10), ("A",))
    assert dates(big) == (None, None, ())


@pytest.mark.parametrize(("column", "options"), [("", {"spread": 20}), (",spread", {})])
def test_the_safe_delivery_is_the_lognormals_95th_percentile(ask, column, options):
    cell = ",20" * bool(column)
    operations = f"job,machine,duration{column} A,Saw,30{cell} New,Mill,100{cell}"
    [found] = ask(operations, "A,1,1,Saw,0,30", **options)
    sigma = np.sqrt(np.log1p(0.2**2))
    expected = 100 * np.exp(NormalDist().inv_cdf(0.95) * sigma - sigma**2 / 2)
    assert found.safe_delivery == pytest.approx(expected, rel=0.04)


def test_a_name_that_the_input_lacks_is_refused_with_the_nearest(ask):
    with pytest.raises(InputError, match=r'no job "Nev"\. The nearest is "New"'):
        ask(ENQUIRY, A_THEN_B, "Nev")


def test_an_option_that_only_solve_uses_is_named(ask):
    with pytest.warns(DistschedWarning, match="promise does not use --algorithm"):
        ask(ENQUIRY, A_THEN_B, algorithm="maco")


def test_a_stopped_promise_gives_the_date_that_it_has(shop):
    """It is stopped before its search, when the order only has the end of the queue."""
    instance, stop = shop.read(ENQUIRY), Event()
    options = {"stop": stop, "progress": lambda *_: stop.set()}
    answer = promise(instance, plan_of(shop, instance, A_THEN_B), **options, **QUICK)
    [found] = answer.promises
    assert (answer.stop_reason, dates(found)) == ("interrupted", (80, 20, ("A",)))
    assert check(instance, found.plan.schedule) == []


def test_the_command_says_it_in_words_and_saves_the_plan(distsched):
    shutil.copytree(EVERYDAY, ".", dirs_exist_ok=True)
    done = distsched("promise enquiry enquiry-plan.csv --iterations 1 --out new.csv")
    assert done.out.splitlines() == [
        "New can be delivered by 50, and no other order suffers.",
        "  As a rush order, by 20.",
        "  That makes late, or later still: A.",
    ]
    assert distsched("check enquiry new.csv").status == 0
    assert "New,1,1,Saw,30,50" in Path("new.csv").read_text()
    again = distsched("promise enquiry new.csv --json")
    assert json.loads(again.out)["promises"] == []
    refused = distsched("promise enquiry new.csv A B --out other.csv")
    assert (refused.status, "for one order" in refused.err) == (2, True)
