"""A small, complete plant to start from: a sheet for each table, with a line of help."""

from datetime import date, datetime, time, timedelta

from distsched.formats.files.excel.page import Page, Value


def template_pages(today: date) -> list[Page]:
    """The template's sheets. Its plan starts on the next Monday, so it is never out of date."""
    monday = today + timedelta(days=7 - today.weekday())

    def day(number: int, hour: int | None = None) -> date:
        later = monday + timedelta(days=number)
        return later if hour is None else datetime.combine(later, time(hour))

    return [
        _page(
            "operations",
            "A row for each step of a product, in minutes. "
            "Two rows with one step are a choice of machines. A wait holds no machine. "
            "With a batch, the piece time is for so many at once. A step holds the people and "
            'tools that it needs. Where steps have an "after", they follow only those. The next '
            'step may begin on the pieces sent ahead. With pause "no", a step fits into one shift.',
            (
                *("product", "step", "description", "machine", "setup", "piece time", "batch"),
                *("wait", "needs", "after", "send ahead", "pause"),
            ),
            ("Bracket", 10, "Cut to length", "Saw", 10, 1.5, None, None, None, None, 20),
            ("Bracket", 20, "Drill four holes", "Drill", 15, 3, None, None, "Drill jig"),
            ("Bracket", 30, "Paint, then dry", "Booth", 5, 30, 30, 120, None, None, None, "no"),
            ("Shaft", 10, "Cut to length", "Saw", 10, 2),
            ("Shaft", 20, "Turn", "CNC lathe", 30, 4),
            ("Shaft", 20, "Turn", "Manual lathe", 10, 9, None, None, "Turner"),
            ("Shaft", 30, "Paint, then dry", "Booth", 5, 10, 10, 120),
            ("Roller", 10, "Cut the tube", "Saw", 10, 2),
            ("Roller", 20, "Drill the caps", "Drill", 15, 2),
            ("Roller", 30, "Assemble", "Bench", 10, 6, None, None, "2 x Fitter", "10, 20"),
        ),
        _page(
            "orders",
            "A row for each order. It is due at the end of that day. "
            "With weight 2, its lateness counts twice. Its family decides the changeovers. "
            "With a factory, it is made there. With a parent, it is a component of that order.",
            (
                *("job", "product", "quantity", "release", "due", "weight", "family", "factory"),
                *("parent", "parent step"),
            ),
            ("A-101", "Bracket", 60, None, day(0), 2, "black"),
            ("A-102", "Shaft", 40, None, day(0), 1, "white"),
            ("A-103", "Bracket", 120, None, day(1), 1, "white"),
            ("A-104", "Shaft", 80, None, day(3), 1, "black"),
            ("A-105", "Bracket", 90, day(1), day(3), 1, "black"),
            ("A-106", "Shaft", 50, day(1), day(4), 1, "white"),
            ("A-107", "Roller", 10, None, day(4), 1),
        ),
        _page(
            "machines",
            'The count is the number of identical stations, or "unlimited". '
            "The family is what they start set up for. A blank factory means all. "
            "At an efficiency of 50, steps take twice as long. Its needs add to each step's.",
            ("machine", "factory", "count", "family", "efficiency", "needs", "pause"),
            ("Drill", "North", 2, None, 100),
            ("Booth", None, 1, "white", 100),
        ),
        _page(
            "changeovers",
            "The minutes that a station needs between two families. "
            'A blank "from" or "to" means any other family. '
            "With an attribute, such as mould, a row speaks of that column of the operations.",
            ("from", "to", "duration", "machine", "factory", "attribute"),
            ("black", "white", 60, "Booth", None),
            (None, None, 20, "Booth", None),
        ),
        _page(
            "resources",
            "People and tools. The count is the number of alike ones, and the skills are other "
            "names that they answer to. With a blank factory, each factory has so many.",
            ("resource", "factory", "count", "skills"),
            ("Fitter", None, 2),
            ("Foreman", "North", 1, "Turner, Fitter"),
            ("Drill jig", None, 1),
        ),
        _page(
            "components",
            "What one piece of a product is built from, and the step that needs it. "
            "Each order gets a job for each component that has rows in the operations.",
            ("product", "component", "quantity", "step"),
            ("Roller", "Shaft", 1, 30),
            ("Roller", "Bracket", 2, 30),
        ),
        _page(
            "transport",
            "The minutes that a component takes from one factory to another. "
            "Without a row, it is made where its parent is.",
            ("from", "to", "duration"),
            ("North", "South", 480),
            ("South", "North", 480),
        ),
        _page(
            "shifts",
            "Weekly working times, or overtime on a date. "
            "A machine's own rows replace its factory's, and those replace the general ones. "
            "With a resource, a row is that person's, and the count says how many are at work.",
            ("days", "from", "to", "machine", "factory", "resource", "count"),
            ("Mon-Fri", "08:00", "16:00", None, None),
            ("Mon-Fri", "06:00", "22:00", None, "North"),
            ("Mon-Fri", "08:00", "16:00", None, None, "Foreman"),
            (day(5), "08:00", "12:00", None, "South"),
        ),
        _page(
            "closures",
            'Holidays, maintenance and breakdowns. "To" is a time, or the last day. '
            "Without it, that whole day is closed. With a station's number, only that one is. "
            "With a resource, that person or tool is away.",
            ("from", "to", "machine", "factory", "station", "resource"),
            (day(2, 0), None, None, "South", None),
            (day(1, 6), "10:00", "Saw", "North", None),
        ),
        _page(
            "factories",
            "Each order is made in one of these. Shifts and work lists follow the local clock.",
            ("factory", "time zone"),
            ("North", "Europe/Berlin"),
            ("South", "Europe/Rome"),
        ),
        _page(
            "settings",
            "The unit is that of plain numbers. "
            "The objective is makespan, tardiness, late-jobs or flow-time.",
            ("setting", "value"),
            ("start", day(0, 6)),
            ("unit", "minutes"),
            ("objective", "tardiness"),
            ("same step", "choice"),
        ),
    ]


def _page(title: str, help: str, header: tuple[str, ...], *rows: tuple[Value, ...]) -> Page:
    """A sheet. Its rows may leave out the blanks at their ends."""
    whole = [(*row, *[None] * (len(header) - len(row))) for row in rows]
    return Page.of_rows(title, header, whole)._replace(help=help)
