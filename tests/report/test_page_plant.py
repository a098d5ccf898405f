"""The report on a whole plant, in a real browser. `workshop` works out the times."""

from dataclasses import replace
from datetime import datetime, timedelta

from playwright.sync_api import expect

from benchmarks.browser import LAPTOP, next_frame
from distsched import Result, simulate
from distsched.model.input.jobs import Order
from distsched.model.input.library import generate
from distsched.model.input.rules import Closure
from distsched.simulation.report import SIMULATION_REPORTS
from tests.report.plans import HOUR, clock_change, dispatched, gearbox, replanned, workshop
from tests.report.test_page import hover, pixel, table

DRILL_1, DRILL_2, PAINT, DUE, OHIO_DRILL = 2, 3, 4, 7, 10
"""Rows of the chart."""


def at(hour):
    """The part of the canvas's width at which the time axis shows that hour since the start."""
    return 0.08 + 0.875 * hour / 56.56


def test_the_figures_speak_of_the_objective_late_jobs_and_the_finish(show):
    page = show(workshop())
    figures = [page.text_content(f"#{name}") for name in ("cost", "late-jobs", "makespan")]
    assert figures == ["80", "1", "Wed 2027-01-06 16:00"]
    expect(page.locator("#figures dt").first).to_have_text("Weighted tardiness")
    expect(page.locator("#late")).not_to_contain_text("--objective")


def test_a_late_job_is_listed_with_all_that_it_waited_for(show):
    page = show(workshop("makespan"))
    ((*facts, _),) = table(page, "late-list")
    assert facts[1:] == ["Lyon", "Mon 2027-01-04 24:00", "Wed 2027-01-06 16:00", "1 d 16 h", "2"]
    assert page.locator(".share").all_text_contents() == [
        *("Closed time 32 h", "Own work 13 h", "Shipping 5 h", "Queue at Paint 3 h"),
        *("Changeovers 1 h", "Until release 1 h", "Waits after steps 1 h"),
    ]
    expect(page.locator("#late")).to_contain_text("try --objective tardiness")
    page.locator("#late button").click()
    expect(page.locator("#chosen")).to_contain_text("Frame, step 10 (1 of 3) on Drill #2")


def test_the_critical_path_and_the_loads_allow_for_changeovers_and_closed_time(show):
    page = show(workshop())
    assert table(page, "path")[2][3:] == [
        *("Tue 2027-01-05 08:00", "Wed 2027-01-06 10:00", "the machine and a changeover")
    ]
    assert table(page, "shares")[3:] == [
        *(["Changeovers", "1 h"], ["Closed time", "32 h"], ["Shipping of Frame", "5 h"])
    ]
    assert table(page, "machines") == [
        ["Paint", "13 h", "1 h", "58%"],
        ["Drill × 2", "6 h", "0", "13%"],
        ["Oven unlimited", "3 h", "0"],
    ]


def test_hovering_gives_dates_pauses_the_changeover_and_the_due_date(show):
    page = show(workshop())
    assert hover(page, at(28), PAINT) == [
        *("Frame", "40 × Bike frame", "Factory Lyon (Europe/Paris time)"),
        *("Step 20 on machine Paint", "Coat"),
        "From Tue 2027-01-05 08:00 to Wed 2027-01-06 10:00, duration 10 h",
        "Paused for 16 h of closed time",
        "After a changeover of 1 h to white",
        "On the critical path",
        "Released Mon 2027-01-04 09:00",
        "Shipping 5 h, delivered Wed 2027-01-06 16:00",
        "Due Mon 2027-01-04 24:00, late by 1 d 16 h",
    ]
    assert hover(page, at(40), DUE)[-1] == "Due Tue 2027-01-05 24:00, on time"
    assert hover(page, at(7), OHIO_DRILL)[-1].startswith("From Mon 2027-01-04 08:00 to")


def test_dates_follow_a_clock_change(show):
    times = "From Sat 2027-03-27 00:00 to Mon 2027-03-29 01:00, duration 48 h"
    assert hover(show(clock_change()), 0.5, 1)[3] == times


def test_closed_time_changeovers_and_done_work_are_painted_apart(show):
    page = show(workshop(begun=True))
    closed, changeover = [0xEC, 0xEE, 0xF2, 255], [0x47, 0x52, 0x62, 255]
    assert pixel(page, at(13), DRILL_1) == closed
    assert pixel(page, at(26), DRILL_1)[3] == 0
    assert pixel(page, at(7.5), PAINT) == changeover
    assert 0 < pixel(page, at(2.7), DRILL_2)[3] < 100
    assert "Done" in hover(page, at(2), DRILL_2)
    assert "Running" in hover(page, at(2), DRILL_1)


def test_a_closed_station_is_painted_alone_and_an_order_shows_its_own_columns(show):
    result = workshop()
    instance, tuesday = result.instance, datetime(2027, 1, 5)
    down = Closure(tuesday, tuesday + timedelta(1), "Drill", "Lyon", 2)
    frame = instance.order("Frame")._replace(others=(("Customer", "<i>Acme"),))
    plant, orders = replace(instance.plant, closures=[down]), {**instance.orders, "Frame": frame}
    page = show(Result.of(replace(instance, plant=plant, orders=orders), result.schedule))
    assert [pixel(page, at(26), row)[3] for row in (DRILL_1, DRILL_2)] == [0, 255]
    assert table(page, "machines")[1][-1] == "15%"  # 6 hours of 24 and 16
    assert hover(page, at(28), PAINT)[2] == "Customer: <i>Acme"


def test_late_jobs_can_be_picked_out(show):
    page = show(workshop())
    page.check("#only-late")
    assert pixel(page, at(0.5), DRILL_1)[3] < 100 < pixel(page, at(49), PAINT)[3]


def test_progress_is_in_the_objectives_cost(show):
    page = show(replace(workshop(), history=((0.1, 100 + 1 / 3), (1.5, 80.0))))
    expect(page.locator("#progress")).to_contain_text("tardiness went from 100.33 to 80 hours")


def test_notes_products_and_descriptions_appear_as_typed(show):
    note = 'Column "<b>Cost</b>" is not used. {{ 7 * 7 }}'
    page = show(replace(workshop(text="</script><i>{}".format), notes=(note,)))
    assert page.locator("#notes li").all_text_contents() == [note]
    assert page.text_content("#late small") == "40 × </script><i>Bike frame"
    assert "</script><i>Coat" in hover(page, at(28), PAINT)


def test_a_replanning_lists_its_changed_jobs_and_operations(show):
    page = show(replanned())
    assert table(page, "changed-jobs")[1:] == [
        ["Cog", "is cancelled", "Mon 2027-01-04 16:00", "–"],
        ["Frame", "ends 2 h later", "Wed 2027-01-06 09:00", "Wed 2027-01-06 11:00"],
    ]
    assert table(page, "changed-operations")[0] == [
        *("Hub", "10", "in another factory"),
        *("Lyon, Drill #1", "Mon 2027-01-04 14:00", "Ohio, Drill #1", "Mon 2027-01-04 14:00"),
    ]


def painted_texts(page, act):
    """The texts that are painted on any canvas while something is done."""
    page.evaluate(
        """() => {
            const pen = CanvasRenderingContext2D.prototype;
            const fillText = (window.fillText ??= pen.fillText);
            window.texts = [];
            pen.fillText = function (...given) {
                texts.push(given[0]);
                fillText.apply(this, given);
            };
        }"""
    )
    act()
    next_frame(page)
    return page.evaluate("texts")


def test_times_in_another_factorys_zone_name_it(show):
    page = show(workshop())
    page.fill("#search", "Hub")
    times = "Mon 2027-01-04 08:00 to Mon 2027-01-04 10:00 (America/New_York time)"
    expect(page.locator("#found")).to_have_text(f"Hub: factory Ohio, {times}")
    page.select_option("#factory", "Ohio")
    whole = "Mon 2027-01-04 02:00 to Wed 2027-01-06 10:00 (America/New_York time)"
    expect(page.locator("#range")).to_have_text(whole)


def test_both_pages_fit_the_width_of_a4_with_every_row_of_their_tables(show):
    result = workshop(text=lambda text: text * 9)
    risk = simulate(result.instance, result.schedule, spread=10, runs=20, engine="threads")
    for shown in [result], [risk, SIMULATION_REPORTS[".html"]]:
        page = show(*shown)
        page.set_viewport_size({"width": 703, "height": 1000})  # 186 mm between the margins
        page.emulate_media(media="print")
        cut_off = page.locator("body, section, .scroll, table").evaluate_all(
            """all => all.filter(each => each.getBoundingClientRect().right > 703.5
                || each.scrollWidth > each.clientWidth + 1
                || each.scrollHeight > each.clientHeight + 1).map(each => each.outerHTML)"""
        )
        assert cut_off == []


def test_printing_paints_every_row_of_the_chart(show):
    page = show(dispatched(generate(9, 30).with_factories(3)))
    page.set_viewport_size(LAPTOP)
    texts = painted_texts(page, page.pdf)
    assert {text[:9] for text in texts if "makespan" in text} == {f"Factory {n}" for n in "123"}
    assert sum(text.endswith("%") for text in texts) >= 3 * 30


def test_one_machines_work_on_one_day_is_listed_with_its_times(show):
    page = show(workshop())
    page.select_option("#machine", "Paint")
    expect(page.locator("#work tbody tr")).to_have_count(2)
    page.fill("#day", "2027-01-05")
    expect(page.locator("#work h3")).to_have_text("Work on Paint on Tue 2027-01-05")
    expect(page.locator("#range")).to_contain_text("Tue 2027-01-05 00:00 to Wed 2027-01-06 00:00")
    assert table(page, "work") == [
        [
            *("Lyon (Europe/Paris time)", "Paint", "Tue 2027-01-05 08:00", "Wed 2027-01-06 10:00"),
            *("Frame", "20 Coat", "40 × Bike frame", "1 h"),
        ]
    ]
    page.evaluate("window.print = () => {}")
    page.click("#print-list")
    page.emulate_media(media="print")
    expect(page.locator("#work table")).to_be_visible()
    expect(page.locator("#late")).to_be_hidden()


def test_focus_follows_a_jump_and_the_keys_lead_through_an_orders_steps(show):
    page = show(workshop())
    page.locator("#late button").press("Enter")
    expect(page.locator("#viewport")).to_be_focused()
    for key, said in [
        ("ArrowDown", "Frame, step 20 (2 of 3) on Paint: Tue 2027-01-05 08:00 to Wed 2027-01-06"),
        ("ArrowLeft", "Gate, step 20 (2 of 3) on Paint: Mon 2027-01-04 12:00 to"),
        ("ArrowUp", "Gate, step 10 (1 of 3) on Drill #1"),
        ("PageDown", "Frame, step 10"),
    ]:
        page.keyboard.press(key)
        expect(page.locator("#chosen")).to_contain_text(said)


def test_late_jobs_and_a_job_that_is_found_come_into_view_whole(show):
    page = show(workshop())
    span = page.locator("#range")
    page.click("#zoom-in", click_count=3)
    page.fill("#search", "Gate")  # 25 hours, with a twentieth to spare on each side
    expect(span).to_contain_text("Mon 2027-01-04 08:00 to Tue 2027-01-05 11:30")
    page.fill("#search", "a")
    expect(page.locator("#found")).to_have_text("2 jobs match")
    page.click("#zoom-in", click_count=3)
    page.check("#only-late")
    expect(page.locator("#found")).to_contain_text("Frame: factory Lyon")
    expect(span).to_contain_text("Mon 2027-01-04 08:00 to Wed 2027-01-06 16:00")


def test_late_jobs_below_the_rows_in_sight_are_scrolled_to(show):
    result = dispatched(generate(9, 30).with_factories(3))
    *_, quickest = sorted(result.deliveries.values(), key=lambda each: -each.time)
    last = min(result.factory_makespans, key=result.factory_makespans.get)
    job = next(job for job, each in result.deliveries.items() if each.factory == last)
    instance = replace(result.instance, orders={job: Order(quickest.time - 1)})
    page = show(Result.of(instance, result.schedule))
    assert f"Factory {last}" in " ".join(painted_texts(page, lambda: page.check("#only-late")))


def test_zooming_leaves_no_tooltip_and_a_date_on_the_axis(show):
    page = show(workshop())
    assert hover(page, at(28), PAINT)
    page.locator("#viewport").focus()
    page.keyboard.type("++")
    expect(page.locator("#tooltip")).to_be_hidden()
    next_frame(page)
    assert "Tue 5 Jan" in painted_texts(page, lambda: page.keyboard.press("+"))  # 08:45 to 15:49


def test_controls_and_chart_agree_after_going_to_another_page_and_back(show):
    page = show(workshop())
    page.select_option("#factory", "Ohio")
    page.fill("#search", "Hub")
    page.check("#only-late")
    page.goto("about:blank")
    page.go_back()
    next_frame(page)
    is_kept = "New_York" in page.text_content("#range")
    controls = page.input_value("#factory"), page.input_value("#search")
    assert controls == (("Ohio", "Hub") if is_kept else ("", ""))
    assert page.is_checked("#only-late") == is_kept


def test_a_date_that_no_plan_can_meet_is_not_blamed_on_a_queue(show):
    result = workshop()  # Alone, Frame is painted until Tuesday at 14:00, cured, and shipped.
    page = show(result)
    expect(page.locator("#late")).to_contain_text("Its date cannot be met")
    expect(page.locator("#late")).to_contain_text("not be delivered before Tue 2027-01-05 20:00")
    expect(page.locator("#figures")).not_to_contain_text("queue")
    orders = {"Frame": Order(36 * HOUR)}
    page = show(Result.of(replace(result.instance, orders=orders), result.schedule))
    expect(page.locator("#late")).not_to_contain_text("cannot be met")
    expect(page.locator("#figures")).to_contain_text("Late jobs queue 3 h")


def test_load_is_set_against_capacity_by_day_or_week(show):
    page = show(workshop())
    assert table(page, "load") == [
        ["Drill", "38%6 of 16 h", "0%0 of 16 h", "0%0 of 16 h"],
        ["Paint", "50%4 of 8 h", "100%8 of 8 h", "25%2 of 8 h"],
    ]
    page.select_option("#period", "week")
    assert table(page, "load") == [["Drill", "8%6 of 80 h"], ["Paint", "35%14 of 40 h"]]


def test_a_late_order_is_followed_down_to_its_component_and_the_person(show):
    page = show(gearbox())
    expect(page.locator("#late .below")).to_have_text("It waits for Shaft.")
    assert "Waiting for Anna 4" in page.locator(".share").all_text_contents()
    assert table(page, "outline") == [
        ["Gearbox", "Lyon", "15"],
        ["Shaft", "Gearbox, step 30", "Porto", "9"],
    ]
    page.locator("#outline button").first.click()
    page.keyboard.press("ArrowUp")
    expect(page.locator("#chosen")).to_contain_text("Shaft, step 10 (1 of 1) on Lathe with Anna")


def test_a_person_has_a_row_a_work_list_and_a_load(show):
    page = show(gearbox())
    page.select_option("#factory", "Porto")
    assert hover(page, 0.45, 3)[:2] == ["Shaft", "A component of Gearbox"]
    assert table(page, "machines")[-1] == ["Anna person or tool", "9", "60%"]
    assert table(page, "load")[-1][:2] == ["Anna", "100%2 of 2"]
    page.select_option("#machine", "Anna")
    expect(page.locator("#work h3")).to_contain_text("Work for Anna")
    assert [row[1:5] for row in table(page, "work")] == [
        ["Press with Anna", "0", "4", "Cap"],
        ["Lathe with Anna", "4", "9", "Shaft"],
    ]
