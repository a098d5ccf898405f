"""Edits and unsaved work, through the server with no browser. `boards.py` works out the plan."""

import re
import time
from pathlib import Path

import pytest

from tests.board.boards import AXLE_FIRST, HOUR, PLAN, Client, retype, saved_rows, write_assembly

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def saved_after(client, *wishes):
    for act, fields in [*wishes, ("save", {})]:
        assert "revision" in (reply := client.wish(act, **fields)), reply
    return saved_rows(Path("plan.csv"))


def await_news(client, name, holds):
    for _ in range(3_000):
        if holds(*client.news(name)):
            return
        time.sleep(0.02)
    raise AssertionError(client.news(name))


def test_a_drop_in_closed_time_goes_to_the_next_opening(start):
    rows = saved_after(Client(start()), ("move", AXLE_FIRST | {"start": 14 * HOUR}))
    assert rows["Axle", 10] == "Saw 08:00-10:00 start"
    assert "Axle,10,Lyon,Saw,2027-01-05T08:00" in Path("plan.csv").read_text()


def test_a_drop_right_behind_other_work_leaves_room_for_the_changeover(start):
    weld = {"job": "Bolt", "step": 20, "factory": "Lyon", "machine": "Weld", "start": 7 * HOUR}
    rows = saved_after(Client(start()), ("move", weld))
    assert (rows["Axle", 20], rows["Bolt", 20]) == ("Weld 13:00-15:00", "Weld 15:30-16:30 start")


def test_a_start_that_its_earlier_step_cannot_reach_is_kept_as_nearly_as_can_be_and_says_so(start):
    client = Client(start())
    rows = saved_after(client, ("move", AXLE_FIRST | {"step": 20, "machine": "Weld"}))
    assert rows["Axle", 20] == "Weld 10:00-12:00 start"
    assert "is pinned to start at Mon 2027-01-04 08:00, but" in client.news("notes")[0]


def test_no_drop_goes_into_the_past_or_takes_a_begun_order_to_another_factory(start):
    client = Client(start())
    client.wish("now", now="2027-01-04T09:00")
    refusal = "Axle step 10 cannot start before the time now, Mon 2027-01-04 09:00."
    assert client.wish("move", **AXLE_FIRST) == {"refusal": refusal}
    client.wish("now", now="2027-01-04T11:30")
    refusal = "Axle has begun in Lyon, so it stays there."
    assert client.wish("rehouse", job="Axle", step=20, factory="Porto") == {"refusal": refusal}
    assert "--now" not in client.wish("now", now="2027-01-04T08:30")["refusal"]


def test_an_operation_that_is_booked_as_not_begun_is_planned_again(start):
    wishes = ("now", {"now": "2027-01-04T09:00"}), ("book", {"job": "Cog", "step": 10})
    assert saved_after(Client(start()), *wishes)["Cog", 10] == "Saw 09:00-13:00"


def test_a_plan_without_dates_takes_typed_decimals(start, folder):
    (folder / "jobs.csv").write_text("job,machine,duration\nA,Saw,2\nB,Saw,3\n")
    client = Client(start(None, "out.csv", "jobs.csv"))
    await_news(client, "status", lambda status: "first plan" in status["message"])
    client.wish("move", job="A", step="1", factory="1", machine="Saw", start="3.5")
    client.wish("now", now="1.25")
    client.wish("save")
    assert "A,1,1,Saw,3.5,5.5" in (folder / "out.csv").read_text()


@pytest.mark.parametrize(("end", "now"), [("2027-01-04 10:00", ""), ("10:00", "2027-01-04T10:00")])
def test_bookings_in_the_saved_plan_are_taken_in(start, folder, end, now):
    retype(folder / "plan.csv", "changeover\n", "changeover,actual end\n")
    retype(folder / "plan.csv", "2027-01-04 11:00,0\n", f"2027-01-04 11:00,0,{end}\n")
    client = Client(start())
    if now:  # A time with no date means nothing until the planner says what day it is.
        await_news(client, "notices", lambda notices: "Give the time now" in notices)
        client.request("act", f'{{"act": "open", "revision": 0, "now": "{now}"}}')
    rows = saved_after(client)
    assert (rows["Bolt", 10], rows["Axle", 10]) == ("Saw 08:00-10:00 done", "Saw 10:00-12:00")


def test_an_order_that_drops_out_of_the_input_for_a_moment_keeps_its_pin(start, folder):
    client, operations = Client(start()), folder / "plant" / "operations.csv"
    client.wish("move", job="Cog", step=10, factory="Porto", machine="Saw", start=HOUR)
    whole = operations.read_text()
    retype(operations, "Cog,Porto,10,Saw,4", "Dowel,Porto,10,Saw,4")
    await_news(client, "plan", lambda plan: "Dowel" in plan["jobs"]["name"])
    operations.write_text(whole)
    await_news(client, "plan", lambda plan: "Cog" in plan["jobs"]["name"])
    assert saved_after(client)["Cog", 10] == "Saw 09:00-13:00 start"


def test_orders_that_come_and_go_are_named_and_a_bad_input_is_not_called_mended(start, folder):
    client = Client(start())
    client.news("plan")
    retype(folder / "plant" / "operations.csv", "Cog,Porto", "Dowel,Porto")
    said = "New: Dowel. No longer planned: Cog."
    await_news(client, "status", lambda status: said in status["message"])
    retype(folder / "plant" / "operations.csv", "Saw,4", "Saw,four")
    await_news(client, "status", lambda status: "mended" not in status["message"])


def test_a_rush_that_is_sooner_is_given_though_it_makes_no_order_late(start, folder):
    """A has no due date and ends the plan, so the promise is behind it and the rush before it."""
    (folder / "jobs.csv").write_text("job,machine,duration\nA,Saw,30\nNew,Saw,20\n")
    (folder / "plan.csv").write_text("job,step,factory,machine,start,end\nA,1,1,Saw,0,30\n")
    client = Client(start(source="jobs.csv"))
    client.wish("promise")
    assert re.search(r"delivered by\D*50.*rush order, by\D*20", client.news("promise")[0], re.S)


def test_a_promise_that_another_new_order_would_break_is_not_taken(start, folder):
    """Alone, either is done at 10:00. But Urgent is due then, and would put Calm back to 12:00."""
    retype(
        folder / "plant" / "operations.csv",
        "Cog,",
        "Calm,Porto,10,Saw,2\nUrgent,Porto,10,Saw,2\nCog,",
    )
    retype(folder / "plant" / "orders.csv", "Cog,", "Calm,\nUrgent,2027-01-04 10:00\nCog,")
    client = Client(start())
    client.wish("promise")
    assert "ask about it alone" in client.wish("keep", job="Calm")["refusal"]
    assert "revision" in client.wish("keep", job="Urgent")


def test_undo_after_a_change_of_the_input_gives_a_plan_of_the_new_input(start, folder):
    client = Client(start())
    client.wish("move", **AXLE_FIRST)
    retype(folder / "plant" / "operations.csv", "Bolt,Lyon,10,Saw,3", "Bolt,Lyon,10,Saw,4")
    await_news(client, "status", lambda status: "input has changed" in status["message"])
    assert saved_after(client, ("undo", {}))["Axle", 10] == "Saw 12:00-14:00"


@pytest.mark.parametrize(
    ("plan", "out"), [(None, None), (None, "plan.xlsx"), ("plan.xlsx", None)], ids=str
)
def test_a_file_that_the_board_never_read_is_not_replaced_unasked(start, folder, plan, out):
    (folder / "plan.xlsx").write_text("last week's")
    client = Client(start(plan, out))
    if plan:
        await_news(client, "notices", lambda notices: "cannot be opened" in notices)
        client.request("act", '{"act": "improve", "revision": 0}')
    await_news(client, "status", lambda status: "first plan" in status["message"])
    assert "plan.xlsx holds changes" in client.wish("save")["question"]
    assert (folder / "plan.xlsx").read_text() == "last week's"


def test_unsaved_work_stays_on_offer_until_it_is_restored_or_thrown_away(start, boards):
    Client(start()).wish("move", **AXLE_FIRST)
    beside = Client(start())
    beside.news("plan")
    assert "unsaved" not in beside.news("notices")[0]  # The first board still has it.
    boards.close()
    saved_after(Client(start()), ("move", AXLE_FIRST | {"machine": "Laser"}))
    boards.close()
    client = Client(start())
    assert "Pinned Axle step 10 to Saw" in client.news("notices")[0]
    client.wish("discard", confirmed=client.wish("discard")["question"])
    boards.close()
    assert "unsaved" not in Client(start()).news("notices")[0]


def test_restored_work_does_not_replace_a_plan_that_was_saved_since(start, boards, folder):
    Client(start()).wish("move", **AXLE_FIRST)
    boards.close()
    retype(folder / "plan.csv", "08:00,2027-01-04 12:00", "09:00,2027-01-04 13:00")
    client = Client(start())
    client.wish("restore")
    assert "question" in client.wish("save")


def test_work_that_is_all_undone_is_not_offered(start, boards):
    client = Client(start())
    client.wish("move", **AXLE_FIRST)
    client.wish("undo")
    boards.close()
    assert "unsaved" not in Client(start()).news("notices")[0]


def test_the_board_works_on_and_says_so_where_unsaved_work_cannot_be_kept(start, folder):
    (folder / "state").write_text("a file, where a folder should be")
    client = Client(start())
    client.wish("move", **AXLE_FIRST)
    assert "Save often" in client.news("notices")[0]
    assert (folder / "plan.csv").read_text() == PLAN
    assert saved_after(client)["Axle", 10] == "Saw 08:00-10:00 start"


@pytest.mark.parametrize("job", ["Gearbox", "Shaft"])
def test_without_transport_an_order_and_its_components_move_together(start, folder, job):
    write_assembly(folder)
    client = Client(start())
    rows = saved_after(client, ("rehouse", {"job": job, "step": 10, "factory": "Porto"}))
    assert rows["Gearbox", 10].startswith("Bench 13:00-16:00")
    assert Path("plan.csv").read_text().count(",Porto,") == 2


def test_a_pinned_component_keeps_its_order_from_leaving_and_says_so(start, folder):
    write_assembly(folder)
    client = Client(start())
    client.wish("pin", job="Shaft", step=10, level="machine")
    assert (
        "Clear one pin"
        in client.wish("rehouse", job="Gearbox", step=10, factory="Porto")["refusal"]
    )


def test_a_drop_takes_whoever_is_at_work_then_and_only_where_there_is_somebody(start, folder):
    write_assembly(folder)
    plant = folder / "plant"
    (plant / "resources.csv").write_text("resource,factory,skills\nAnna,Lyon,\nBen,Lyon,Anna\n")
    (plant / "closures.csv").write_text("resource,from,to\nAnna,2027-01-05,2027-01-06\n")
    client, cap = Client(start()), {"job": "Cap", "step": 10, "machine": "Press"}
    refusal = client.wish("move", **cap, factory="Porto", start=0)["refusal"]
    assert refusal == "Porto cannot make Cap. Lyon can."
    saved_after(client, ("move", cap | {"factory": "Lyon", "start": 24 * HOUR}))
    [row] = (row for row in Path("plan.csv").read_text().splitlines() if row.startswith("Cap"))
    assert "2027-01-05T08:00" in row
    assert "Ben" in row
