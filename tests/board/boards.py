"""A small plant to work out by hand, and ways to use a board on it.

It starts on Monday 2027-01-04 at 08:00, and works 08:00 to 20:00. A changeover on Weld takes half
an hour. In the saved plan, Axle waits for Bolt, and is 3 hours late:

    Lyon:  Saw    Bolt 08-11, Axle 11-13          Axle is due at 12:00, and may use the idle Laser
           Weld   Axle 13-15, Bolt 15:30-16:30    Bolt is due at 17:00, and only Lyon can make it
    Porto: Saw    Cog 08-12                       Cog is due at 19:00, and only Porto can make it
"""

import csv
import json
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from playwright.sync_api import expect

from benchmarks.browser import next_frame

TABLES = {
    "operations": """job,factory,step,machine,duration
Axle,,10,Saw,2
Axle,,10,Laser,3
Axle,,20,Weld,2
Cog,Porto,10,Saw,4
Bolt,Lyon,10,Saw,3
Bolt,Lyon,20,Weld,1
""",
    "orders": "job,due\nAxle,2027-01-04 12:00\nBolt,2027-01-04 17:00\nCog,2027-01-04 19:00\n",
    "changeovers": "machine,from,to,duration\nWeld,,,0.5\n",
    "shifts": "days,from,to\nMon-Fri,08:00,20:00\n",
    "settings": "setting,value\nstart,2027-01-04 08:00\nunit,hours\nobjective,tardiness\n"
    "same step,choice\n",
}
PLAN = """job,step,factory,machine,start,end,changeover
Axle,10,Lyon,Saw,2027-01-04 11:00,2027-01-04 13:00,0
Axle,20,Lyon,Weld,2027-01-04 13:00,2027-01-04 15:00,0
Bolt,10,Lyon,Saw,2027-01-04 08:00,2027-01-04 11:00,0
Bolt,20,Lyon,Weld,2027-01-04 15:30,2027-01-04 16:30,0.5
Cog,10,Porto,Saw,2027-01-04 08:00,2027-01-04 12:00,0
"""
HOUR, FIRST_HOUR = 3600, 8
AXLE_FIRST = {"job": "Axle", "step": 10, "factory": "Lyon", "machine": "Saw", "start": 0}
"""The move that makes every order on time."""


def write_plant(folder, rename=str):
    (folder / "plant").mkdir()
    for name, text in TABLES.items():
        (folder / "plant" / f"{name}.csv").write_text(rename(text))
    (folder / "plan.csv").write_text(rename(PLAN))


def retype(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def saved_rows(path):
    """A saved plan's rows by job and step, each as its machine, its hours and any pin or status."""
    return {
        (row["job"], int(row["step"])): " ".join(
            [row["machine"], f"{row['start'][11:16]}-{row['end'][11:16]}"]
            + [row[name] for name in ("pin", "status") if row.get(name)]
        )
        for row in csv.DictReader(path.read_text().splitlines())
    }


class Client:
    """Speaks to a board as a tab does, with no browser."""

    def __init__(self, address):
        self.address, self.parts = address, urlsplit(address)

    def _connection(self):
        return closing(HTTPConnection(self.parts.hostname, self.parts.port, timeout=120))

    def request(self, path, body=None, headers=()):
        """The status and the text of the answer. The path follows the token, unless it has a /."""
        path = path if path.startswith("/") else self.parts.path + path
        with self._connection() as connection:
            connection.request("GET" if body is None else "POST", path, body, dict(headers))
            response = connection.getresponse()
            return response.status, response.read().decode(errors="replace")

    def news(self, *names):
        """The latest news under these names, once there is some of each."""
        found = {}
        with self._connection() as connection:
            connection.request("GET", f"{self.parts.path}events")
            response = connection.getresponse()
            while not found.keys() >= set(names):
                event, data, _ = (response.readline().decode().partition(": ")[2] for _ in range(3))
                found[event.strip()] = json.loads(data)
        return [found[name] for name in names]

    def wish(self, act, **fields):
        [plan] = self.news("plan")
        fields = {"act": act, "revision": plan["revision"], **fields}
        return json.loads(self.request("act", json.dumps(fields))[1])


def settle(page):
    """Wait until the board has done all that this tab asked for, and has drawn it."""
    expect(page.locator("body[aria-busy=true], #busy:visible")).to_have_count(0, timeout=120_000)
    next_frame(page)


def says(page, text):
    expect(page.locator("#message")).to_contain_text(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settle(page)


def select(page, *place):
    page.mouse.click(*point(page, *place))
    expect(page.locator("#order")).to_be_visible()


def point(page, factory, station, hour):
    """Where on the screen a station's row meets an hour of the first day."""
    return page.evaluate(
        """async ([factory, station, time]) => {
            const { view, plan, stationOf } = await import("./board.js");
            const row = view.rows.findIndex((row) => row.kind === "machine"
                && plan.factories.name[row.factory] === factory && stationOf(row.lane) === station);
            const { x, y } = document.querySelector("#sheet canvas").getBoundingClientRect();
            return [x + view.x(time), y + view.y(row) + 12];
        }""",
        [factory, station, (hour - FIRST_HOUR) * HOUR],
    )


def grasp(page, source, target):
    """Drag from one point to another, and hold on."""
    page.mouse.move(*point(page, *source))
    page.mouse.down()
    page.mouse.move(*point(page, *target), steps=2)


def drag(page, source, target):
    grasp(page, source, target)
    page.mouse.up()
    settle(page)


def drag_axle_first(page):
    drag(page, ("Lyon", "Saw", 12), ("Lyon", "Saw", 9))


def expect_bars(page, job, *spans):
    """Wait until the chart has a job's operations on these stations, at these hours."""
    page.evaluate(
        """async ([name, wanted]) => {
            const board = await import("./board.js");
            const hour = (time) => 8 + time / 3600;
            const shown = ({ bars, jobs, stationOf } = board) => bars.start.flatMap((start, bar) =>
                jobs.name[bars.job[bar]] !== name ? [] :
                `${stationOf(bars.lane[bar])} ${hour(start)}-${hour(bars.end[bar])}`
            ).join();
            for (let tries = 1000; shown() !== wanted; tries--) {
                if (!tries) throw Error(`${name} is at ${shown()}, not ${wanted}`);
                await new Promise((done) => setTimeout(done, 20));
            }
        }""",
        [job, ",".join(spans)],
    )


def write_assembly(folder):
    """In place of the plant: Gearbox is 4 hours late, since its Shaft waits for Anna.

    Lyon:  Press  Cap 08-12 with Anna        Porto could make them all, and has an Anna too.
           Lathe  Shaft 12-17 with Anna
           Bench  Gearbox 17-20
    """
    (folder / "plant" / "changeovers.csv").unlink()
    (folder / "plant" / "factories.csv").write_text("factory\nLyon\nPorto\n")
    (folder / "plant" / "resources.csv").write_text("resource\nAnna\n")
    (folder / "plant" / "orders.csv").write_text(
        "job,due,parent\nGearbox,2027-01-04 16:00,\nShaft,,Gearbox\nCap,,\n"
    )
    (folder / "plant" / "operations.csv").write_text(
        "job,step,machine,duration,needs\nGearbox,10,Bench,3,\nShaft,10,Lathe,5,Anna\n"
        "Cap,10,Press,4,Anna\n"
    )
    (folder / "plan.csv").write_text(
        "job,step,factory,machine,start,end,resources\n"
        "Gearbox,10,Lyon,Bench,2027-01-04 17:00,2027-01-04 20:00,\n"
        "Shaft,10,Lyon,Lathe,2027-01-04 12:00,2027-01-04 17:00,Anna\n"
        "Cap,10,Lyon,Press,2027-01-04 08:00,2027-01-04 12:00,Anna\n"
    )
