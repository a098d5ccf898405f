"""The report, in a real browser."""

from dataclasses import replace

from playwright.sync_api import expect

from benchmarks.browser import next_frame
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.library import generate
from tests.report.plans import ODD_NAMES, dispatched, oddly_named, two_plants

AXIS, ROW = 44, 24
"""The chart's heights in pixels."""
LYON_SAW, LYON_WELD = 2, 3
"""Rows of the chart of `two_plants`, below Lyon's heading and its releases."""


def table(page, name):
    """The text of each row, without the cells that hold only a meter."""
    return page.locator(f"#{name} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent).filter(Boolean))"
    )


def place(page, part, row):
    """The point of the canvas at that part of its width, in that row."""
    return {
        "x": part * page.locator("#sheet").bounding_box()["width"],
        "y": AXIS + ROW * (row + 0.5),
    }


def hover(page, part, row):
    page.locator("#sheet canvas").scroll_into_view_if_needed()
    next_frame(page)  # Scrolling hides the tooltip.
    page.locator("#sheet canvas").hover(position=place(page, part, row))
    return page.locator("#tooltip:visible div").all_text_contents()


def pixel(page, part, row):
    """Red, green, blue and opacity, once the next frame is painted."""
    return page.locator("#sheet canvas").evaluate(
        """async (canvas, { x, y }) => {
            await new Promise(requestAnimationFrame);
            const copy = new OffscreenCanvas(1, 1).getContext("2d");
            copy.drawImage(canvas, -Math.round(x), -y);
            return [...copy.getImageData(0, 0, 1, 1).data];
        }""",
        place(page, part, row),
    )


def test_the_page_gives_cmax_the_bound_the_gap_and_the_bottleneck(show):
    page = show(two_plants())
    figures = page.locator("#figures dt + dd").all_text_contents()
    assert figures == ["20", "14", "42.86%", "Saw"]  # Axle alone takes 3 + 5 + 6


def test_the_critical_path_says_what_each_operation_waits_for(show):
    page = show(two_plants())
    assert table(page, "path") == [
        ["Frame", "10", "Saw", "2", "6", "its release"],
        ["Axle", "10", "Saw", "6", "9", "the machine"],
        ["Axle", "20", "Weld", "9", "14", "its previous step"],
    ]
    shares = [["Saw", "7"], ["Weld", "5"], ["Release of Frame", "2"], ["Shipping of Axle", "6"]]
    assert table(page, "shares") == shares
    expect(page.locator("#why")).not_to_contain_text("slack")


def test_a_needless_wait_is_pointed_out(show):
    page = show(two_plants(delay=3))
    expect(page.locator("#why")).to_contain_text("the plan has slack: 1 of them starts later")
    assert table(page, "path")[-1][-1] == "nothing after 9"


def test_each_factory_shows_its_load_and_when_chosen_its_machines(show):
    page = show(two_plants())
    assert table(page, "loads") == [
        ["Lyon", "20", "2", "14", "35%", "Saw"],
        ["Porto", "5", "1", "5", "25%", "Saw"],
        ["Oslo", "0", "0", "0", "0%", "–"],
    ]
    assert table(page, "machines") == [["Saw", "7", "35%"], ["Weld", "7", "35%"]]
    page.get_by_role("button", name="Porto").click()
    assert table(page, "machines") == [["Saw", "5", "25%"]]


def test_progress_is_shown_only_where_it_is_known(show):
    expect(show(two_plants()).locator("#progress")).to_have_count(0)
    search = {"algorithm": "maco", "seed": 1, "stop_reason": "iterations", "search_seconds": 3.0}
    page = show(replace(two_plants(), history=((0.1, 26), (1.5, 20)), **search))
    expect(page.locator("#progress")).to_contain_text("from 26 to 20, which was found after 1.50 s")
    page.wait_for_function(
        """() => document.querySelector("#progress canvas").getContext("2d")
            .getImageData(200, 0, 1, 240).data.some(Boolean)"""
    )


def test_hovering_gives_an_operations_details(show):
    page = show(two_plants())
    assert hover(page, 0.6, LYON_WELD) == [
        "Axle",
        "Factory Lyon",
        "Step 20 on machine Weld",
        "From 9 to 14, duration 5",
        "On the critical path",
        "Shipping 6, delivered at 20",
    ]
    assert hover(page, 0.6, LYON_SAW) == []


def test_decimal_times_show_no_float_noise(show):
    instance = Instance.of([Route("A", [1, 2], ["Saw", "Saw"], [1, 2])], scale=10)
    assert "From 0.1 to 0.3, duration 0.2" in hover(show(dispatched(instance)), 0.6, 1)


def test_zooming_and_dragging_change_the_time_in_view(show):
    page = show(two_plants())
    span = page.locator("#range")
    page.click("#zoom-in")
    expect(span).to_have_text("5.05 to 15.15")  # the middle half of Cmax and 1% to spare
    assert hover(page, 0.8, LYON_WELD)[0] == "Axle"
    page.mouse.down()
    page.mouse.move(0, 0)
    page.mouse.up()
    expect(span).to_have_text("10.1 to 20")
    page.click("#zoom-reset")
    expect(span).to_have_text("0 to 20")
    hover(page, 0.5, LYON_SAW)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    page.keyboard.up("Control")
    expect(span).not_to_have_text("0 to 20")


def test_the_filter_shows_one_factory(show):
    page = show(two_plants())
    page.select_option("#factory", label="Porto")
    assert hover(page, 0.2, 1)[:2] == ["Hub", "Factory Porto"]
    assert page.locator("#viewport").evaluate("view => view.scrollHeight") < AXIS + 3 * ROW


def test_a_search_dims_the_other_jobs(show):
    page = show(two_plants())
    frame, axle = (0.17, LYON_SAW), (0.52, LYON_WELD)
    assert pixel(page, *frame)[3] == pixel(page, *axle)[3] == 255
    page.fill("#search", "ax")
    expect(page.locator("#found")).to_have_text("Axle: factory Lyon, 6 to 20")
    assert pixel(page, *frame)[3] < 100 < pixel(page, *axle)[3]
    page.fill("#search", "Wheel")
    expect(page.locator("#found")).to_have_text("No jobs match")


def test_a_click_on_the_critical_path_finds_the_operation_despite_the_filter(show):
    page = show(two_plants())
    page.select_option("#factory", label="Porto")
    page.get_by_role("button", name="Frame").click()
    assert hover(page, 0.2, LYON_SAW)[0] == "Frame"


def test_names_appear_as_typed(show):
    first = "<b>Mill</b>"
    names = list(dict.fromkeys([first, *ODD_NAMES]))
    page = show(oddly_named(names))
    assert page.locator("#factory option").all_text_contents()[1:] == names
    assert [(row[0], row[-1]) for row in table(page, "loads")] == [(name, name) for name in names]
    assert page.text_content("#bottleneck") == table(page, "machines")[0][0] == first
    assert table(page, "path") == [[first, "1", first, "0", "10", "nothing"]]
    assert hover(page, 0.5, 1)[:3] == [first, f"Factory {first}", f"Step 1 on machine {first}"]


def test_a_job_is_found_among_20_000_operations_in_500_factories(show):
    page = show(dispatched(generate(4000, 5).with_factories(500)))
    page.fill("#search", "734")
    expect(page.locator("#found")).to_contain_text("734: factory 234")
    page.set_viewport_size({"width": 1000, "height": 900})
    seen = (hover(page, 0.3, row) for row in range(1, 6))
    assert next(filter(None, seen))[1] == "Factory 234"


def test_one_factory_of_20_000_operations_can_be_zoomed_to_a_single_one(show):
    page = show(dispatched(generate(1000, 20)))
    job, step, machine, *_ = table(page, "path")[200]
    page.locator("#path button").nth(200).click()
    details = hover(page, 0.5, 1 + int(machine))
    assert (details[0], details[2]) == (job, f"Step {step} on machine {machine}")


def test_a_plan_that_takes_no_time_has_a_page(show):
    page = show(dispatched(Instance.of([Route("A", [1], ["Saw"], [0])]).with_factories(2)))
    expect(page.locator("#range")).to_have_text("0 to 0")
