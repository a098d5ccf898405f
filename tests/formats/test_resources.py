"""People and tools: what steps need, the table of resources, and their calendars."""

from datetime import datetime

import pytest

from distsched.formats import read
from distsched.model.input.rules import Closure, Resource

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

HOUR, START = 3600, "2027-05-03"
SAW = "job,machine,duration (h),needs | A,Saw,1,Crew"


def said(instance, text):
    return any(text in note for note in instance.notes)


@pytest.mark.parametrize(
    ("cell", "needs"),
    [
        ("Setter, Mould 7", ("Setter", "Mould 7")),
        ("2 x fitter; 1×Crane", ("Fitter", "Fitter", "Crane")),
        ("Fitter x 2, 2 Fitter", ("Fitter",) * 4),
        ("smith, ann, Welder", ("Smith, Ann", "Welder")),
        ("10 x 20 die, Tap M8 x 1, 0", ("10 x 20 die", "Tap M8 x 1", "0")),
        ("none", None),
    ],
)
def test_a_cell_lists_resources_or_skills_with_counts(cell, needs, folder):
    plant = folder(
        operations=f'job,machine,duration,needs | A,M,1,"{cell}"',
        resources='resource,count,skills | Fitter,4, | "Smith, Ann",,Welder',
    )
    assert read(plant).mode("A", 1, "1", "M").needs == needs


def test_several_columns_and_a_machines_needs_add_up_but_a_tools_name_does_not(folder):
    instance = read(
        folder(
            operations="job,machine,duration,Tool name,Tool no.,Tool 2,Operator,Operator (h)"
            " | A,M,1,Big die,T1,T2,Ann,3",
            machines="machine,Worker | M,bob",
            resources="resource | Bob",
        )
    )
    mode = instance.mode("A", 1, "1", "M")
    needs, _ = instance.plant.machine("1", "M").terms(mode.needs, None)
    assert needs == ("T1", "T2", "Ann", "Bob")
    assert said(instance, 'No table of resources has "T1", "T2", "Ann"')
    assert len(instance.plant.resources) == 4


@pytest.mark.parametrize(
    ("header", "cell", "fault"),
    [
        ("Operators", "2", "names nobody"),
        ("Operator", "yes", "names nobody"),
        ("Operator", "0.5 x Ann", "a part of a unit"),
        ("Operator", "999999999 x Ann", "more than the 64 units"),
    ],
)
def test_a_column_of_needs_that_cannot_be_used_is_left_out(header, cell, fault, folder, refusal):
    plant = folder(operations=f"job,machine,duration,Tool,{header} | A,M,1,Die,{cell}")
    assert fault in read(plant).notes[0]
    assert read(plant).route(0).needs == [("Die",)]
    if header == "Operator":
        assert fault in refusal(plant, columns={"needs": header})


def test_a_step_and_its_machine_may_not_need_too_many_together(folder, refusal):
    plant = folder(
        operations="job,machine,duration,needs | A,M,1,40 x Hand",
        machines="machine,needs | M,25 x Hand",
    )
    assert "needs 65 units" in refusal(plant)


def test_rows_of_a_machine_that_disagree_on_its_needs_leave_the_column_out(folder):
    instance = read(folder(operations=SAW, machines="machine,count,needs | Saw,2,Ann | Saw,2,Bob"))
    assert said(instance, 'has needs "Bob", but "Ann" in row 2')
    saw = instance.plant.machine("1", "Saw")
    assert (saw.stations, saw.needs) == (2, None)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("7,Ann,,,", "Keep one row"),
        ("7,Bob,5,,", "another wait"),
        ("7,Bob,,red,", "another family"),
        ("7,Bob,,,no", "another pause"),
        ("7,Bob,0,,", None),
    ],
)
def test_choices_on_one_machine_differ_only_in_needs_and_times(row, fault, folder, refusal):
    head = "job,step,machine,duration,operator,wait,family,pause"
    plant = folder(operations=f"{head} | A,1,M,5,Ann,,, | A,1,M,{row}")
    if fault:
        assert fault in refusal(plant, same_step="choice")
    else:
        assert read(plant, same_step="choice").route(0).needs == [("Ann",), ("Bob",)]


@pytest.mark.parametrize(
    "header",
    [
        "Job,Machine 1,Time 1,Operator 1,Machine 2,Time 2,Operator 2,Tool",
        "Job,Machine,Time,Operator,Machine,Time,Operator,Tool",
    ],
)
def test_in_a_row_per_job_each_step_has_its_own_operator(header, file):
    needs = read(file(f"{header}\nA,Saw,1,Ann,Drill,2,Bob,Jig")).route(0).needs
    assert [set(own) for own in needs] == [{"Ann", "Jig"}, {"Bob", "Jig"}]


def test_rows_of_one_resource_add_their_skills_and_a_factory_has_its_own(folder):
    rows = "Ann,,,Crew | ann,,2,Welder | Ann,graz,3, | Bob,,unlimited,"
    plant = folder(operations=SAW, resources=f"name,factory,count,skill | {rows}")
    instance = read(plant, factories=["Graz", "Wels"])
    assert instance.plant.resources == [
        Resource("Ann", None, 2, ("Crew", "Welder")),
        Resource("Ann", "Graz", 3),
    ]
    assert said(instance, 'no step needs "Bob"')


def test_a_need_that_is_a_machine_or_a_unit_is_doubted(folder):
    operations = f'{SAW} | B,Drill,1,"Saw, Crew #2"'
    instance = read(folder(operations=operations, resources="resource,count | Crew,2"))
    assert said(instance, '"Saw" is not the machine of that name')
    assert said(instance, '"Crew #2" is a further unit')


@pytest.mark.parametrize("title", ["resources", "Ressourcen"])
@pytest.mark.parametrize("others", [{}, {"machines": "machine,spread | Saw,5"}])
def test_a_machine_among_the_resources_still_is_one(title, others, folder):
    rows = "resource,count,mttr,skills | saw,unlimited,3, | Ann,2,,Crew"
    instance = read(folder(operations=SAW, **{title: rows}, **others), unit="hours")
    saw = instance.plant.machine("1", "Saw")
    assert (saw.stations, saw.mttr, saw.spread) == (0, 3, 5 if others else None)
    assert instance.plant.resources == [Resource("Ann", None, 2, ("Crew",))]
    assert not instance.notes


def test_options_for_the_machines_still_reach_a_table_of_resources(folder, refusal):
    plant = folder(operations=SAW, resources="resource,size | Saw,2 | Crew,3")

    def stations(**options):
        return read(plant, **options).plant.machine("1", "Saw").stations

    size = {"machines.count": "size"}
    assert stations(columns=size) == stations(columns=size, tables={"resources": "none"}) == 2
    folder(resources="resource,count | Saw,2")
    assert stations(tables={"machines": "none"}) == 1
    assert 'count "0"' in refusal(folder(resources="resource,count | Saw,0"))


def hours(shifts):
    return [(each.machine, each.begin // HOUR, each.end // HOUR, each.units) for each in shifts]


def test_a_row_of_shifts_is_for_a_machine_or_for_a_resource(folder):
    rows = "saw,daily,6,20,, | crew,daily,6,18,2, | Crew,daily,18,22,1, | ,daily,12,13,,break"
    shifts = f"resource,days,from,to,count,kind | {rows}"
    instance = read(folder(operations=SAW, shifts=shifts, resources="name | Crew"), start=START)
    assert hours(instance.plant.shifts) == [("Saw", 6, 12, None), ("Saw", 13, 20, None)]
    assert hours(instance.plant.resources[0].shifts) == [(None, 6, 18, 2), (None, 18, 22, 1)]
    assert not instance.notes


def test_a_row_that_names_a_resource_says_nothing_about_machines(folder):
    plant = folder(operations=SAW, shifts="machine,operator,days,from,to | Saw,Crew,daily,6,14")
    instance = read(plant, start=START)
    assert (instance.plant.shifts, len(instance.plant.resources[0].shifts)) == ([], 1)
    assert said(instance, 'says nothing about "Saw"')
    assert read(plant, start=START, columns={"shifts.resource": "none"}).plant.shifts


def test_without_the_column_resource_its_header_means_the_machine(folder):
    plant = folder(operations=SAW, shifts="resource,days,from,to | Saw,daily,6,14")
    instance = read(plant, start=START, columns={"shifts.resource": "none"})
    assert hours(instance.plant.shifts) == [("Saw", 6, 14, None)]


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        ("Crew,2027-05-08,6,14,", "has no weekly rows"),
        ("Crew,Fri,off,,", "is never at work"),
        ("Crow,daily,6,14,", '"Crow" matches no machine or resource'),
        ("Crew,daily,6,14,many", 'column "count" is left out'),
        ("Crew,daily,6,14, | Saw,daily,6,14,2", "the count is passed over"),
    ],
)
def test_shifts_of_resources_that_do_less_than_they_seem_are_named(row, doubt, folder):
    plant = folder(operations=SAW, shifts=f"resource,days,from,to,count | {row}")
    assert said(read(plant, start=START), doubt)


def test_a_closure_stops_a_resource_or_one_of_its_units(folder):
    closures = "resource,from | Crew #2,2027-05-04 | Crew #3,2027-05-05"
    plant = folder(operations=SAW, closures=closures, resources="resource,count | Crew,2")
    instance = read(plant, start=START)
    closed = Closure(datetime(2027, 5, 4), datetime(2027, 5, 5), station=2)
    assert (instance.plant.closures, instance.plant.resources[0].closures[0]) == ([], closed)
    (note,) = instance.notes
    assert '"Crew" has 2 units, so closing unit 3 stops nothing' in note


def test_without_step_numbers_neighbours_may_be_a_choice_of_people(folder):
    rows = "job,description,machine,duration,operator | A,Cut,M,5,P1 | A,Cut,M,7,P2"
    assert list(read(folder(operations=rows), same_step="choice").route(0).steps) == [1, 1]


@pytest.mark.parametrize(
    ("cells", "ways"),
    [
        ("M,,", [("M", 5, "P1"), ("M", 7, "P2")]),
        (",,P2", [("M", 7, "P2"), ("N", 9, "P2")]),
        ("M,,P3", [("M", 5, "P3")]),
    ],
)
def test_an_orders_own_row_narrows_a_choice_of_people(cells, ways, folder):
    routing = "product,job,step,machine,duration,needs | X,,1,M,5,P1 | X,,1,M,7,P2 | X,,1,N,9,P1"
    plant = folder(operations=f"{routing} | ,A,1,{cells}", orders="job,product | A,X")
    modes = read(plant, same_step="choice").steps_in("A", "1")[1]
    assert [(mode.machine, mode.duration, *mode.needs) for mode in modes] == ways


def test_a_further_skill_with_no_name_beside_it_changes_no_machine(folder):
    rows = "resource,count,skill | Saw,,Cutting | P1,2,Welding | ,2,Crew"
    plant = read(folder(operations=SAW, resources=rows)).plant
    assert plant.resources == [Resource("P1", None, 2, ("Welding", "Crew"))]
    assert (plant.machine("1", "Saw").stations, plant.machine("1", "Saw").needs) == (1, None)


STAFFED = {
    "operations": "job,machine,duration,Operator,Tool | A,M,1,Setter,die",
    "People": "person,skills | Ann,Setter",
    "Tools": "tool,count | Die,3",
}
ANN, DIES = Resource("Ann", None, 1, ("Setter",)), Resource("Die", None, 3)


def test_people_and_tools_may_have_a_file_or_a_sheet_each(folder, workbook):
    sheets = {name: [r.split(",") for r in text.split(" | ")] for name, text in STAFFED.items()}
    for instance in (read(folder(**STAFFED)), read(workbook(sheets))):
        assert instance.plant.resources == [ANN, DIES]
        assert ["is read as the resources" in note for note in instance.notes] == [True, True]


def test_a_second_table_of_resources_has_calendars_and_leaves_machines_to_the_first(folder):
    tables = STAFFED | {"resources": "resource,count | M,2", "Tools": "tool | Die | Jig"}
    shifts = "resource,days,from,to | Die,daily,6,14 | Jig,daily,6,14"
    instance = read(folder(**tables, shifts=shifts), start=START, unit="hours")
    assert instance.plant.machine("1", "M").stations == 2
    assert [len(each.shifts) for each in instance.plant.resources] == [0, 1]
    assert not said(instance, "matches no")


def test_a_name_in_two_tables_of_resources_is_one_resource_with_a_note(folder):
    instance = read(folder(**STAFFED, Staff="name,count | ann,2"))
    assert instance.plant.resources == [ANN._replace(units=2), DIES]
    assert said(instance, 'Several tables of resources have "Ann"')


@pytest.mark.parametrize("tools", ["tool,count | Die,many", "what,where | Die,Store"])
def test_a_faulty_table_of_resources_is_left_out_alone(tools, folder):
    instance = read(folder(**STAFFED | {"Tools": tools}))
    assert [each.units for each in instance.plant.resources] == [1, 1]
    assert instance.plant.resources[0] == ANN
    assert said(instance, 'leaves out the resources of "Tools.csv"')


def test_an_option_that_names_the_table_of_resources_leaves_out_the_others(folder):
    plant = folder(**STAFFED)
    assert DIES not in read(plant, tables={"resources": plant / "People.csv"}).plant.resources
    assert {ANN, DIES}.isdisjoint(read(plant, tables={"resources": "none"}).plant.resources)


@pytest.mark.parametrize(
    ("headers", "cells", "others", "needs"),
    [
        ("Operator,Tool", '1,"1, 2"', {}, ("Operator 1", "Tool 1", "2")),
        ("Operator,Tool 1,Tool 2", "1,2,1", {}, ("Operator 1", "2", "Tool 1")),
        ("Tool", "1", {"machines": "machine,Operator | M,1"}, ("Tool 1", "Operator 1")),
        ("Tool 1,Tool 2", "1,1", {}, ("1", "1")),
        ("Operator,Tool", "X1,X1", {}, ("X1", "X1")),
        ("Operator,Tool", "1,1", {"resources": "resource,count | 1,2"}, ("1", "1")),
        ("Operators,Tool", "1,1", {}, ("1",)),
    ],
)
def test_a_bare_number_under_unlike_headers_is_two_resources(headers, cells, others, needs, folder):
    instance = read(folder(operations=f"job,machine,duration,{headers} | A,M,1,{cells}", **others))
    mode = instance.mode("A", 1, "1", "M")
    assert sorted(instance.plant.machine("1", "M").terms(mode.needs, None)[0]) == sorted(needs)
    assert said(instance, "another resource in each") == ("Tool 1" in needs)


def test_numbers_are_told_apart_in_a_row_per_job_too(file):
    header = "Job,Machine 1,Time 1,Operator 1,Machine 2,Time 2,Operator 2,Tool"
    needs = read(file(f"{header}\nA,Saw,1,2,Drill,2,1,1")).route(0).needs
    assert [set(own) for own in needs] == [{"2", "Tool 1"}, {"Operator 1", "Tool 1"}]
