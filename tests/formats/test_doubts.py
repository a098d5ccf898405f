"""What could have been meant otherwise is said, and what was never meant for us does no harm."""

import pytest

from distsched.formats import read

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

DATED = {"start": "2027-01-04 06:00", "unit": "minutes"}


def notes(source, **options):
    return "\n".join(read(source, **options).notes)


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("status", "A,M,3,done\nA,N,4,cancelled", {}),
        ("step,Standort", "A,M,3,1,Hall 1\nA,N,4,2,Hall 2", {}),
        ("Werk", "A,M,3,1000\nA,N,4,1000", {"factories": 2}),
        ("Werk", "A,M,3,1000\nA,N,4,1000", {"factories": ["Lyon", "Porto"]}),
        ("quantity,UoM", "A,M,3,5,m\nA,N,4,5,m", {"unit": "hours"}),
    ],
)
def test_a_column_that_was_not_asked_for_is_left_out_if_it_would_spoil_the_plan(
    header, rows, options, file, operations
):
    path = file(f"job,machine,duration,{header}\n{rows}")
    assert operations(path, **options) == [("A", "M", 3), ("A", "N", 4)]
    assert f'column "{header.split(",")[-1]}" is left out' in notes(path, **options)


def test_done_steps_in_two_factories_are_refused_only_if_the_status_was_asked_for(file, refusal):
    path = file("job,factory,machine,time,status\nA,Lyon,M,1,done\nA,Porto,M,2,done\nB,,M,3,")
    assert read(path).jobs == ("A", "B")
    assert "done steps in both" in refusal(path, columns={"status": "status"})


def test_an_extra_sheet_whose_orders_are_all_done_is_left_out(workbook):
    work = [["job", "machine", "duration"], ["A", "M", 3]]
    instance = read(workbook({"Work": work, "Orders": [["job", "status"], ["A", "done"]]}))
    assert instance.jobs == ("A",)
    assert "the plan leaves out the orders" in instance.notes[-1]


def test_a_route_through_two_plants_is_refused_under_any_header_for_its_steps(file, refusal):
    path = file("job,Vorgang,plant,machine,duration\nA,10,Lyon,M,3\nA,20,Porto,N,4")
    assert "A job is made in one factory" in refusal(path)


@pytest.mark.parametrize(
    ("header", "doubtful", "clear", "options", "words"),
    [
        ("Werk", "A,M,3,X\nA,N,4,Y", "A,M,3,X\nA,M,4,Y", {}, "only one is planned"),
        ("factory", "A,M,3,X\nA,N,4,", "A,M,3,X\nA,M,4,", {}, "only one is planned"),
        ("plant", "A,M,3,X\n,N,4,\nB,M,1,", "A,M,3,X\n,N,4,\nB,M,1,X", {}, "may go to any"),
        ("status", "A,M,3,cancelled\n,N,4,", "A,M,3,done\n,N,4,", {}, "that row alone"),
        ("status", "A,M,3,done\n,N,4,\nB,M,1,open", "A,M,3,done\n,N,4,open", {}, "that row alone"),
        ("release date", "A,M,3,46391", "A,M,3,480", {}, "a spreadsheet's date"),
        ("due", "A,M,3,14:00", "A,M,3,14 h", DATED, "a time of day"),
        ("due", "A,M/N,3,\nB,M,1,\nB,N,1,", "A,M/N,3,\nB,M,1,", {}, 'write "M|N"'),
        ("due", 'A,"M, N",3,\nB,"N, O",1,', 'A,"Saw, big",3,\nB,M,1,', {}, "as one machine"),
    ],
)
def test_operations_with_another_likely_meaning_get_a_warning(
    header, doubtful, clear, options, words, file
):
    assert words in notes(file(f"job,machine,duration,{header}\n{doubtful}"), **options)
    assert words not in notes(file(f"job,machine,duration,{header}\n{clear}"), **options)


@pytest.mark.parametrize(
    ("table", "doubtful", "clear", "words"),
    [
        ("shifts", "Mon-Fri,9,5", "Mon-Fri,22,6", "after 20 hours"),
        ("shifts", "Mon,6,14\nSun,0:00,0:00", "Mon-Fri,0:00,0:00", "a day off"),
        ("orders", "A,5", "A,5\nB,", 'job "B" has no row here'),
    ],
)
def test_a_table_with_another_likely_meaning_gets_a_warning(table, doubtful, clear, words, file):
    work = file("job,machine,duration\nA,M,3\nB,M,4", "work.csv")
    header = {"shifts": "days,from,to", "orders": "job,due"}[table]
    assert words in notes(work, tables={table: file(f"{header}\n{doubtful}")}, **DATED)
    assert not notes(work, tables={table: file(f"{header}\n{clear}")}, **DATED)


def test_work_in_days_beside_shifts_gets_a_warning(file):
    work = file("job,machine,duration (days)\nA,M,2", "work.csv")
    shifts = {"shifts": file("days,from,to\nMon-Fri,6,14")}
    assert "a day counts as 24 hours of work" in notes(work, tables=shifts, **DATED)
    assert not notes(work, **DATED)


def test_a_machines_family_gets_a_warning_if_no_job_or_changeover_has_it(file):
    def warned(family):
        tables = {
            "machines": file(f"machine,family\nM,{family}", "machines.csv"),
            "changeovers": file("from,to,duration\nblack,A,5", "changeovers.csv"),
        }
        return notes(file("job,machine,duration\nA,M,3"), tables=tables)

    assert '"blak" matches no family in the plan. The nearest is "black"' in warned("blak")
    assert warned("black") == ""


@pytest.mark.parametrize("due", ["2027-02-30", "ASAP"])
def test_a_dated_plan_asks_for_a_date_in_place_of_a_bad_one(due, file, refusal):
    path = file(f"job,machine,duration,due\nA,M,3,{due}")
    assert f'row 2: due "{due}" is not a date' in refusal(path, **DATED)


def test_a_planned_status_is_named_unless_it_is_a_known_word_for_open_work(file):
    statuses = ["On hold", "Released", "REL PRT", "REL LKD", "in Arbeit", "", "done", "gesperrt"]
    rows = "".join(f"J{n},M,1,{status}\n" for n, status in enumerate(statuses))
    said = notes(file(f"job,machine,duration,status\n{rows}"))
    assert 'the status "On hold", "REL LKD", "gesperrt" are planned' in said


@pytest.mark.parametrize(
    ("rows", "count"),
    [("A,M,3,X\nA,M,4,Y", 2), ("A,M,3,X\nA,M,4,Y", 3), ("A,M,3,1\nA,M,4,1\nB,M,0,2", 2)],
)
def test_a_count_of_factories_leaves_out_a_plant_column_that_was_not_asked_for(rows, count, file):
    instance = read(file(f"job,machine,duration,Werk\n{rows}"), factories=count)
    assert (len(instance.factories), instance.route(0).durations) == (count, [3, 4])
    assert 'column "Werk" is left out' in instance.notes[0]


@pytest.mark.parametrize(
    ("options", "need"),
    [
        ({"same_step": "choice"}, "the same step number"),
        ({"time_zone": "Europe/Vienna"}, "--start"),
        ({"dates": "dmy"}, "--start"),
    ],
)
def test_an_option_that_changes_nothing_says_what_it_would_need(options, need, file):
    assert need in notes(file("job,machine,duration\nA,M,3\nA,N,4"), **options)
    assert not notes(
        file("job,step,machine,duration\nA,1,M,3\nA,1,N,4"),
        **DATED | {"same_step": "choice"} | options,
    )


@pytest.mark.parametrize("word", ["Setup", "Machine", "Order"])
def test_a_known_word_in_a_row_of_data_does_not_make_it_the_header(word, file, refusal):
    path = file(f"caseid,what,when\nC1,Turn,2027/05/03 08:00\nC2,{word},2027/05/03 09:00")
    assert "row 1: there is no column for job, machine, duration" in refusal(path)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([["job", "Saw", "Drill"], ["A", 1, 2]], {"layout": "wide"}),
        ([["job", "route", "times"], ["A", "Saw,Drill", "1,2"]], {}),
        ([["job", "machine", "time"], ["A", "Saw", 1]], {"sheet": "Work"}),
    ],
)
def test_a_sheet_that_is_not_read_is_named_in_any_layout(rows, options, workbook):
    path = workbook({"Work": rows, "Times": [[3, 4]], "Empty": []})
    assert 'sheet "Times" is not read' in notes(path, **options)


def test_the_other_sheets_of_a_folders_workbook_are_named(workbook, file, tmp_path):
    file("job,machine,duration\nA,M,3", "operations.csv")
    workbook({"Orders": [["job"], ["A"]], "Rush": [["job"], ["B"]]})
    assert 'sheet "Rush" is not read' in notes(tmp_path)


def test_a_folders_file_that_an_option_names_is_not_called_unread(file, tmp_path):
    file("job,machine,duration\nA,M,3", "operations.csv")
    assert not notes(tmp_path, tables={"orders": file("job,due\nA,5", "may.csv")})


def test_a_damaged_sheet_beside_the_named_one_does_no_harm(workbook, repacked):
    rows = [["job", "machine", "time"], ["A", "Saw", 1]]
    damage = {"xl/worksheets/sheet1.xml": [("<sheetData>", "<sheetData><")]}
    path = repacked(workbook({"May": rows, "June": rows}), damage)
    assert 'sheet "May" is not read' in notes(path, sheet="June")


@pytest.mark.parametrize("form", ["```json\n{}\n```\n", "// Week 3\n{}"])
def test_json_may_have_a_fence_or_a_comment(form, file, operations):
    rows = '[{"job": "A // B", "machine": "M", "duration": 3}]'
    assert operations(file(form.format(rows))) == [("A // B", "M", 3)]
