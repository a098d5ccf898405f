from datetime import UTC, date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pyarrow as pa
import pytest

from distsched.formats.tables.dates import (
    CellError,
    is_date,
    read_date,
    read_dates,
    shown_order,
)
from distsched.formats.tables.day_times import stretches_in, time_of_day, times_of_day
from distsched.formats.tables.spec import Spec
from distsched.formats.tables.tabulating import read_table
from distsched.formats.tables.weekdays import weekdays
from distsched.formats.tables.zones import read_zone
from distsched.model.errors import DistschedWarning, InputError


@pytest.mark.parametrize(
    "text",
    [
        *("2027-01-14", "2027/1/14", "2027. 1. 14.", "2027年1月14日", "20270114", "14.01.27"),
        *("14.1.2027", "14/01/2027", "1/14/27", "14-01-2027", "14-Jan-27", "Jan 14th, 2027"),
        *("Thursday, January 14, 2027", "Do, 14. Jänner 2027", "14 de enero de 2027"),
        *("czw. 2027-01-14", "jeudi 14 janv. 2027", "14 января 2027 г.", "２０２７/０１/１４"),
    ],
)
def test_national_forms_of_a_date_are_read(text):
    assert read_date(text) == (datetime(2027, 1, 14), False)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2027-01-14T18:30", datetime(2027, 1, 14, 18, 30)),
        ("2027-01-14 8:30", datetime(2027, 1, 14, 8, 30)),
        ("2027-1-14T08:30", datetime(2027, 1, 14, 8, 30)),
        ("2027-01-14 24:00", datetime(2027, 1, 15)),
        ("1/14/2027 6:30:05\u202fPM", datetime(2027, 1, 14, 18, 30, 5)),
        ("1/14/2027 12 am", datetime(2027, 1, 14)),
        ("14.01.2027, 18:30 Uhr", datetime(2027, 1, 14, 18, 30)),
        ("14/01/2027 à 18h30", datetime(2027, 1, 14, 18, 30)),
        ("2027-01-14T18:30:00Z", datetime(2027, 1, 14, 18, 30, tzinfo=UTC)),
        ("2027-01-14 18:30 UTC", datetime(2027, 1, 14, 18, 30, tzinfo=UTC)),
        ("14.01.2027 18:30 -05:30", datetime(2027, 1, 15, tzinfo=UTC)),
    ],
)
def test_a_date_may_have_a_time_and_an_offset(text, moment):
    assert read_date(text) == (moment, True)


@pytest.mark.parametrize(
    "text",
    [
        "soon",
        "2027-02-30",
        "27-01-04",
        "14.01.",
        "1.5",
        "1:30",
        "1h 30m",
        "4.1.2027 25:00",
        "2027-05-03 09:00-14:00",
        "3.5.2027 9:00-14:00",
    ],
)
def test_other_text_is_no_date(text):
    assert not is_date(text)
    with pytest.raises(CellError, match="such as 2027-01-04"):
        read_date(text)


def test_day_and_month_that_can_be_swapped_need_an_order():
    with pytest.raises(CellError, match=r"3 April or 4 March.*--dates dmy"):
        read_date("03/04/2027")
    assert read_date("03/04/2027", "mdy")[0] == datetime(2027, 3, 4)
    assert read_date("03.04.2027")[0] == datetime(2027, 4, 3)
    with pytest.raises(CellError, match="month first"):
        read_date("13/04/2027", "mdy")


@pytest.mark.parametrize(
    ("cells", "order"),
    [
        (["03/04/2027", "13/04/2027"], "dmy"),
        (["03/04/2027", "04/13/2027", 7], "mdy"),
        (["03/04/2027", "2027-04-13"], None),
        (["13/04/2027", "04/13/2027"], None),
        (["03.04.2027", "04/13/2027"], None),
    ],
)
def test_other_dates_tell_the_order_only_if_they_agree(cells, order):
    assert shown_order(cells) == order


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["2027-01-04", "2027-01-04 00:00"], [5, 4]),
        ([date(2027, 1, 4), date(2027, 1, 6)], [5, 7]),
        ([datetime(2027, 1, 4), datetime(2027, 1, 6)], [5, 7]),
    ],
)
def test_only_a_date_alone_means_the_end_of_its_day(cells, days):
    table = read_table(pa.table({"to": cells}), Spec("closures", required=("to",)))
    assert [moment.day for moment in read_dates(table, "to", end_of_day=True)] == days


def test_a_typed_midnight_among_other_times_is_the_days_start_with_a_warning():
    cells = [datetime(2027, 1, 4), datetime(2027, 1, 6, 12)]
    table = read_table(pa.table({"to": cells}), Spec("closures", required=("to",)))
    with pytest.warns(DistschedWarning, match='row 1: to "2027-01-04" is read as that day.s start'):
        assert read_dates(table, "to", end_of_day=True) == cells


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        *[
            (cell, 6.5)
            for cell in ("6:30", "06:30:00", "6h30", "6.30", "0630", "6:30 a.m.", 6.5, "6,5")
        ],
        *[(cell, 14) for cell in (14, "14", "2 PM", "14 Uhr", "14h", "14.00 Uhr")],
        *[(cell, 8 + 1 / 3) for cell in (8.333333333333334, "1899-12-30 08:20:00")],
        ("24:00", 24),
        *[(cell, None) for cell in ("6.50", 12.3, 0.25, 0.5, "25:00", "13 pm", "")],
    ],
)
def test_times_of_day(cell, hours):
    assert time_of_day(cell) == (hours and round(hours * 3600))


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ([8.25, 12.5, "12.30", 0.5], [8.25, 12.5, 12.5, 0.5]),
        ([8.25, 12], [None, 12]),
        ([12.3, 12.5], [None, 12.5]),
        ([0.25, 0.583333333, 1.25, "22:00"], [6, 14, 6, 22]),
        (["22:00", "30:00", "24:00", "50:00"], [22, 6, 24, None]),
    ],
)
def test_a_tables_other_times_tell_what_a_number_is(cells, hours):
    assert times_of_day(cells) == {c: h and h * 3600 for c, h in zip(cells, hours, strict=True)}


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *[
            (text, [(6, 14.5)])
            for text in ("06:00-14:30", "6 – 14.30 Uhr", "de 6h à 14h30", "с 6:00 до 14:30")
        ],
        *[(text, [(6, 14.5)]) for text in ("0600-1430", "6 a.m. to 2:30 p.m.", "de 6 a 14:30")],
        *[
            (text, [(7, 12), (13, 16)])
            for text in ("7-12,13-16", "7h-12h 13h-16h", "7-12 und 13-16", "7-12\n1-4 pm")
        ],
        ("22-2; 2:30-6", [(22, 26), (26.5, 30)]),
        ("22-6 / 6-14", [(22, 30), (6, 14)]),
        *[(text, [(0, 24)]) for text in ("24h", "0:00-23:59:59", "ganztägig")],
        *[(text, []) for text in ("", "8", "6-", "6-14-22", "6-14 or so", "6-25", "early")],
    ],
)
def test_hours_in_one_cell(text, hours):
    assert [(begin / 3600, end / 3600) for begin, end in stretches_in(text)] == hours


@pytest.mark.parametrize(
    "cell",
    ["00.01.1900", "1/0/1900 0:00", "00.00.0000", "00000000", "1753-01-01 00:00:00.000", "-"],
)
def test_what_systems_write_for_no_date_is_a_blank_only_where_one_may_stand(cell):
    table = read_table(pa.table({"to": [cell]}), Spec("closures", required=("to",)))
    with pytest.warns(DistschedWarning, match="row 1: .* is read as no date"):
        assert read_dates(table, "to", optional=True) == [None]
    read_dates(table, "to")
    with pytest.raises(InputError, match="is not a date"):
        table.problems.check()


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *[
            (text, "01234")
            for text in ("Mon-Fri", "Monday to Friday", "M-F", "weekdays", "Mo.–Fr.")
        ],
        *[(text, "01234") for text in ("du lundi au vendredi", "lunes a viernes", "L-V", "Пн-Пт")],
        ("Mo, Mi und Fr", "024"),
        ("Mon-Wed; Sat", "0125"),
        ("Fri-Mon", "0456"),
        ("täglich", "0123456"),
    ],
)
def test_weekdays_in_five_languages(text, days):
    assert weekdays([text]) == {text: frozenset(map(int, days))}


def test_the_other_rows_tell_the_language_of_a_day():
    assert weekdays(["Di", "Mo-Fr"])["Di"] == {1}
    assert weekdays(["Di", "lu-ve"])["Di"] == {6}
    assert weekdays(["Di", "1-5", "Mon-", "Mon-Fry"]) == {}


def test_zones_are_named_or_fixed():
    assert read_zone("america/new york") == ZoneInfo("America/New_York")
    assert read_zone("UTC+5:30") == timezone(timedelta(hours=5.5))
    with pytest.raises(CellError, match="Europe/Vienna"):
        read_zone("Viena")
    with pytest.warns(DistschedWarning, match="America/New_York"):
        read_zone("EST")
