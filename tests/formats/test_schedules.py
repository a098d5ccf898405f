"""Schedules that have been through a planner's spreadsheet."""

import openpyxl
import pytest

from distsched.formats import SCHEDULE_WRITERS, read, read_schedule
from distsched.model.checker import check
from distsched.model.errors import DistschedWarning, InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.plan.schedule import Row

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

HEADER = "job;step;factory;machine;start;end\n"


def one_operation(ticks, scale=1, step=1):
    return Instance.of([Route("A", [step], ["M"], [ticks])], scale)


@pytest.fixture
def edited(inputs, serial, file):
    """The rows and violations of the paper's example, after an edit to its workbook."""

    def reread(edit):
        instance = read(inputs / "paper.csv", factories=2)
        path = file(SCHEDULE_WRITERS[".xlsx"](serial(instance)), "plan.xlsx")
        book = openpyxl.load_workbook(path)
        edit(book)
        book.save(path)
        return [violation.kind for violation in check(instance, read_schedule(path, instance))]

    return reread


def test_an_edit_on_a_work_list_reaches_the_checker(edited):
    assert edited(lambda book: None) == []
    assert edited(lambda book: book["2"].delete_rows(2)) == ["missing operation"]
    assert "wrong duration" in edited(lambda book: book["2"].cell(2, 5, 0))


def test_a_work_list_that_lost_a_header_is_not_skipped(edited):
    with pytest.raises(InputError, match='sheet "2", row 1: there is no column for start'):
        edited(lambda book: book["2"].cell(1, 5, "from"))


def test_a_row_on_another_factorys_sheet_and_an_unread_sheet_get_warnings(edited):
    with pytest.warns(DistschedWarning, match='row 2: the factory is "1"'):
        assert edited(lambda book: book["2"].cell(2, 3, 1)) == ["split job"]
    with pytest.warns(DistschedWarning, match='sheet "Notes" is not read'):
        edited(lambda book: book.create_sheet("Notes").append(["Ask Ann"]))


def test_names_that_lost_their_zeros_are_told_apart_by_their_work(inputs, file):
    text = HEADER + "7;1;1;1;0;4\n7;2;1;1;4;7\n7;1;1;1;7;12\n7;2;1;1;12;14\n=1+1;2;1;1;14;15"
    with pytest.warns(DistschedWarning, match='"7" as "007", "1" as "01"'):
        rows = read_schedule(file(text), read(inputs / "odd-names.csv")).rows()
    assert [(row.job, row.machine) for row in rows] == [
        ("007", "01"),
        ("007", "1"),
        ("7", "1"),
        ("7", "01"),
        ("=1+1", "1"),
    ]


def test_a_wrong_machine_is_not_mended_when_both_spellings_are_in_the_file(file):
    instance = Instance.of([Route("A", [1, 2], ["01", "1"], [1, 1])])
    schedule = read_schedule(file(HEADER + "A;1;1;1;0;1\nA;2;1;01;1;2"), instance)
    assert [violation.kind for violation in check(instance, schedule)] == ["wrong machine"] * 2


def test_an_apostrophe_that_went_into_a_workbook_is_taken_off(workbook):
    instance = Instance.of([Route("=A", [1], ["1.50"], [2])]).with_factories(["true"])
    path = workbook([HEADER.strip().split(";"), ["'=A", 1, True, 1.5, 0, 2]])
    with pytest.warns(DistschedWarning, match="as the input spells them"):
        assert list(read_schedule(path, instance).rows()) == [Row("=A", 1, "true", "1.50", 0, 2)]


@pytest.mark.parametrize(("scale", "end"), [(1, 1125), (1000, 1.125)])
@pytest.mark.parametrize("written", ["1,125", "1.125"])
def test_the_instance_settles_a_number_with_two_readings(written, scale, end, file):
    schedule = read_schedule(file(f"{HEADER}A;1;1;M;0;{written}"), one_operation(1125, scale))
    assert schedule.table["end"].to_pylist() == [end]


def test_a_number_that_fits_in_neither_reading_is_refused(file):
    with pytest.raises(InputError, match=r"row 2: .* could be 1\.125 or 1125"):
        read_schedule(file(f"{HEADER}A;1;1;M;0;1,125"), one_operation(7))


def test_the_instance_settles_a_step_with_two_readings(file):
    schedule = read_schedule(file(f"{HEADER}A;1.000;1;M;0;7"), one_operation(7, step=1000))
    assert schedule.table["step"].to_pylist() == [1000]


@pytest.mark.parametrize(
    ("written", "ticks", "scale"), [("0,30000000000000004", 3, 10), ("1,333333333", 4, 3)]
)
def test_noise_in_the_last_digits_is_removed(written, ticks, scale, file):
    schedule = read_schedule(file(f"{HEADER}A;1;1;M;0;{written}"), one_operation(ticks, scale))
    assert schedule.table["end"].to_pylist() == [ticks / scale]


def test_an_invalid_schedule_is_read_as_it_stands(file):
    schedule = read_schedule(file(HEADER + "Z;9;X;N;-2;0,5\n" * 2), one_operation(7))
    assert list(schedule.rows()) == [Row("Z", 9, "X", "N", -2, 0.5)] * 2


def test_a_time_that_is_no_number_is_named(file):
    with pytest.raises(InputError, match='row 2: the start is "soon"'):
        read_schedule(file(HEADER + "A;1;1;M;soon;7"), one_operation(7))
