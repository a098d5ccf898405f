"""The tables of machines, changeovers, shifts, closures, factories and settings."""

import random
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest

from distsched.formats.plant.names import Names
from distsched.formats.plant.rules.changeovers import CHANGEOVERS, read_changeovers
from distsched.formats.plant.rules.closures import CLOSURES, read_closures
from distsched.formats.plant.rules.factories import FACTORIES, read_factories
from distsched.formats.plant.rules.machines import MACHINES, read_machines
from distsched.formats.plant.rules.settings import SETTINGS, PlanSettings, read_settings
from distsched.formats.plant.rules.shifts import SHIFTS, read_shifts
from distsched.formats.tables.tabulating import read_table
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.rules import UNLIMITED, Changeover, Closure, Machine, Shift
from tests.formats.test_fuzz import ROUNDS, mutated

NAMES = Names(["Graz", "Peoria"], ["Drill", "Dry", "Booth"], ["black", "white"])
HOUR = 3600
READERS = {
    MACHINES.name: (MACHINES, lambda table: read_machines(table, NAMES)),
    CHANGEOVERS.name: (CHANGEOVERS, lambda table: read_changeovers(table, NAMES)),
    SHIFTS.name: (SHIFTS, lambda table: read_shifts(table, NAMES)),
    CLOSURES.name: (CLOSURES, lambda table: read_closures(table, NAMES)),
    FACTORIES.name: (FACTORIES, read_factories),
    SETTINGS.name: (SETTINGS, lambda table: read_settings(table, {})),
}


@pytest.fixture
def rules(file):
    def read(name, text):
        spec, reader = READERS[name]
        return reader(read_table(file(text, f"{name}.csv"), spec))

    return read


def minutes(length):
    return length.to("minutes")


def test_machines_have_stations_and_reliability(rules):
    rows = rules(
        "machines",
        "Maschine;Werk;Anzahl;family;spread;MTBF (h);mttr\n"
        "drill;Graz;2,000;;12,5 %;1,5;20 min\nDry;;unbegrenzt;;;;\nBooth;alle;;Black;;;\n",
    )
    assert [row.rule(minutes) for row in rows] == [
        Machine("Drill", "Graz", 2, None, 12.5, 90, 20),
        Machine("Dry", None, UNLIMITED),
        Machine("Booth", family="black"),
    ]


def test_a_blank_or_a_star_in_a_changeover_is_any_other_family(rules):
    rows = rules("changeovers", "from,to,duration,machine\nblack,white,1h,Booth\n,*,0,\n")
    assert [row.rule(minutes) for row in rows] == [
        Changeover("black", "white", 60, "Booth"),
        Changeover(None, None, 0),
    ]


def test_a_name_that_matches_nothing_is_given_the_nearest(rules):
    with pytest.warns(DistschedWarning, match=r'row 2: "Dril" matches no machine.*is "Drill"'):
        rules("machines", "machine,count\nDril,2\n")


def test_a_shift_that_does_not_end_after_it_begins_ends_the_next_day(rules):
    text = (
        "days,from,to,factory\nSat-Sun,22:00,06:00,Graz\n2027-01-09,0:00,24:00,\nSun,14:00,14:00,\n"
    )
    assert rules("shifts", text) == [
        Shift(frozenset({5, 6}), 22 * HOUR, 30 * HOUR, None, "Graz"),
        Shift(date(2027, 1, 9), 0, 24 * HOUR),
        Shift(frozenset({6}), 14 * HOUR, 38 * HOUR),
    ]


def test_shifts_are_read_from_date_and_time_cells(workbook):
    path = workbook([["days", "from", "to"], [date(2027, 1, 9), time(6), time(12, 30)]])
    assert read_shifts(read_table(path, SHIFTS), NAMES) == [
        Shift(date(2027, 1, 9), 6 * HOUR, 12.5 * HOUR)
    ]


def test_a_closure_takes_whole_days_unless_it_gives_times(rules):
    text = "from,to\n2027-01-06,\n2027-01-11,2027-01-12\n2027-01-13 08:00,12:00\n"
    assert rules("closures", text) == [
        Closure(datetime(2027, 1, 6), datetime(2027, 1, 7)),
        Closure(datetime(2027, 1, 11), datetime(2027, 1, 13)),
        Closure(datetime(2027, 1, 13, 8), datetime(2027, 1, 13, 12)),
    ]


def test_the_plans_zone_is_by_default_the_first_factorys(rules):
    with pytest.warns(DistschedWarning, match='no time zone for "Lyon"'):
        zones = rules("factories", "factory,time zone\nLyon,\nPeoria,America/Chicago\n")
    clock = PlanSettings(start=datetime(2027, 1, 4)).clock(zones)
    assert list(zones) == ["Lyon", "Peoria"]
    assert clock.zone_of("Lyon") == ZoneInfo("America/Chicago")


def test_options_win_over_settings_and_other_tables_tell_the_order_of_dates(file):
    text = "setting,value\nStart,03/04/2027\nunit,h\nobjective,Late jobs\nsame step,\n"
    closures = read_table(file("from\n12/25/2027\n"), CLOSURES)
    settings = read_settings(read_table(file(text), SETTINGS), {"unit": "min"}, [closures])
    assert settings == (datetime(2027, 3, 4), None, "minutes", "late-jobs", None, None, "mdy")


def test_a_bad_option_is_named_as_an_option():
    with pytest.raises(InputError, match=r'--same-step "both" is not known. Give choice or in-'):
        read_settings(None, {"same_step": "both"})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("machines", "machine,count\nDrill,0", 'row 2: count "0" .* give it a closure'),
        ("machines", "machine,count\nDrill,1001", 'count "1001" .* 1 to 1,000.*"unlimited"'),
        ("machines", "machine,count\nDrill,2\nDrill,3", 'row 3: .*"3", but "2" in row 2'),
        ("machines", "machine,spread\nDrill,-1", 'row 2: it has spread "-1". Write a number'),
        ("machines", "machine,mtbf\nDrill,0", 'row 2: mtbf is "0". Leave it blank'),
        ("changeovers", "from,to,duration\nblack,white,", "row 2: the duration is blank"),
        ("changeovers", "from,to,duration\nblack,white,-5", 'row 2: .*"-5". Durations must'),
        ("shifts", "days,from,to\nMon-Fry,6:00,14:00", 'row 2: days "Mon-Fry" .* Mon-Fri'),
        ("shifts", "days,from,to\nMon,early,", 'from "early" is not a time.*\n.*to is blank'),
        ("closures", "from,to\n2027-01-09,2027-01-04", 'row 2: to "2027-01-04" is not after'),
        ("closures", "from\n4639", 'row 2: from "4639" is not a date. Write one'),
        ("factories", "factory,time zone\nGraz,Graz", 'row 2: time zone "Graz" is not known'),
        ("factories", "factory\nGraz\nGraz", 'row 3: factory "Graz" is also in row 2'),
        ("settings", "setting,value\nunit,pieces", 'row 2: unit "pieces" .* minutes, hours'),
        ("settings", "setting,value\nunit,h\nunit,min", 'row 3: unit is set both to "h"'),
    ],
)
def test_a_fault_names_the_table_row_value_and_remedy(rules, name, text, message):
    with pytest.raises(InputError, match=rf"{name}\.csv, .*{message}"):
        rules(name, text)


SAMPLES = {
    "machines": "machine,count,spread,mtbf\nDrill,2,15%,1h 30m\nDry,unlimited,,90 min",
    "changeovers": "from,to,duration (h)\nblack,white,1.5\n,,0:20",
    "shifts": "days,from,to\nMon-Fri,6:00,2 PM\n9.1.2027,22h30,24:00\n1/13/27,6,0630",
    "closures": "from,to\n2027-01-04T08:00+01:00,12:00\n4 Jan 2027 8:00 UTC,31/12/9999 23:59",
    "factories": "factory,time zone\nGraz,Europe/Vienna\nPeoria,UTC-6:00",
    "settings": "setting,value\nstart,2027-01-04 08:00 -05:00\nunit,h\ndates,dmy\ntz,UTC+1",
}


@pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_dates_days_and_units_are_read_or_refused(name, file):
    spec, reader = READERS[name]
    rng, refused = random.Random(5), 0
    assert reader(read_table(file(SAMPLES[name]), spec))
    for _ in range(ROUNDS):
        try:
            reader(read_table(file(mutated(SAMPLES[name].encode(), rng)), spec))
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
