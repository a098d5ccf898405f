"""The board in Chromium: how long a drop takes, and how smoothly the chart scrolls and zooms.

python -m benchmarks.board [--drops 20]
"""

import argparse
import os
import time
import warnings
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

import distsched
from benchmarks.browser import LAPTOP, chromium_path, launched, next_frame
from benchmarks.journal import print_table
from benchmarks.plant_generator import plant_tables, write_plant
from distsched.board import serving
from distsched.board.storage.files import InputFiles, PlanFile
from distsched.board.work.desk import Desk
from distsched.formats import ReadOptions

PLANTS = [(200, 3, {}), (1_000, 10, {}), (1_000, 1, {}), (200, 3, {"levels": 1, "people": 24})]
"""Their orders, factories and extras."""
FRAMES, DRAG_PIXELS = 200, 80

SOME_BAR = """async (number) => {
    const { view, bars } = await import("./board.js");
    const isWhole = (bar) => view.from < bars.start[bar] && bars.end[bar] < view.to;
    const inRows = view.inSight().slice(1, -2).flatMap(([row, y]) =>
        row.kind === "machine" ? row.items.filter(isWhole).map((bar) => [bar, y]) : []);
    const [bar, y] = inRows[(37 * number) % inRows.length];
    const box = document.querySelector("#sheet canvas").getBoundingClientRect();
    return [box.x + view.x(bars.start[bar] + bars.length[bar] / 2), box.y + y + 12];
}"""
TIME_THE_DROP = """async () => {
    const board = await import("./board.js");
    const frame = () => new Promise(requestAnimationFrame);
    const before = board.plan;
    window.dropped = new Promise((done) => addEventListener("pointerup", async ({ timeStamp }) => {
        while (board.plan === before) await frame();
        await frame();
        done((performance.now() - timeStamp) / 1000);
    }, { once: true }));
}"""
FRAME_RATE = """async ([frames, zooms]) => {
    const [viewport, canvas] = ["#viewport", "#sheet canvas"].map((s) => document.querySelector(s));
    document.querySelector("#zoom-reset").click();
    const began = await new Promise(requestAnimationFrame);
    for (let frame = 0; frame < frames; frame++) {
        const way = frame % 50 < 25 ? 1 : -1;
        const wheel = { ctrlKey: true, deltaY: -30 * way, clientX: 600, cancelable: true };
        if (zooms) canvas.dispatchEvent(new WheelEvent("wheel", wheel));
        else viewport.scrollTop += 4 * way;
        await new Promise(requestAnimationFrame);
    }
    return (1000 * frames) / (performance.now() - began);
}"""


def settle(page):
    expect(page.locator("#cost")).to_be_visible(timeout=600_000)
    expect(page.locator("body[aria-busy=true], #busy:visible")).to_have_count(0, timeout=600_000)
    next_frame(page)


def drop(page, number):
    """Seconds from letting go until the new plan is drawn, and the server's CPU seconds."""
    x, y = page.evaluate(SOME_BAR, number)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + DRAG_PIXELS, y, steps=4)
    expect(page.locator("#order")).to_be_visible(timeout=600_000)
    page.evaluate(TIME_THE_DROP)
    began = time.process_time()
    page.mouse.up()
    seconds = page.evaluate("dropped")
    spent = time.process_time() - began
    settle(page)
    page.keyboard.press("Escape")
    return seconds, spent


def measure(page, folder, jobs, factories, extras, drops):
    write_plant(folder / "plant", plant_tables(jobs, factories, dated=True, **extras))
    source = InputFiles(str(folder / "plant"), ReadOptions(objective="tardiness"))
    plan = distsched.solve(source.read(), engine="threads", time_limit=3, proof=False)
    distsched.write(plan, folder / "plan.parquet")
    with serving(Desk(source, PlanFile(folder / "plan.parquet", None), {})) as address:
        page.goto(address)
        settle(page)
        seconds, spent = zip(*(drop(page, number) for number in range(drops)), strict=True)
        rates = [round(page.evaluate(FRAME_RATE, [FRAMES, zooms])) for zooms in (False, True)]
        page.goto("about:blank")
    name = f"{jobs:,} × {factories}" + ", with components and people" * bool(extras)
    times = (f"{each:.2f} s" for each in (median(seconds), max(seconds), median(spent)))
    return [name, f"{len(plan.schedule.table):,}", *times, *rates]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--drops", type=int, default=20)
    given, rows = parser.parse_args(), []
    warnings.simplefilter("ignore", distsched.DistschedWarning)
    with launched(chromium_path()) as browser:
        page = browser.new_page(viewport=LAPTOP)
        for plant in PLANTS:
            with TemporaryDirectory() as folder:
                os.environ["XDG_STATE_HOME"] = folder
                rows.append(measure(page, Path(folder), *plant, given.drops))
    header = ["Orders × factories", "Operations", "A drop, median", "Slowest", "Server's CPU time"]
    print_table("The board", [*header, "Frames a second, scrolling", "Zooming"], rows)


if __name__ == "__main__":
    main()
