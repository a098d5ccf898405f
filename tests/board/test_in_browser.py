"""The board as a planner uses it, in a real browser. `boards.py` works out the plan."""

import re
import shutil

import pytest
from playwright.sync_api import expect

import distsched
from benchmarks.browser import next_frame
from benchmarks.plant_generator import plant_tables
from benchmarks.plant_generator import write_plant as write_tables
from tests.board.boards import (
    AXLE_FIRST,
    PLAN,
    Client,
    drag,
    drag_axle_first,
    expect_bars,
    grasp,
    point,
    press,
    retype,
    saved_rows,
    says,
    select,
    settle,
    write_assembly,
    write_plant,
)

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")


def is_green(page, *place):
    next_frame(page)
    red, green, _, _ = page.locator("#sheet canvas").evaluate(
        """(canvas, [x, y]) => {
            const box = canvas.getBoundingClientRect();
            return [...canvas.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data];
        }""",
        point(page, *place),
    )
    return green > red + 20


def test_the_first_screen_says_which_orders_are_late_and_why(page):
    expect(page.locator("#late h2")).to_have_text("1 of 3 orders is late")
    expect(page.locator("#late li")).to_have_text(re.compile("Axle.*3 h late.*Saw 3 h", re.S))
    sizes = page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]")
    assert sizes == [1366, 650]


def test_a_drag_shows_where_it_may_go_and_the_drop_pins_it_and_times_the_rest(page):
    grasp(page, ("Lyon", "Saw", 12), ("Lyon", "Saw", 9))
    expect(page.locator("#order")).to_be_visible()
    places = ("Lyon", "Saw"), ("Lyon", "Laser"), ("Porto", "Laser"), ("Lyon", "Weld")
    assert [is_green(page, *place, 15.6) for place in places] == [True, True, True, False]
    page.mouse.up()
    says(page, "Pinned Axle step 10 to Saw at Mon 2027-01-04 08:00. Now on time: Axle.")
    expect_bars(page, "Axle", "Saw 8-10", "Weld 10-12")
    expect_bars(page, "Bolt", "Saw 10-13", "Weld 13-14")
    expect(page.locator("#route mark")).to_have_text("start pinned")


def test_an_operation_can_be_dropped_on_an_idle_machine_of_another_factory(page):
    drag(page, ("Lyon", "Saw", 12), ("Porto", "Laser", 10))
    says(page, "Laser in Porto")
    expect_bars(page, "Axle", "Laser 9-12", "Weld 12-14")


def test_a_drop_that_cannot_be_says_why_and_escape_takes_a_drag_back(page):
    drag(page, ("Lyon", "Saw", 9), ("Lyon", "Weld", 9))
    says(page, "Weld cannot do Bolt step 10. Saw can.")
    drag(page, ("Lyon", "Saw", 9), ("Porto", "Saw", 9))
    says(page, "Porto cannot make Bolt. Lyon can.")
    grasp(page, ("Lyon", "Saw", 12), ("Lyon", "Saw", 9))
    page.keyboard.press("Escape")
    page.mouse.up()
    settle(page)
    expect(page.locator("#undo")).to_be_disabled()


def test_a_selected_order_shows_its_route_and_can_be_pinned_and_moved(page):
    select(page, "Lyon", "Saw", 12)
    expect(page.locator("#due")).to_have_text("Mon 2027-01-04 12:00")
    expect(page.locator("#route > li > button")).to_have_text(["10 Saw", "20 Weld"])
    expect(page.locator("#route .waited")).to_have_text("Waits 3 h for the machine, behind Bolt")
    press(page, "Pin its machine")
    expect(page.locator("#route mark")).to_have_text("machine pinned")
    press(page, "Unpin")
    expect(page.locator("#route mark")).to_have_count(0)
    press(page, "Move to that factory")
    says(page, "Moved Axle to Porto")
    expect(page.locator("#order")).to_contain_text("Factory Porto")
    expect_bars(page, "Bolt", "Saw 8-11", "Weld 11-12")
    expect(page.locator("#route mark")).to_have_text("factory pinned")


def test_an_order_shows_its_components_and_the_person_that_they_wait_for(start, visit, folder):
    write_assembly(folder)
    page = visit(start())
    expect(page.locator("#late li")).to_contain_text(re.compile("waits for Shaft.*Anna 4 h", re.S))
    press(page, "Gearbox")
    expect(page.locator("#components")).to_contain_text("Complete Mon 2027-01-04 17:00")
    page.locator("#components button").click()
    expect(page.locator("#route .waited")).to_have_text("Waits 4 h for Anna")
    drag(page, ("Lyon", "Lathe", 13), ("Lyon", "Lathe", 9))
    says(page, "Now on time: Gearbox")
    expect_bars(page, "Cap", "Press 13-17")


def test_all_of_it_works_by_keyboard(page, folder):
    page.locator("#late button.link").press("Enter")
    expect(page.locator("#order")).to_be_visible()
    for key, said in [
        ("Shift+ArrowLeft", "Pinned Axle step 10 to Saw at Mon 2027-01-04 08:00"),
        ("p", "Unpinned Axle step 10"),
        ("Shift+ArrowDown", "Pinned Axle step 10 to Laser"),
        ("Control+z", "Undone: Pinned Axle step 10 to Laser"),
    ]:
        page.keyboard.press(key)
        says(page, said)
        settle(page)
    page.keyboard.press("ArrowDown")
    expect(page.locator("#route [aria-current]")).to_contain_text("20 Weld")
    for key in ("Enter", "Tab", "Tab", "Enter", "Tab", "Tab"):
        page.keyboard.press(key)
    expect(page.locator("#field-start")).to_be_focused()
    page.fill("#field-start", "2027-01-04T16:00")
    page.keyboard.press("Enter")
    says(page, "Pinned Axle step 20 to Weld at Mon 2027-01-04 16:00")
    page.keyboard.press("Control+s")
    says(page, "Saved to plan.csv")
    assert saved_rows(folder / "plan.csv")["Axle", 20] == "Weld 16:00-18:00 start"


def test_improving_keeps_the_pins(page):
    select(page, "Lyon", "Saw", 9)
    press(page, "Pin its start")
    press(page, "Improve")
    says(page, "Improved the plan. Now on time: Axle.")
    expect_bars(page, "Bolt", "Saw 8-11", "Weld 11-12")
    expect(page.locator("#cost")).to_have_text("0")


def test_without_a_plan_the_search_is_shown_as_it_goes_and_can_be_stopped(start, visit, folder):
    write_tables("large", plant_tables(40, 2))
    address = start(None, source="large", iterations=None, time_limit=600, objective="flow-time")
    page = visit(address, wait=False)
    expect(page.locator("#doing")).to_contain_text("Making a first plan")
    first = page.text_content("#cost")
    expect(page.locator("#cost")).not_to_have_text(first)
    assert "busy" in Client(address).wish("save")["refusal"]
    press(page, "Stop")
    best = float(page.text_content("#cost"))
    assert best < float(first)
    page.click("#improve")
    expect(page.locator("#doing")).to_contain_text("Improving")
    press(page, "Stop")
    assert float(page.text_content("#cost")) <= best
    press(page, "Save")
    instance = distsched.read("large")
    assert distsched.check(instance, distsched.read_schedule("plan.xlsx", instance)) == []


def test_a_saved_input_mends_the_plan_and_a_bad_one_leaves_it_standing(page, folder):
    operations = folder / "plant" / "operations.csv"
    retype(operations, "Bolt,Lyon,10,Saw,3", "Bolt,Lyon,10,Saw,4")
    expect_bars(page, "Axle", "Saw 12-14", "Weld 14-16")
    retype(operations, "Bolt,Lyon,10,Saw,4", "Bolt,Lyon,10,Saw,-4")
    expect(page.locator("#input-error")).to_contain_text("operations.csv, row 6")
    expect_bars(page, "Axle", "Saw 12-14", "Weld 14-16")
    retype(operations, "Bolt,Lyon,10,Saw,-4", "Bolt,Lyon,10,Saw,1")
    expect_bars(page, "Axle", "Saw 9-11", "Weld 11-13")
    expect(page.locator("#input-error")).to_have_count(0)


def test_begun_work_is_kept_once_the_time_is_set_or_it_is_booked(page, folder):
    page.click("#set-now")
    page.fill("#now-dialog input", "2027-01-04T09:00")
    press(page, "Set the time")
    drag(page, ("Lyon", "Saw", 10), ("Lyon", "Saw", 14))
    says(page, "Bolt step 10 is running, so it stays where it is.")
    page.click("#booking-title")
    page.fill("#field-actual-end", "2027-01-04T10:00")
    press(page, "Book")
    says(page, "Booked Bolt step 10, so the time is now Mon 2027-01-04 10:00")
    expect_bars(page, "Axle", "Saw 10-12", "Weld 12-14")
    press(page, "Save")
    rows = saved_rows(folder / "plan.csv")
    assert (rows["Bolt", 10], rows["Cog", 10]) == (
        "Saw 08:00-10:00 done",
        "Saw 08:00-12:00 running",
    )


def test_a_new_order_gets_a_promise_whose_plan_can_be_taken(page, folder):
    with (folder / "plant" / "operations.csv").open("a") as operations:
        operations.write("Dowel,Porto,10,Saw,8\n")
    says(page, "The input has changed")
    page.click("#tab-ask")
    press(page, "Find a date")  # Before Cog it would end at 16:00, and Cog an hour late.
    expect(page.locator("#dates")).to_contain_text("by Mon 2027-01-04 20:00 from Porto, and no")
    expect(page.locator("#dates")).to_contain_text(re.compile("rush order, by .* 16:00.*Cog"))
    press(page, "Take that plan")
    expect_bars(page, "Dowel", "Saw 12-20")
    expect(page.locator("#dates")).to_be_empty()


def test_remedies_come_with_rows_to_paste(page, folder):
    retype(folder / "plant" / "orders.csv", "Bolt,2027-01-04 17:00", "Bolt,2027-01-04 12:00")
    retype(folder / "plant" / "operations.csv", "Axle,,10,Laser,3\n", "")
    retype(folder / "plant" / "operations.csv", "Axle,,20,Weld,2\n", "")
    retype(folder / "plant" / "operations.csv", "Axle,,10,Saw,2", "Axle,Lyon,10,Saw,2")
    expect_bars(page, "Axle", "Saw 11-13")
    press(page, "What would help?")
    best = page.locator("#remedies li").first
    expect(best).to_contain_text(re.compile("One more station of Saw in Lyon.*on time: Axle", re.S))
    best.locator("summary").click()
    best.get_by_role("button", name="Copy the rows").click()
    says(page, "The rows are copied")
    copied = page.evaluate("navigator.clipboard.readText()")
    (folder / "plant" / "machines.tsv").write_text(copied)
    says(page, "The input has changed")
    press(page, "Improve")
    expect(page.locator("#late-count")).to_have_text("0")


def test_each_order_gets_its_chance_of_being_on_time(page):
    page.click("#tab-ask")
    page.fill("#spread", "1")
    press(page, "Work out the chances")
    expect(page.locator("#risks h2")).to_have_text("1 order is at risk")
    expect(page.locator("#risks li").first).to_contain_text(re.compile(r"Axle\s*0% on time"))
    select(page, "Lyon", "Saw", 9)
    expect(page.locator("#chance")).to_contain_text("100%")


def test_figures_stand_beside_the_saved_ones_with_who_gained_and_undo_and_redo(page):
    drag(page, ("Lyon", "Saw", 12), ("Porto", "Laser", 9))
    figures = page.locator("#standing dd")
    after = [
        re.compile(each) for each in (r"1\s+as saved", r"1\s+▼ saved: 3", r"0\s+▼ saved: 30 min")
    ]
    expect(figures).to_have_text(after)
    press(page, "Undo")
    expect(figures).to_contain_text(["as saved"] * 3)
    expect(page.locator("#saved")).to_have_text("Saved")
    press(page, "Redo")
    expect(figures).to_have_text(after)
    press(page, "Undo")
    drag_axle_first(page)
    drag(page, ("Porto", "Saw", 10), ("Porto", "Saw", 11))
    page.keyboard.press("Escape")
    page.click("#tab-changes")
    gains = [r"Axle\s*3 h earlier\s*Now on time", r"Bolt\s*2 h 30 min earlier", r"Cog\s*1 h later"]
    expect(page.locator("#changes li")).to_have_text(list(map(re.compile, gains)))
    expect(page.locator("#redo")).to_be_disabled()


def test_saving_writes_out_and_the_work_lists_and_report_can_be_downloaded(start, visit, folder):
    page = visit(start(out="new.csv"))
    before = {path: path.read_bytes() for path in folder.glob("plan*/*")}
    drag_axle_first(page)
    press(page, "Save")
    assert saved_rows(folder / "new.csv")["Axle", 10] == "Saw 08:00-10:00 start"
    assert (folder / "plan.csv").read_text() == PLAN
    assert {path: path.read_bytes() for path in folder.glob("plan*/*")} == before
    for link in ("Work lists", "Report"):
        page.click("#downloads summary")
        with page.expect_download() as download:
            page.get_by_role("link", name=link).click()
        download.value.save_as(folder / download.value.suggested_filename)
    instance = distsched.read("plant")
    lists = distsched.read_schedule("work-lists.xlsx", instance)
    assert set(lists.rows()) == set(distsched.read_schedule("new.csv", instance).rows())
    assert "Every due date is met" in (folder / "report.html").read_text()


def test_names_with_markup_stay_text(start, visit, folder):
    names = {"Axle": "<img src=x>'A&amp;", "Saw": "</script><i>{{ 7*7 }}", "Porto": "<u>P</u>"}
    shutil.rmtree("plant")
    write_plant(folder, lambda text: re.sub("|".join(names), lambda old: names[old[0]], text))
    (axle, saw, porto), address = names.values(), start()
    page = visit(address)
    expect(page.locator("#late li")).to_contain_text(f"Queue at {saw}")
    press(page, axle)
    expect(page.locator("#order h2")).to_have_text(axle)
    press(page, "Move to that factory")
    says(page, f"Moved {axle} to {porto}")
    press(page, "How soon could it be delivered?")
    expect(page.locator("#dates h2")).to_have_text(axle)
    assert saw in Client(address).wish("move", **AXLE_FIRST | {"job": axle})["refusal"]
    page.select_option("#machine", saw)
    expect(page.locator("#work")).to_contain_text(f"{porto}{saw}")
    page.check("#show-load")
    expect(page.locator("#load")).to_contain_text(porto)
    retype(folder / "plant" / "orders.csv", "2027-01-04 12:00", "<u>soon</u>")
    expect(page.locator("#input-error")).to_contain_text("<u>soon</u>")
    expect(page.locator("img, u, i:not(:empty)")).to_have_count(0)
