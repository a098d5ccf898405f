import pytest

from distsched.formats import read
from distsched.model.errors import DistschedWarning

pytestmark = pytest.mark.filterwarnings(
    "error::distsched.model.errors.DistschedWarning", "ignore:.* not used"
)


def test_a_blank_machine_and_a_blank_first_job_are_refused(file, refusal):
    assert "row 3: the machine is blank" in refusal(file("job,machine,duration\nA,M,1\nA,,2"))
    assert "row 2: the job is blank" in refusal(file("job,machine,duration\n,M,1"))


def test_a_jobs_rows_need_not_be_together(file, operations):
    found = operations(file("job,machine,duration\nA,M,1\nB,M,2\nA,N,3"))
    assert found == [("A", "M", 1), ("A", "N", 3), ("B", "M", 2)]


@pytest.mark.parametrize(
    ("header", "first", "second", "machines"),
    [
        ("Operation", "20", "10", ["N", "M"]),
        ("Operation", "Weld", "Cut", ["M", "N"]),
        ("Operation,Operation no.", "Cut,20", "Weld,10", ["N", "M"]),
        ("step,operation", "1,20", "2,10", ["M", "N"]),
        ("step", "1.5", "1.25", ["N", "M"]),
        ("step", "", "", ["M", "N"]),
    ],
)
def test_steps_order_a_job_where_they_are_numbers(header, first, second, machines, file):
    path = file(f"job,machine,duration,{header}\nA,M,1,{first}\nA,N,1,{second}")
    assert read(path).route(0).machines == machines


def test_a_step_column_with_a_slip_is_refused_unless_left_out(file, refusal):
    path = file("job,operation,machine,duration\nA,20,M,1\nA,1O,N,1")
    assert 'row 3: job "A" has step "1O"' in refusal(path)
    assert read(path, columns={"step": "none"}).route(0).steps == [1, 2]


def test_release_may_stand_on_any_row_but_must_agree(file, refusal):
    table = "job,machine,duration,release\nA,M,1,\nA,N,1,5\nA,O,1,"
    with pytest.warns(DistschedWarning, match='holds all of job "A"'):
        assert read(file(table + "5.0")).route(0).release == 5
    assert 'row 4: job "A" has release "6", but "5" in row 3' in refusal(file(table + "6"))


def test_whole_times_stay_integers_however_they_are_written(file):
    assert read(file("job,machine,duration\nA,M,4.00")).scale == 1


def test_seconds_are_exact_parts_of_a_minute(file):
    instance = read(file("job,machine,duration\nA,M,0:01:20\nA,N,0"))
    assert (instance.route(0).durations, instance.scale) == ([4, 0], 3)


def test_plain_numbers_mix_with_clock_times_only_if_they_are_minutes(file, refusal):
    table = "job,machine,duration,shipping{}\nA,M,1:30,45"
    assert 'row 2: shipping "45" is a plain number' in refusal(file(table.format("")))
    for unit in (" (min)", "[min]", "\uff08min\uff09"):
        assert read(file(table.format(unit))).route(0).shipping == 45


def test_last_digits_are_given_up_with_a_warning_if_the_sum_would_not_fit(file, operations):
    with pytest.warns(DistschedWarning, match="rounded to 14 decimals"):
        found = operations(file("job,machine,duration\nA,M,0.0141421356237309\nB,M,5000"))
    assert found == [("A", "M", 0.01414213562373), ("B", "M", 5000)]


@pytest.mark.parametrize("duration", ["1e99", "1e-99", "2e18", "nan", "inf", "1:75", "1_0", "2²"])
def test_a_duration_that_cannot_be_held_is_refused(duration, file, refusal):
    assert "orders.csv" in refusal(file(f"job,machine,duration\nA,M,{duration}\nB,M,1e18"))


def test_ten_faults_are_reported_at_once_in_row_order(file, refusal):
    lines = refusal(file("job,machine,duration\n" + "A,M,x\nA,,1\n" * 6)).splitlines()
    assert [line.split(", row ")[1].split(":")[0] for line in lines[:10]] == [
        str(row) for row in range(2, 12)
    ]
    assert lines[10:] == ["There are 2 more after these."]


def test_two_headers_for_one_column_are_refused_until_one_is_chosen(file, refusal, operations):
    path = file("job,Resource,Work center,duration\nA,Ann,Saw,1")
    assert '--column machine=Resource or --column "machine=Work center"' in refusal(path)
    with pytest.warns(DistschedWarning, match='"Resource" is not used'):
        assert operations(path, columns={"machine": "work center"}) == [("A", "Saw", 1)]


def test_a_chosen_column_must_be_ours_and_must_be_there(file, refusal):
    path = file("job,machine,duration\nA,M,1")
    assert "not one of ours" in refusal(path, columns={"colour": "job"})
    assert 'no column for factory ("Werk")' in refusal(path, columns={"factory": "Werk"})


def test_every_unused_column_that_holds_values_is_named_in_one_warning(file):
    with pytest.warns(DistschedWarning) as caught:
        read(file(",job,machine,duration,Customer,Empty,Late\n0,A,M,1,x,,\n1,B,M,1,x,,y"))
    (warning,) = caught
    assert 'the columns "column 1", "Customer", "Late" are not used' in str(warning.message)


def test_names_that_differ_only_in_case_stay_apart_with_a_warning(file):
    with pytest.warns(DistschedWarning, match='"Saw" and "saw"'):
        assert read(file("job,machine,duration\nA,Saw,1\nB,saw,1")).machines == ("Saw", "saw")


def test_a_row_with_only_a_note_is_not_dropped_in_silence(file):
    with pytest.warns(DistschedWarning, match="row 3: left out"):
        read(file("job,machine,duration,note\nA,M,1,\n,,,ask Ann"))


def test_an_option_that_does_not_apply_gets_a_warning(file):
    with pytest.warns(DistschedWarning, match="--sheet does not apply"):
        read(file("job,machine,duration\nA,M,1"), sheet="Orders")
