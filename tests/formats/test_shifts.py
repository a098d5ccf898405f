"""Shift calendars and closures as planners and ERP systems write them."""

import random
from datetime import date, datetime, time, timedelta

import pytest

from benchmarks.plant_generator import generate_plant
from distsched.formats import read
from distsched.model.errors import InputError
from distsched.model.time.calendars import Rosters
from tests.formats.test_fuzz import PIECES, ROUNDS

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

MONDAY = datetime(2027, 5, 3)
DAYS = "Mon Tue Wed Thu Fri Sat Sun mon tue wed thu fri sat sun".split()  # noqa: SIM905
"""Those of the first week, and in lower case those of the second."""
JOBS = "job,machine,duration (h)\nA,Lathe,1\nA,Saw,1"


@pytest.fixture
def plant(file):
    """Read a plant with these tables, in which "|" ends a row."""

    def with_tables(shifts="", closures="", **options):
        texts = {"shifts": shifts, "closures": closures}
        tables = {n: file(t.replace("|", "\n"), f"{n}.csv") for n, t in texts.items() if t}
        return read(file(JOBS), tables=tables, start=MONDAY, **options)

    return with_tables


def worked(instance, days=7):
    """When the lathe works, as in "Mon 6-14, Tue 22-30"."""
    rosters = Rosters(instance.plant, instance.clock)
    windows = rosters.windows(rosters.of("1", "Lathe"), days * 86_400)
    hours = zip(windows.begin / 3600, (windows.end - windows.begin) / 3600, strict=True)
    return ", ".join(f"{DAYS[int(at // 24)]} {at % 24:g}-{at % 24 + long:g}" for at, long in hours)


CALENDARS = {
    "a grid with several ranges and days off": (
        'Machine,Mon,Tue,Wed,Thu,Fri,Sat|Lathe,"7-12, 13-16",off,-,closed,22:00-06:00,',
        "Mon 7-12, Mon 13-16, Fri 22-30",
    ),
    "a German grid": (
        "Schicht;Mo;Di;Do|Früh;6-14;frei;6-14|Spät;14-22;14-22;frei",
        "Mon 6-22, Tue 14-22, Thu 6-14",
    ),
    "a French grid": ("lu;ma;di|8h-12h;fermé;8h-9h30", "Mon 8-12, Sun 8-9.5"),
    "a grid of ranges of days": (
        "Mon-Tue,Wed,Weekend|6-14,6-12,off",
        "Mon 6-14, Tue 6-14, Wed 6-12",
    ),
    "a grid of initials": ("from,to,S,M,T,W,T,F,S|6,14,x,,,,✓,,", "Thu 6-14, Sun 6-14"),
    "two columns for each day": (
        "Mo von,Mo bis,Di von,Di bis,Beginn Mi-Do,Ende Mi-Do,Fr von,Fr bis|6,14.5,frei,,22,6,,",
        "Mon 6-14.5, Wed 22-30, Thu 22-30",
    ),
    "ticks beside hours": ("hours,Mon,Tue,Wed|6-14,1,0,8-9", "Mon 6-14, Wed 8-9"),
    "overtime beside a grid": (
        "date,hours,Mon,Sat,Sun|,,6-14,,|2027-05-08,7-12,,,|2027-05-09,,,,8-9",
        "Mon 6-14, Sat 7-12, Sun 8-9",
    ),
    "a weekday beside its date": ("day,date,from,to|Saturday,2027-05-15,6,9|Mon,,6,7", "Mon 6-7"),
    "a range of dates": ("days,from,to|3.5.2027 - 4.5.2027,6,9", "Mon 6-9, Tue 6-9"),
    "hours that only sum up the row": ("days,from,to,hours|Mon,6,14,8", "Mon 6-14"),
    "cells that have lost their format": ("days,from,to|46510,0.25,0.5", "Mon 6-12"),
    "a day off": ("days,hours|Mon,6-14|Tue,off", "Mon 6-14"),
    "a date off": ("days,from,to,machine|Mon-Tue,6,14,Lathe|2027-05-03,closed,,", "Tue 6-14"),
    "the last second": ("days,from,to|Mon-Tue,00:00:00,23:59:59", "Mon 0-48"),
    "Odoo": (
        "dayofweek,day_period,hour_from,hour_to,date_from|Monday,morning,8.25,12.5,"
        "|Monday,lunch,12.5,13.0,|Monday,afternoon,13.0,23.99,|Tuesday,morning,8.0,9.0,2027-05-05",
        "Mon 8.25-12.5, Mon 13-24",
    ),
    "Business Central": (
        "Shop Calendar Code,Day,Starting Time,Ending Time|1,Monday,8:00:00 AM,4:00:00 PM",
        "Mon 8-16",
    ),
    "frePPLe, whose lower priority wins and whose end is not included": (
        "value,priority,startdate,enddate,starttime,endtime,monday,tuesday,wednesday"
        "|1,10,,,08:00,17:00,True,True,True|0,1,,,12:00,13:00,True,False,False"
        "|0,99,,,00:00,23:59:59,True,True,True"
        "|0,1,2027-05-04 00:00:00,2027-05-05 00:00:00,00:00,23:59:59,True,True,True",
        "Mon 8-12, Mon 13-17, Wed 8-17",
    ),
    "a break within a shift": (
        "days,from,to,type|Mon-Tue,6,14,|Tue-Wed,9,10,Pause",
        "Mon 6-14, Tue 6-9, Tue 10-14",
    ),
    "a break after midnight": ("days,from,to,type|Mon,22,6,|Tue,2,3,break", "Mon 22-26, Tue 3-6"),
    "one break for all machines": (
        "machine,days,from,to,type|Lathe,Mon,6,14,|,Mon,9,10,lunch",
        "Mon 6-9, Mon 10-14",
    ),
    "breaks in a cell": (
        'days,from,to,breaks|Mon,22,6,"23-23:30, 2-3"',
        "Mon 22-23, Mon 23.5-26, Tue 3-6",
    ),
    "a day by the 12-hour clock": (
        'Mon,Tue,Wed|"8-12, 1-5","8:00-12:00 / 12:30-4:30","6-2, 2-10"',
        "Mon 8-12, Mon 13-17, Tue 8-12, Tue 12.5-16.5, Wed 6-22",
    ),
    "a lunch by the 12-hour clock": (
        "days,from,to,lunch,lunch from,lunch to|Mon,8,17,12-1,,|Tue,8 AM,5 PM,,12:30,01:00",
        "Mon 8-12, Mon 13-17, Tue 8-12.5, Tue 13-17",
    ),
    "breaks out of order": (
        'days,from,to,breaks|Mon,6,22,"12-12:30, 9-9:30"',
        "Mon 6-9, Mon 9.5-12, Mon 12.5-22",
    ),
    "breaks by their names": (
        "days,from,to,name|Mon,6,14,Before lunch|Mon,7,8,Coffee break|Mon,9,10,Frühstückspause"
        "|Mon,11,12,Break 2",
        "Mon 6-7, Mon 8-9, Mon 10-11, Mon 12-14",
    ),
    "one of two shifts off": ("shift,days,hours|Early,Fri,6-14|Late,Fri,off", "Fri 6-14"),
    "a break's own columns": (
        "days,from,to,break start,break end,break|Mon,6,14,9:00,9:30,"
        "|Tue,6,14,12:00,,0:15|Wed,6,7,,,no",
        "Mon 6-9, Mon 9.5-14, Tue 6-12, Tue 12.25-14, Wed 6-7",
    ),
    "a machine's own season": (
        "machine,days,from,to,gültig ab,gültig bis|,Mon-Wed,6,14,,|Lathe,Mon-Wed,8,9,4.5.27,4.5.27",
        "Mon 6-14, Tue 8-9, Wed 6-14",
    ),
    "seasons with one end": (
        "days,from,to,valid from,valid to|Mon-Wed,6,7,,2027-05-04"
        "|Mon-Wed,8,9,2027-05-05,9999-12-31",
        "Mon 6-7, Tue 6-7, Wed 8-9",
    ),
}


@pytest.mark.parametrize("name", CALENDARS)
def test_a_calendar_is_read_as_it_is_meant(name, plant):
    shifts, hours = CALENDARS[name]
    instance = plant(shifts)
    assert worked(instance) == hours
    assert [note for note in instance.notes if "not used" not in note] == []


@pytest.mark.parametrize(
    ("shifts", "hours", "note"),
    [
        ("days,from,to,Pause|Mon,6,14,0.5", "Mon 6-9.75, Mon 10.25-14", "30 minutes is taken in"),
        ("days,from,to,break (h)|Mon,0,20,6", "Mon 0-7, Mon 13-20", "360 minutes"),
        ("days,from,to,break|Mon,6,14,ask Bo", "Mon 6-14", 'column "break" is left out'),
        ("days,from,to,break|Mon,6,14,12:00", "Mon 6-14", "neither a length within the shift"),
        ("days,from,to,valid to|Mon,6,14,soon", "Mon 6-14", 'column "valid to" is left out'),
        ("days,from,to,active|Mon,6,14,x|Tue,6,14,", "Mon 6-14", "row 3: left out, being switched"),
        ("days,from,to,archived|Mon,6,14,|Tue,6,14,yes", "Mon 6-14", "row 3: left out"),
        ("machine,days,from,to,enabled|Lathe,Mon,6,14,0|Saw,Mon,6,7,1", "", "row 2: left out"),
        ("machine,days,from,to,enabled|Lathe,Sat,6,14,0|,Mon,6,7,1", "Mon 6-7", "row 2: left out"),
        ("days,from,to|Mon,6,14|Sun,,", "Mon 6-14", "row 3: it has no times, so it is a day off"),
        ("machine,days,hours|,Mon-Sat,6-9|Lathe,Sat,6-12", "Sat 6-12", '"Lathe" follows only'),
        ("machine,days,hours|,Mon,6-14|Lathe,Mon,14-22", "Mon 14-22", "and not row 2"),
        ("machine,days,hours|,Mon,6-14|Lathe,Sun,off", "", "which work on no day"),
        ("machine,days,hours,type|,Mon,6-14,|Lathe,Mon,9-10,break", "Mon 6-14", "no shifts of its"),
        ("days,hours|Mon,6-14|2027-05-03,6-10", "Mon 6-14", "row 3: its hours lie within"),
        ("calendar,days,hours|A,Mon,6-14|B,Mon,8-16", "Mon 6-16", '"A", "B" are added up'),
        ("days,from,to|Mon,08:00,5:00", "Mon 8-29", "after 21 hours"),
        ("days,from,to|Mon,08:00,05:00", "Mon 8-29", "after 21 hours"),
        ("machine,Mon,Tue,hours|Lathe,6-14,,8|Total,8,0,8", "Mon 6-14", "left out, being a total"),
        ("days,date,hours|Mon-Tue,2027-05-03,6-7", "Mon 6-7, Tue 6-7", 'column "date" is left out'),
        ("shift,days,hours|Holiday,2027-05-06,6-9", "Thu 6-9", "are read as working time"),
        ("days,from,to|Mon,12:30,4:30", "Mon 12.5-28.5", "after 16 hours"),
        ("days,from,to|Mon,8,12|Mon,1,5", "Mon 1-5, Mon 8-12", '"1 to 5" begins in the night'),
        ("days,from,to,lunch|Mon,8,17,1-1:30", "Mon 8-17", "lies outside the row's hours"),
        ("days,from,to,lunch|Mon,6,22,11:30", "Mon 6-22", 'column "lunch" is left out'),
        ("days,hours|weekend,6-9|Sun,closed", "Sat 6-9, Sun 6-9", "row 3: this day off changes no"),
        ("days,hours,type|Mon,6-9,|Mon,7-8,Non-working", "Mon 6-9", "are read as working time"),
        ("Mon,Tue|9-5,", "Mon 9-29", "after 20 hours"),
    ],
)
def test_what_is_guessed_left_out_or_seldom_meant_is_said(shifts, hours, note, plant):
    instance = plant(shifts)
    assert worked(instance) == hours
    assert note in "\n".join(instance.notes)


@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ("Mon,Tue|8,8", 'row 2: "8" under "Mon" does not say from when to when'),
        ("Mon start,Mon end,Tue start,Tue end|6,,6,14", "row 2: monday to is blank"),
        ("Mon,Tue|x,", '"x" under "Mon"'),
        ("days,hours|Mon,8", '"8" under "hours"'),
        ("date,Mon,Tue|2027-05-03,6-14,6-14", "names its days, but has hours under others"),
        ("days,from,to|Mon,6,12.3", 'to "12.3" is not a time of day'),
        ("days,from,to|,6,14", "the days are blank"),
        ("days,from,to|2027-05-09 - 2027-05-03,6,14", "runs backwards"),
    ],
)
def test_hours_that_are_not_clear_are_refused(shifts, message, plant):
    with pytest.raises(InputError, match=message):
        plant(shifts)


def test_an_optional_column_can_be_turned_off_and_is_an_error_once_named(plant):
    shifts = "days,from,to,break|Mon,6,14,30"
    assert worked(plant(shifts, columns={"shifts.break": "none"})) == "Mon 6-14"
    with pytest.raises(InputError, match='row 2: break "late"'):
        plant(shifts.replace("30", "late"), columns={"shifts.break": "break"})


def test_a_night_shift_may_end_in_a_formulas_cell(workbook):
    def as_time(sheet):
        sheet["C2"].number_format = "h:mm"

    shifts = [["days", "from", "to"], ["Mon", time(22), 1.25]]
    path = workbook(
        {"jobs": [row.split(",") for row in JOBS.split("\n")], "shifts": shifts}, as_time
    )
    assert worked(read(path, start=MONDAY)) == "Mon 22-30"


def test_our_generators_night_shift_sets_off_no_warning():
    assert generate_plant(30, 6, dated=True).notes == ()


def test_break_rows_take_out_exactly_their_hours(plant):
    """Against marking the hours of two weeks one by one."""
    rng = random.Random(1)
    for _ in range(60):
        rows, hours = ["days,from,to,valid from,valid to,type"], set()
        for kind in ("", "", "break", "break"):
            first, last = sorted(MONDAY.date() + timedelta(rng.randrange(14)) for _ in range(2))
            days, begin, length = rng.sample(range(7), 4), rng.randrange(24), rng.randrange(1, 20)
            dates = [
                n for n in range(14) if first <= date(2027, 5, 3 + n) <= last and n % 7 in days
            ]
            cell = " ".join(DAYS[day] for day in days)
            if rng.random() < 0.3:
                cell, dates = first, [first.day - 3]
            own = {24 * day + begin + hour for day in dates for hour in range(length)}
            hours = hours - own if kind else hours | own
            rows.append(f"{cell},{begin},{(begin + length) % 24},{first},{last},{kind}")
        instance = plant("|".join(rows))
        rosters = Rosters(instance.plant, instance.clock)
        windows = zip(*rosters.windows(rosters.of("1", "Saw"), 16 * 86_400), strict=True)
        assert {hour for a, b in windows for hour in range(a // 3600, b // 3600)} == hours


@pytest.mark.parametrize(
    ("closures", "hours"),
    [
        ("from|2027-05-03 09:00-14:00", "Mon 0-9, Mon 14-72"),
        ("from|2027-05-03 06:00-10:00", "Mon 0-6, Mon 10-72"),
        ("from|3 May 2027 22-6", "Mon 0-22, Tue 6-48"),
        ("from|3.5.2027 bis 4.5.2027", "Wed 0-24"),
        ("from|2027-05-03 09:00 - 2027-05-04 14:00", "Mon 0-9, Tue 14-48"),
        ("from,to|2027-05-03 04:00-05:00,2027-05-04", "Mon 0-9, Wed 0-24"),
        ("from,to|2027-05-03 22:00,06:00", "Mon 0-22, Tue 6-48"),
        ("from,to|2027-05-03 00:00:00,2027-05-03 23:59:59", "Tue 0-48"),
        ("from,to|46510.25,46511", "Mon 0-6, Wed 0-24"),
        ('date,hours|2027-05-03,"6-7, 9-10"', "Mon 0-6, Mon 7-9, Mon 10-72"),
        ("Date,Starting Time,Ending Time|2027-05-03,9,14|2027-05-05,,", "Mon 0-9, Mon 14-48"),
        ("start date,start time,end date,end time|3.5.27,9:00,4.5.27,14:00", "Mon 0-9, Tue 14-48"),
        ("start date,end date|2027-05-03,2027-05-04", "Wed 0-24"),
        ("Holiday Date,Weekly Off|2027-05-04,1", "Mon 0-24, Wed 0-24"),
    ],
)
def test_a_closure_is_read_however_it_is_spread_over_cells(closures, hours, plant):
    assert worked(plant(closures=closures), days=3) == hours


def test_a_closure_from_nine_to_five_is_not_taken_for_a_night(plant):
    with pytest.raises(InputError, match='to "05:00" is not after from'):
        plant(closures="from,to|2027-05-03 09:00,5:00")


@pytest.mark.parametrize(
    ("closures", "note"),
    [
        ("from,machine|2027-05-08,", "takes away overtime on 2027-05-08"),
        ("from,machine|2027-05-08,Saw", ""),
        ("from,to|2027-05-08 12:00,14:00", ""),
        ("from,machine|2027-05-04,", "cuts a night shift"),
        ("from,machine|2027-05-03,Saw", "cuts a night shift"),
        ("from,machine|2027-05-03,Lathe", ""),
        ("from,machine|2027-05-05,", ""),
    ],
)
def test_a_closure_that_takes_overtime_or_half_a_night_says_so(closures, note, plant):
    shifts = "days,hours,machine|Mon,22-6,Saw|Mon-Fri,6-14,Lathe|2027-05-08,6-12,Lathe"
    notes = "".join(plant(shifts, closures).notes)
    assert note in notes if note else not notes


def test_a_calendar_with_a_damaged_cell_is_read_or_refused(plant):
    rng, outcomes = random.Random(8), set()
    closures = "date,from,to,hours|2027-05-03,9,14,|,2027-05-04 9-14,,|2027-05-05,,,6-7"
    for _ in range(ROUNDS):
        tables = [rng.choice(list(CALENDARS.values()))[0], closures]
        cells = tables[at := rng.randrange(2)].split(",")
        cells[rng.randrange(len(cells))] = rng.choice(PIECES).decode(errors="replace")
        tables[at] = ",".join(cells)
        try:
            worked(plant(*tables))
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("due", ("46510", "46511.5"), [24, 36]),
        ("due", ("2027-05-03", "46511"), [24, 48]),
        ("due", ("46510", "0"), [24, None]),
        ("due", ("2027-05-03", "0"), [24, None]),
        ("due", ("46510", "5"), [46510, 5]),
        ("due", ("0", "0"), [0, 0]),
        ("due (h)", ("46510", "46511"), [46510, 46511]),
    ],
)
def test_day_numbers_near_the_start_are_dates_unless_the_header_has_a_unit(
    header, cells, hours, file
):
    text = "job,machine,duration,{}\nA,M,1,{}\nB,M,1,{}".format(header, *cells)
    instance = read(file(text), start=MONDAY, unit="hours")
    assert [instance.order(job).due for job in "AB"] == [h and h * 3600 for h in hours]


@pytest.mark.parametrize("release", ["9999-12-31", "31.12.2999"])
def test_a_release_that_never_comes_is_refused_with_its_row(release, file, refusal):
    path = file(f"job,machine,duration (h),release\nB,Saw,1,\nA,Saw,1,{release}")
    assert f'row 3: job "A" has release "{release}"' in refusal(path, start=MONDAY)


@pytest.mark.parametrize("closures", ["date,hours|2027-05-04,9-2", "from|2027-05-04 9:00-2:00"])
def test_closed_hours_in_one_cell_are_not_taken_for_a_night_either(closures, plant):
    with pytest.raises(InputError, match='to "02:00" is not after from'):
        plant(closures=closures)


@pytest.mark.parametrize(("stray", "days"), [("45780", -729), ("73050", 26_541)])
def test_a_day_number_far_from_the_start_is_a_date_like_the_others(stray, days, file):
    text = f"job,machine,duration,due\nA,M,1,46510\nB,M,1,46511\nC,M,1,{stray}"
    instance = read(file(text), start=MONDAY, unit="hours")
    assert [instance.order(job).due for job in "ABC"] == [n * 86_400 for n in (1, 2, days)]


@pytest.mark.parametrize("cells", [("46510", "5"), ("46 510", "46 511")])
def test_day_numbers_that_are_read_as_times_get_a_warning(cells, file):
    text = "job,machine,duration,due\nA,M,1,{}\nB,M,1,{}".format(*cells)
    (note,) = read(file(text), start=MONDAY, unit="hours").notes
    assert "is a spreadsheet's date, format the column as dates" in note
