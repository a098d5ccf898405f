"""Changeovers as planners and planning systems write them."""

import random
from itertools import product

import pytest

from distsched.formats import read

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")


@pytest.fixture
def plant(file):
    """Read a job on machine M for each family, with these changeovers."""

    def with_changeovers(changeovers, families="abc"):
        rows = "".join(f"J{n},M,10,{family}\n" for n, family in enumerate(families))
        work = file(f"job,machine,duration,family\n{rows}", "work.csv")
        return read(work, tables={"changeovers": file(changeovers, "changeovers.csv")})

    return with_changeovers


def matrix(instance, machine="M"):
    families = instance.families
    return [[instance.plant.changeover("1", machine, a, b) for b in families] for a in families]


@pytest.mark.parametrize(
    "text",
    [
        "from/to,a,b,c\na,0,20,10\nb,50,0,40\nc,30,15,0",
        "from/to,A,B,C,Total\na,0,20,10,30\nb,50,0,40,90\nc,30,15,0,45\nTotal,80,35,50,165",
        "from/to,a,b,c,Remark\na,0,20,10,ask Ann\nb,50,0,40,\nc,30,15,0,",
        ";a;b;c\na;-;20;10\nb;50;x;40\nc;30;15;",
        "Setup times,,,\n\nFamily,C,A,B\nA,10,,20\nB,40,50,\nC,,30,15",
        ",,To,,\n,,a,b,c\nFrom,a,,20,10\n,b,50,,40\n,c,30,15,",
        "nach \\ von,a,b,c\na,,50,30\nb,20,,15\nc,10,40,",
        "machine,from,a,b,c\nM,a,,20,10\n,b,50,,40\n,c,30,15,\nN,a,,99,99",
    ],
)
def test_a_matrix_gives_the_time_from_each_rows_family_to_each_columns(text, plant):
    instance = plant(text)
    assert matrix(instance) == [[0, 20, 10], [50, 0, 40], [30, 15, 0]]
    assert "is read as a matrix" in "".join(instance.notes)


@pytest.mark.parametrize("corner", ["from/to", ""])
def test_a_matrix_may_have_numbers_for_families(corner, plant):
    assert matrix(plant(f"{corner};1;2\n1;1;2\n2;3;0", "12")) == [[1, 2], [3, 0]]


@pytest.mark.parametrize("rows", ["a,b,20\nb,a,30", "1,2,3\n2,3,1\n3,1,2"])
def test_a_list_with_unknown_headers_is_not_taken_for_a_matrix(rows, plant):
    with pytest.raises(ValueError, match="row 1: there is no column for from, to, duration"):
        plant(f"old,new,length\n{rows}")


def test_a_matrix_takes_its_unit_from_its_corner_and_is_found_in_a_workbook(workbook):
    work = [["job", "machine", "duration (min)"], ["A", "M", 5], ["B", "M", 5]]
    times = [["from/to (h)", "A", "B"], ["A", None, 2], ["B", 0.5, None]]
    assert matrix(read(workbook({"Work": work, "Setup matrix": times}))) == [[0, 120], [30, 0]]


def test_a_matrix_names_the_row_of_a_bad_time(plant):
    with pytest.raises(ValueError, match=r'row 3: the changeover has duration "long"'):
        plant("from/to,a,b\na,0,20\nb,long,0")


@pytest.mark.parametrize("star", [".*", "*"])
def test_a_pattern_stands_for_the_families_that_fit_but_a_name_wins(star, plant):
    text = f"From Setup,To Setup,Duration\n{star}green,red,30\ngreen,red,5\n{star},{star},50"
    found = matrix(plant(text, ["green", "light green", "red"]))
    assert found == [[0, 50, 5], [50, 0, 30], [50, 50, 0]]


def test_a_star_within_a_name_is_no_pattern(plant):
    assert matrix(plant("from,to,duration\nM8*20,a,5", ["M8*120", "a"])) == [[0, 0], [0, 0]]


@pytest.mark.parametrize("seed", range(20))
def test_with_priorities_the_first_rule_that_fits_counts(seed, plant):
    rng = random.Random(seed)
    pairs = rng.sample([(a, b) for a, b in product("abc*", repeat=2) if a != b or a == "*"], 6)
    rules = [(priority, a, b, rng.randint(1, 99)) for priority, (a, b) in enumerate(pairs)]

    def first(one, other):
        fitting = (time for _, a, b, time in rules if a in (one, "*") and b in (other, "*"))
        return next(fitting, 0) if one != other else 0

    rows = "\n".join(",".join(map(str, rule)) for rule in rng.sample(rules, 6))
    found = matrix(plant(f"Priority,From Setup,To Setup,Duration\n{rows}"))
    assert found == [[first(a, b) for b in "abc"] for a in "abc"]


def test_a_steps_family_is_meant_rather_than_a_job_of_that_name(file):
    work = file("job,machine,duration,family\nA,M,1,a\nB,M,1,b")
    changeovers = {"changeovers": file("from,to,time\nA,B,5", "c.csv")}
    assert matrix(read(work, tables=changeovers)) == [[0, 5], [0, 0]]


def test_families_with_no_order_get_one_note(plant):
    (note,) = plant("from,to,duration\na,b,1\nb,c,1\nc,d,1\nd,e,1", "ab").notes
    assert '"c", "d", "e"' in note


def test_a_family_that_its_machines_changeovers_lack_is_named(plant):
    table, families = "machine,from,to,duration\nM,Black,White,60\n", ["Black", "White", "Whte"]
    (note,) = plant(table, families).notes
    assert 'no row for "Whte"' in note
    assert 'The nearest is "White"' in note
    assert not plant(table + "M,,,20", families).notes


def test_a_machine_that_no_changeover_concerns_gets_no_note(file):
    work = file("job,machine,duration,family\nA,Paint,1,red\nB,Paint,1,blue\nA,Saw,1,")
    assert not read(work, tables={"changeovers": file("from,to,time\nred,blue,5", "c.csv")}).notes


@pytest.mark.parametrize(
    ("step", "order", "hidden"), [("Mould", "black", "black"), ("", "black", "Cap")]
)
def test_rows_for_a_family_that_another_hides_are_named(step, order, hidden, file, tmp_path):
    file(f"product,machine,duration,family\nCap,Press,1,{step}", "operations.csv")
    file(f"job,product,family\nA,Cap,{order}", "orders.csv")
    file(f"from,to,duration\n{hidden},,45", "changeovers.csv")
    assert f'the rows for "{hidden}" never apply' in read(tmp_path).notes[0]


def test_matrices_below_each_other_are_not_merged(plant):
    with pytest.raises(ValueError, match=r'row 7: "a" is in row 3 too\. If each machine'):
        plant("M\n,a,b\na,0,10\nb,5,0\nN\n,a,b\na,0,99\nb,99,0")


def test_a_machine_in_the_corner_is_not_taken_to_limit_the_matrix_in_silence(plant):
    assert "It holds for all machines" in plant("M,a,b\na,0,10\nb,5,0", "ab").notes[0]


def test_a_crossed_out_changeover_is_not_free(plant):
    with pytest.raises(ValueError, match='row 2: the changeover has duration "x"'):
        plant("from/to,a,b,c\na,x,x,5\nb,5,x,5\nc,5,5,x")


def test_priorities_say_which_way_they_count(plant):
    (note,) = plant("from,to,duration,priority\n,,10,1\na,b,60,2").notes
    assert 'the lowest "priority" counts' in note
