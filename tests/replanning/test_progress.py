"""Progress that is booked in a plan or in actuals. Cut takes 5 + 10 × 6, and Fit 10 × 6."""

import pytest

import distsched
from distsched import InputError
from distsched.report.chart import Chart

pytestmark = pytest.mark.filterwarnings("ignore::distsched.DistschedWarning")
STEPS = "job,step,machine,setup,piece_time,quantity A,10,Cut,5,6,10 A,20,Fit,0,6,"
OTHER = f"{STEPS} B,10,Cut,0,10,1"
HEADER = (
    "job,step,factory,machine,start,end,actual_start,actual_end,pieces_done,expected_end,status"
)
PAIR = "job,machine,duration A,Cut,30 B,Cut,30"


def plan(first=",,,,", second=",,,,", more=""):
    return f"{HEADER} A,10,1,Cut,0,65,{first} A,20,1,Fit,65,125,{second} {more}"


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    ("first", "now", "expected"),
    [
        ("3,50,,,", 60, (3, 50)),
        ("3,,,,", 40, (3, 68)),
        ("0,,4,,", 40, (0, 76)),
        ("0,,4,,", 70, (0, 106)),
        ("0,,0,,", 2, (0, 65)),
        ("0,,0,,", 20, (0, 80)),
        (",,4,,", 40, (0, 76)),
        ("0,,10,,", 40, (0, 40)),
        ("0,,4,100,", 40, (0, 100)),
        ("0,30,4,,", 40, (40, 81)),
        ("0,30,0,,", 40, (40, 105)),
        ("0,,4,,waiting", 40, (40, 81)),
        ("0,30,4,,done", 40, (0, 30)),
        (",,,,waiting", 70, (70, 135)),
        ("0,,2.5,,", 20, (0, 65)),
    ],
)
def test_a_booking_in_the_plan_times_its_step_and_the_next_follows(shop, first, now, expected):
    result = shop.replan(shop.read(STEPS), plan(first), now=now)
    start = max(expected[1], now)
    assert shop.times(result) == {"A10": expected, "A20": (start, start + 60)}
    assert shop.times(shop.replan(shop.read(STEPS), result.schedule)) == shop.times(result)


@pytest.mark.parametrize(("given", "own", "listed"), [(7, 2, 4), (2, 7, 4), (2, 4, 7), (7, "", "")])
def test_the_greatest_count_of_pieces_holds(shop, given, own, listed):
    steps = f"job,step,machine,setup,piece_time,quantity,pieces_done A,10,Cut,5,6,10,{given}"
    instance, actuals = shop.read(f"{steps} A,20,Fit,0,6,,"), "job,step,start,end,pieces_done"
    result = shop.replan(instance, plan(f"0,,{own},,"), f"{actuals} A,10,1,,{listed}", now=40)
    assert shop.times(result)["A10"] == (1, 58)


def test_pieces_that_the_plan_already_allows_for_do_not_delay_a_running_step(shop):
    instance = shop.read("job,step,machine,piece_time,quantity,pieces_done A,1,Cut,6,10,5")
    assert shop.times(shop.replan(instance, "A,1,1,Cut,0,30", now=10)) == {"A1": (0, 30)}
    assert shop.times(shop.replan(instance, "A,1,1,Cut,0,60", now=10)) == {"A1": (0, 40)}


def test_a_broken_off_step_keeps_its_row_and_its_booking_as_history(shop):
    instance = shop.read(STEPS)
    result = shop.replan(instance, plan("0,30,4,,"), now=30)
    [note], rest = result.notes, result.schedule
    assert "the rest is planned again" in note
    first = next(rest.rows())
    assert (first[4:6], first.status, first[11:15]) == ((30, 71), None, (0, 30, 4, None))
    running = shop.replan(instance, rest, now=60)
    assert shop.times(running)["A10"] == (30, 71)
    done = shop.replan(instance, running.schedule, now=80)
    assert [(row.status, row.pieces_done) for row in done.schedule.rows()] == [
        ("done", None),
        ("running", None),
    ]


@pytest.mark.parametrize(
    ("booked", "expected"),
    [("0,30,7,,", (40, 78)), ("45,30,6,,", (45, 84)), ("0,30,4,90,", (40, 90))],
)
def test_the_rest_is_booked_over_its_history(shop, booked, expected):
    rest = f"{HEADER},replanned_at A,10,1,Cut,40,81,{booked},40 A,20,1,Fit,81,141,,,,,,40"
    assert shop.times(shop.replan(shop.read(STEPS), rest, now=60))["A10"] == expected


def test_a_broken_off_job_stays_in_its_factory_and_a_waiting_one_need_not(shop):
    instance = shop.read(f"{STEPS} B,10,Cut,0,500,1", factories=2)
    busy = "B,10,1,Cut,30,530,30,,,,"
    for first, factory in (("0,30,4,,", "1"), (",,,,waiting", "2")):
        result = shop.replan(instance, plan(first, ",,,,waiting", busy), now=40)
        assert result.deliveries["A"].factory == factory


@pytest.mark.parametrize(
    ("first", "expected"),
    [("0,65,,,", (65, 75)), ("0,66,,,", (70, 80)), ("68,,,,", (133, 143)), ("0,30,4,,", (65, 75))],
)
def test_a_row_has_not_begun_if_its_station_was_not_free(shop, first, expected):
    booked = plan(first, more="B,10,1,Cut,65,75,,,,,")
    assert shop.times(shop.replan(shop.read(OTHER), booked, now=70))["B10"] == expected


def test_a_row_that_starts_while_its_machine_is_closed_has_not_begun(shop):
    closure = "machine,from,to Cut,2027-01-04T00:00,2027-01-04T01:00"
    instance = shop.read("job,machine,duration A,Cut,2", start="2027-01-04", closures=closure)
    result = shop.replan(instance, "A,1,1,Cut,2027-01-04T00:00,2027-01-04T02:00", now=3)
    assert shop.times(result) == {"A1": (3, 5)}
    assert says(result, "cannot have begun then")


@pytest.mark.parametrize(
    ("unlisted", "expected"),
    [
        ("not-begun", [None, "done", None]),
        ("as-marked", ["done", "done", None]),
        ("as-planned", ["done", "done", "running"]),
    ],
)
def test_unlisted_says_what_holds_for_rows_that_the_actuals_lack(shop, unlisted, expected):
    rows = "A,1,1,Cut,0,30,done B,1,1,Cut,30,60, C,1,1,Cut,66,96,"
    marked = f"job,step,factory,machine,start,end,status {rows}"
    result = shop.replan(
        shop.read(f"{PAIR} C,Cut,30"), marked, "B,1,35,65", now=70, unlisted=unlisted
    )
    assert [row.status for row in result.schedule.rows()] == expected
    assert says(result, "takes back 1 operation.") == (unlisted == "not-begun")


def test_row_by_row_the_actuals_win_over_the_plans_bookings(shop):
    booked = plan("0,50,,,", "50,,,,", "B,10,1,Cut,65,75,50,60,,,")
    result = shop.replan(shop.read(OTHER), booked, "A,20,55, B,10,,", now=70)
    assert shop.times(result) == {"A10": (0, 50), "A20": (55, 115), "B10": (70, 80)}


def test_actuals_may_give_a_status_and_no_times(shop):
    result = shop.replan(shop.read(STEPS), plan(), "job,step,status A,10,done", now=40)
    assert shop.times(result) == {"A10": (0, 40), "A20": (40, 100)}


@pytest.mark.parametrize(
    ("actuals", "expected"),
    [
        ("A,10,0, A,20,10,", {"A10": (0, 65), "A20": (10, 70), "B10": (65, 75)}),
        ("A,10,0,30 B,10,20,35", {"A10": (0, 30), "A20": (40, 100), "B10": (20, 35)}),
        ("A,10,0, A,20,1,", {"A10": (0, 65), "A20": (1, 65), "B10": (65, 75)}),
        ("A,10,0, A,20,10,30", {"A10": (0, 30), "A20": (10, 30), "B10": (40, 50)}),
    ],
)
def test_bookings_that_overlap_are_accepted_and_play_out_as_planned(shop, actuals, expected):
    instance = shop.read(OTHER)
    result = shop.replan(instance, plan(more="B,10,1,Cut,65,75,,,,,"), actuals, now=40)
    assert shop.times(result) == expected
    assert says(result, "overlap is accepted")
    played = distsched.simulate(instance, result.schedule, runs=1, spread=0, engine="threads")
    assert (played.risks[0] == played.risks[1]).all()


@pytest.mark.parametrize(("last", "expected"), [("30,38", (0, 38)), ("30,", (0, 75))])
def test_several_rows_for_a_step_are_one_operation_with_pauses(shop, last, expected):
    listed = shop.replan(shop.read(STEPS), plan(), f"A,10,{last} A,10,0,20", now=40)
    own = shop.replan(shop.read(STEPS), plan("0,20,,,", more=f"A,10,1,Cut,0,65,{last},,,"), now=40)
    assert shop.times(listed)["A10"] == shop.times(own)["A10"] == expected


@pytest.mark.parametrize(
    ("start", "hour"),
    [
        ("6:05", 30 + 1 / 12),
        ("22:00", 22),
        ("4.1.", 0),
        ("4.1.\u00a09:30", 9.5),
        ("1/5", 24),
        ("Jan-4", 0),
    ],
)
def test_a_short_date_is_the_last_such_moment_up_to_now(shop, start, hour):
    instance = shop.read("job,machine,duration A,Cut,50", start="2027-01-04")
    row = "A,1,1,Cut,2027-01-04T00:00,2027-01-06T02:00"
    actuals = shop.folder / "short.csv"
    actuals.write_text(f"job,step,start,end\nA,1,{start},\n")
    own = shop.folder / "own.csv"
    own.write_text(f"{HEADER}\n{row},{start},,,,\n")
    schedule = distsched.read_schedule(own, instance)
    quick = {"now": 32, "iterations": 1, "engine": "threads", "proof": False}
    for options in ({}, {"actuals": actuals}):
        result = distsched.replan(instance, schedule, **quick, **options)
        assert shop.times(result)["A1"][0] == pytest.approx(hour)
        assert says(result, "is the last such moment up to --now")


def test_an_expected_end_with_no_date_is_the_next_such_moment(shop):
    instance = shop.read("job,machine,duration A,Cut,5", start="2027-01-04")
    booked = f"{HEADER} A,1,1,Cut,2027-01-04T20:00,2027-01-05T01:00,20:00,,,3:00,"
    assert shop.times(shop.replan(instance, booked, now=22)) == {"A1": (20, 27)}


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("50,,,,", ",,,,", 'row 2: "A" step 10 starts at 50, which is after --now, 40'),
        ("0,50,,,", ",,,,", "row 2: .* ends at 50, which is after --now"),
        ("9,5,,,", ",,,,", "row 2: .* ends at 5, before its start at 9"),
        ("9,,,5,", ",,,,", "row 2: .* is expected to end at 5, before its start"),
        ("soon,,,,", ",,,,", 'row 2: the actual start is "soon"'),
        ("0,,-1,,", ",,,,", 'row 2: the pieces done are "-1"'),
        ("0,,50%,,", ",,,,", "row 2: the pieces done are in per cent"),
        (",,,,waiting", "30,,,,", 'row 3: "A" step 20 has begun, but step 10 before it has not'),
    ],
)
def test_a_booking_that_cannot_be_true_is_refused_with_its_row(shop, first, second, message):
    with pytest.raises(InputError, match=message):
        shop.replan(shop.read(STEPS), plan(first, second), now=40)


def test_bookings_that_overlap_on_a_station_are_drawn_one_above_the_other(shop):
    rows = "A,1,1,Cut,0,30 B,1,1,Cut,30,60"
    chart = Chart.of(shop.replan(shop.read(PAIR), rows, "A,1,0,30 B,1,20,", now=40))
    assert (chart.bars.track.tolist(), chart.lanes.tracks.tolist()) == ([0, 1], [2])


def test_the_rest_of_an_order_that_is_then_cancelled_still_holds_its_station(shop):
    rest = f"{HEADER},replanned_at A,10,1,Cut,40,81,0,30,4,,,40 B,1,1,Cut,81,111,,,,,,40"
    result = shop.replan(shop.read("job,machine,duration B,Cut,30"), rest, now=60)
    assert shop.times(result) == {"B1": (81, 111)}


def test_a_simulation_says_that_it_does_not_take_bookings_in(shop):
    instance = shop.read(STEPS)
    booked = distsched.read_schedule(shop.file("booked", plan("0,,4,,")), instance)
    assert says(
        distsched.simulate(instance, booked, runs=1, spread=5, engine="threads"), "has bookings"
    )
