"""The report on a whole plant, in a real browser. `workshop` works out the times."""

from dataclasses import replace
from datetime import datetime, timedelta

from playwright.sync_api import expect

from distsched import Result
from distsched.model.input.plant import Closure
from tests.report.plans import clock_change, replanned, workshop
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
    expect(page.locator("#found")).to_contain_text("Frame: factory Lyon, Mon 2027-01-04 09:00 to")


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
