"""An order's own factory and rows, times for lots and batches, pieces done and efficiency."""

from fractions import Fraction

import openpyxl
import pytest

import distsched
from distsched.formats import read
from distsched.formats.account import account
from distsched.formats.options import ReadOptions
from distsched.formats.plant.sources import SPECS
from distsched.formats.reading import take_reading

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

MONDAY = "2027-01-04 08:00"
SHAFT = "product,job,step,factory,machine,duration,setup,status,release,pieces done\n"
SHAFTS = "job,product,quantity\nA,Shaft,10\nB,Shaft,10"


@pytest.fixture
def folder(file, tmp_path):
    """Save tables by name, and give their folder."""

    def save(**tables):
        for name, text in tables.items():
            file(text, f"{name}.csv")
        return tmp_path

    return save


def steps(instance, job="A", factory="1"):
    """A job's steps in a factory, each as its number, machine and time."""
    return [
        (step, mode.machine, instance.time(mode.duration))
        for step, modes in instance.steps_in(job, factory).items()
        for mode in modes
    ]


def says(instance, text):
    return any(text in note for note in instance.notes)


@pytest.mark.parametrize(
    ("columns", "cells", "time"),
    [
        ("setup,duration,quantity,per", "7,30,25,10", 82),
        ("setup,duration,quantity,batch", "7,30,25,10", 97),
        ("duration,piece time,quantity,per", "7,30,25,10", 82),
        ("duration,piece time,quantity,batch", "7,30,20,10", 67),
        ("duration,piece time,quantity,per", "30,0,25,10", 75),
        ("duration,quantity,per", "30,25,", 30),
        ("setup,piece time,quantity,pieces done", "7,3,25,20", 22),
        ("setup,duration,quantity,pieces done", "7,100,25,20", 27),
        ("duration,quantity,batch,pieces done", "30,25,10,5", 60),
        ("duration,quantity,per,pieces done", "30,25,10,5", 60),
        ("duration,pieces done", "30,5", 30),
        ("duration,quantity,per", "1,1,3", 0.333334),
        ("duration,quantity,per", "1,1,128", 0.0078125),
        ("duration,quantity,pieces done", "1,3,1", 0.666667),
        ("duration,quantity,Base quantity", "30,25,10", 75),
        ("duration,Pieces,Lot Size", "30,25,10", 75),
        ("duration,Lot Size,Quantité", "30,10,25", 75),
        ("duration,Quantité à produire,Taille de lot", "30,25,10", 75),
        ("duration,Qty,Batch Size", "30,25,10", 90),
        ("duration,Qty,Batch No.,Lot ID", "30,25,10,10", 30),
        ("piece time,Lot Size", "3,10", 30),
        ("piece time,Batch Size", "3,10", 30),
        ("piece time,Taille de lot", "3,10", 30),
    ],
)
def test_a_steps_time_follows_its_pieces(columns, cells, time, file):
    assert steps(read(file(f"job,machine,{columns}\nA,M,{cells}"))) == [(1, "M", time)]


def test_an_endless_time_is_rounded_up_to_a_second_in_a_dated_plan(file):
    path = file("job,machine,duration (min),quantity,per\nA,M,1,1,7")
    assert read(path, start=MONDAY).modes.duration.tolist() == [9]


def test_a_lot_size_is_no_quantity_where_the_orders_give_one(folder):
    path = folder(operations="job,machine,duration,Lot Size\nA,M,30,10", orders="job,qty\nA,25")
    assert steps(read(path)) == [(1, "M", 75)]
    assert steps(read(path, columns={"per": "none"})) == [(1, "M", 30)]


def test_the_parts_of_a_time_are_kept(folder):
    path = folder(
        operations="job,machine,setup,duration,piece time,quantity,pieces done\nA,M,1,2,0.5,9,3",
        machines="machine,efficiency\nM,50",
    )
    instance = read(path)
    work = instance.mode("A", 1, "1", "M").work
    assert (work.quantity, work.done) == (9, 3)
    assert [Fraction(time, instance.scale) for time in (work.setup, work.rest(7))] == [6, 2]


@pytest.mark.parametrize(
    ("table", "column", "cell", "fault"),
    [
        ("operations", "per", "0", "above 0"),
        ("operations", "batch", "B-17", '"B-17"'),
        ("operations", "pieces done", "some", '"some"'),
        ("operations", "earliest", "2027-01-04", "--start"),
        ("machines", "efficiency", "0", "above 0"),
        ("orders", "factory", "#N/A", None),
    ],
)
def test_a_new_column_that_cannot_be_used_is_an_error_only_if_it_was_named(
    table, column, cell, fault, folder, refusal
):
    rows = {"operations": ("job,machine,time", "A,M,5"), "machines": ("machine", "M")}
    rows["orders"] = ("job,quantity", "A,2")
    rows[table] = f"{rows[table][0]},{column}", f"{rows[table][1]},{cell}"
    path = folder(**{name: "\n".join(lines) for name, lines in rows.items()})
    instance = read(path)
    assert steps(instance) == [(1, "M", 5)]
    if fault:
        assert says(instance, f'column "{column}" is left out')
        error = refusal(path, columns={f"{table}.{column}": column})
        assert "row 2" in error
        assert fault in error


def test_a_step_cannot_have_both_per_and_batch(file, refusal):
    path = file("job,machine,duration,quantity,per,batch\nA,M,30,25,10,5")
    assert steps(read(path)) == [(1, "M", 30)]
    assert 'row 2: job "A" has both per "10" and batch "5"' in read(path).notes[0]
    assert "has both per" in refusal(path, columns={"batch": "batch"})
    assert steps(read(path, columns={"batch": "none"})) == [(1, "M", 75)]


def test_a_step_with_no_piece_left_is_done(folder):
    path = folder(
        operations="job,machine,duration,wait,pieces done\nA,M,5,7,12\nA,N,6,,\nB,M,5,,10",
        orders="job,quantity\nA,10\nB,10",
    )
    instance = read(path)
    assert (instance.jobs, steps(instance)) == (("A",), [(2, "N", 6)])
    assert list(instance.finished) == ["B"]
    assert [(each.step, each.wait) for each in instance.done["A"]] == [(1, 7)]


def test_pieces_done_hold_for_each_choice_of_machine_and_settle_the_factory(file):
    rows = "A,1,Linz,M,10,10,4\nA,1,Linz,N,20,10,\nA,1,Brno,M,1,10,\nB,1,Brno,M,1,,"
    path = file(f"job,step,factory,machine,duration,quantity,pieces done\n{rows}")
    instance = read(path, same_step="choice")
    assert steps(instance, "A", "Linz") == [(1, "M", 6), (1, "N", 12)]
    assert steps(instance, "A", "Brno") == []


def test_a_routing_has_no_pieces_done(folder):
    path = folder(operations="product,machine,time,pieces done\nShaft,M,10,5", orders=SHAFTS)
    assert steps(read(path)) == [(1, "M", 10)]
    assert says(read(path), "it belongs in an order's own row")


def test_an_earliest_start_is_a_date_or_a_time_and_holds_for_each_choice(file):
    rows = "A,1,M,1,h,\nA,2,M,1,h,2027-01-05\nA,2,N,1,h,\nA,3,M,1,h,90 min\nA,4,M,1,h,2026-01-01"
    path = file(f"job,step,machine,duration,unit,earliest\n{rows}")
    instance = read(path, start=MONDAY, same_step="choice")
    assert instance.modes.earliest.tolist() == [0, 16 * 3600, 5400, 0]


def test_an_earliest_start_may_have_decimals_that_no_other_time_has(file):
    instance = read(file("job,machine,duration,earliest\nA,M,1,2.5"))
    assert distsched.solve(instance, iterations=1, engine="threads").makespan == 3.5


@pytest.mark.parametrize(
    ("first", "later", "warns"), [("", 9, True), (9, "", False), (9, 9, False)]
)
def test_a_release_on_a_later_step_alone_gets_the_offer_of_earliest(first, later, warns, file):
    instance = read(file(f"job,step,machine,time,release\nA,20,N,1,{later}\nA,10,M,1,{first}"))
    assert (instance.routes.release.tolist(), says(instance, '"earliest"')) == ([9], warns)


def test_efficiency_stretches_setup_and_work_but_no_wait_or_changeover(folder):
    path = folder(
        operations="job,machine,setup,duration,wait\nA,M,10,20,5\nB,M,0,1,\nB,N,0,1,",
        machines="machine,efficiency\nM,50%\nN,300",
        changeovers="from,to,duration\n,,7",
    )
    instance = read(path)
    assert (steps(instance), steps(instance, "B")) == (
        [(1, "M", 60)],
        [(1, "M", 2), (2, "N", 0.333334)],
    )
    assert instance.time(instance.modes.wait[0]) == 5
    assert instance.time(instance.plant.changeover("1", "M", "A", "B")) == 7


def test_an_efficiency_that_looks_like_a_factor_gets_a_warning(folder):
    path = folder(operations="job,machine,time\nA,M,1", machines="machine,efficiency\nM,0.8")
    assert says(read(path), "125 times as long")


@pytest.mark.parametrize("factories", [2, ["1", "2"], None])
def test_one_factorys_machine_may_be_slower_however_the_factories_are_known(factories, folder):
    path = folder(
        operations="job,machine,time\nA,M,60",
        machines="machine,factory,efficiency\nM,,120\nM,2,50\nM,9,10",
    )
    instance = read(path, factories=factories)
    instance = instance if factories else instance.with_factories(2)  # as a schedule's would
    assert instance.factories == ("1", "2")
    assert [steps(instance, "A", name) for name in "12"] == [[(1, "M", 50)], [(1, "M", 120)]]


def test_efficiency_holds_in_the_only_factory_and_in_one_that_operations_name(folder):
    machines = "machine,factory,efficiency\nM,1,50\nM,Linz,25"
    path = folder(operations="job,machine,time\nA,M,1", machines=machines)
    assert steps(read(path)) == [(1, "M", 2)]
    both = read(path).with_factories(2)
    assert [steps(both, "A", name) for name in "12"] == [[(1, "M", 2)], [(1, "M", 1)]]
    folder(operations="job,factory,machine,time\nA,,M,1\nB,Linz,M,2")
    assert [steps(read(path), job, "Linz") for job in "AB"] == [[(1, "M", 4)], [(1, "M", 8)]]


def test_an_order_is_made_in_its_own_factory_which_the_checker_holds_it_to(folder):
    path = folder(operations="job,machine,time\nA,M,60\nB,M,60", orders="job,Plant\nA,linz\nB,Linz")
    free = read(path, factories=["Linz", "Brno"], columns={"orders.factory": "none"})
    spread = distsched.solve(free, iterations=1, engine="threads")
    held = distsched.solve(read(path, factories=["Linz", "Brno"]), iterations=1, engine="threads")
    assert (spread.makespan, held.makespan, held.lower_bound) == (60, 120, 120)
    assert distsched.check(held.instance, spread.schedule)
    assert distsched.check(read(path), spread.schedule)  # The schedule names the factories.


@pytest.mark.parametrize(
    ("name", "why"), [("Graz", "has no such factory"), ("Brno", "have no route there")]
)
def test_an_own_factory_that_cannot_make_the_job_is_passed_over(name, why, folder):
    path = folder(
        operations="job,factory,machine,time\nA,Linz,M,1\nB,Brno,M,1",
        orders=f"job,factory\nB,\nA,{name}",
    )
    instance = read(path)
    assert (instance.factories, steps(instance, "A", "Linz")) == (("Linz", "Brno"), [(1, "M", 1)])
    assert says(instance, f'row 3: the factory "{name}" is passed over for "A"')
    assert says(instance, why)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (",A,15,,Deburr,4,,,,", [(10, "Saw", 31), (15, "Deburr", 4), (20, "M", 2), (20, "N", 3)]),
        (",a,010,,,5,,,,", [(10, "Saw", 6), (20, "M", 2), (20, "N", 3)]),
        (",A,20,,,,9,,,", [(10, "Saw", 31), (20, "M", 11), (20, "N", 12)]),
        (",A,20,,N,,,,,", [(10, "Saw", 31), (20, "N", 3)]),
        (",A,20,,X,,,,,\n,A,20,,N,7,,,,", [(10, "Saw", 31), (20, "X", 2), (20, "N", 7)]),
        (",A,10,,,,,done,,", [(20, "M", 2), (20, "N", 3)]),
        (",A,20,,,,,cancelled,,", [(10, "Saw", 31)]),
        (",A,10,,,,,,,5", [(10, "Saw", 16), (20, "M", 2), (20, "N", 3)]),
        (",A,10,,,,,,,10", [(20, "M", 2), (20, "N", 3)]),
    ],
)
@pytest.mark.parametrize("comes_first", [False, True])
def test_an_orders_own_rows_change_its_routing_alone(rows, expected, comes_first, folder):
    routing = "Shaft,,10,,Saw,30,1,,,\nShaft,,20,,M,2,,,,\nShaft,,20,,N,3,,,,"
    operations = f"{rows}\n{routing}" if comes_first else f"{routing}\n{rows}"
    instance = read(folder(operations=SHAFT + operations, orders=SHAFTS), same_step="choice")
    assert steps(instance) == expected
    assert steps(instance, "B") == [(10, "Saw", 31), (20, "M", 2), (20, "N", 3)]
    assert instance.order("A").product == "Shaft"


def test_an_orders_own_row_holds_in_each_factory_unless_it_names_one(folder):
    routings = "Shaft,,10,Linz,Saw,30,,,1,\nShaft,,10,,Saw,40,,,1,"
    own = ",A,10,,,,2,,,\n,A,20,,Pack,1,,,8,\n,A,10,Brno,,50,,,,"
    path = folder(operations=f"{SHAFT}{routings}\n{own}", orders=SHAFTS)
    instance = read(path, factories=["Linz", "Brno", "Graz"])
    assert [steps(instance, "A", name)[0][2] for name in instance.factories] == [32, 52, 42]
    assert instance.routes.release.tolist() == [8, 8, 8, 1, 1]


def test_an_own_row_that_is_done_leaves_the_factory_open_unless_it_names_one(folder):
    routings = "".join(f"Shaft,,{n},{f},Saw,{n},,,,\n" for f in ("Linz", "Brno") for n in (1, 2))
    own = ",A,1,,,,,done,,\n,B,1,Brno,,,,done,,\n,C,1,,,,,done,,\n,C,2,,,,,done,,"
    instance = read(folder(operations=SHAFT + routings + own, orders=f"{SHAFTS}\nC,Shaft,1"))
    left = [len(steps(instance, job, name)) for job in "AB" for name in ("Linz", "Brno")]
    assert (left, list(instance.finished)) == ([1, 1, 0, 1], ["C"])


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (",A,15,,,4,,,,", "the machine is blank"),
        (",A,15,,Deburr,,,,,", 'job "A" has a blank duration'),
        (",A,,,Deburr,4,,,,", 'job "A" has a blank step'),
        (",A,10,Brno,,4,,,,", "where its product has no routing"),
        ("Shaft,A,15,,Deburr,4,,,,", "Clear its product"),
    ],
)
def test_an_own_row_that_cannot_be_used_is_refused_by_its_number(row, fault, folder, refusal):
    error = refusal(folder(operations=f"{SHAFT}Shaft,,10,Linz,Saw,30,,,,\n{row}", orders=SHAFTS))
    assert "row 3: " in error
    assert fault in error


def test_an_own_rows_unit_never_changes_the_routings_times_in_silence(folder, refusal):
    rows = "product,job,step,machine,setup,duration,unit\nShaft,,10,Saw,5,30,min\n,A,10,,,2,h"
    assert "also hold for the routing's setup" in refusal(folder(operations=rows, orders=SHAFTS))


def test_own_rows_of_an_unknown_order_are_named_and_those_of_one_with_no_product_suffice(folder):
    rows = "Shaft,,10,,Saw,30,,,,\n,C,10,,Weld,4,,,,\n,D,10,,Weld,4,,,,"
    instance = read(folder(operations=SHAFT + rows, orders=f"{SHAFTS}\nC,,1"))
    assert (instance.jobs, steps(instance, "C")) == (("A", "B", "C"), [(10, "Weld", 4)])
    assert says(instance, 'row 4: job "D" is not in the orders')


def test_other_columns_of_the_orders_reach_the_workbook_and_the_report(folder, tmp_path_factory):
    orders = "job,Customer,due,Start,End,Machine,Delivery,Customer\nA,<b>Acme,0,007,x,y,=1+1,Ann\nB"
    instance = read(folder(operations="job,machine,time\nA,M,1\nB,M,1", orders=orders))
    result, out = (
        distsched.solve(instance, iterations=1, engine="threads"),
        tmp_path_factory.mktemp("out"),
    )
    distsched.write(result, out / "plan.xlsx")
    distsched.write(result, out / "plan.html")
    header, a, b = (row[-6:] for row in openpyxl.load_workbook(out / "plan.xlsx")["Orders"].values)
    assert header == ("Customer", "Start", "End", "Machine", "Delivery (orders)", "Customer (8)")
    assert (a, b) == (("<b>Acme", "007", "x", "y", "=1+1", "Ann"), (None,) * 6)
    assert not distsched.check(instance, distsched.read_schedule(out / "plan.xlsx", instance))
    assert "<small>Customer: &lt;b&gt;Acme</small>" in (out / "plan.html").read_text("utf-8")


def test_inspect_shows_pieces_earliest_starts_and_carried_columns(folder):
    path = folder(
        operations="job,machine,time,batch,pieces done,earliest\nA,M,30,10,5,9",
        orders="job,quantity,Customer\nA,25,Acme",
    )
    text = account(take_reading(path, ReadOptions()))
    assert 'step 1: "M" for 60 (20 pieces left in batches of 10), not before 9' in text
    assert 'carried   "Customer"' in text


def test_a_machine_called_batch_keeps_its_column_in_a_wide_table(file):
    assert steps(read(file("job,Saw,Batch\nA,1,2"), layout="wide")) == [
        (1, "Saw", 1),
        (2, "Batch", 2),
    ]


HEADERS = """
operations.earliest: Not before | Frühestens | Pas avant | No antes de | Не ранее
operations.per: Base quantity | Basismenge | Quantité de base | Cantidad base | Базовое количество
operations.batch: Pieces per batch | Chargengröße | Taille de fournée | Tamaño de carga | Размер садки
operations.pieces done: Completed Qty | Gutmenge | Quantité produite | Cantidad producida | Изготовлено
machines.efficiency: Time Efficiency (%) | Zeitgrad | Efficacité | Eficiencia | Эффективность
orders.factory: Plant | Werk | Usine | Planta | Завод
"""  # noqa: E501


@pytest.mark.parametrize("line", HEADERS.strip().splitlines(), ids=lambda line: line.split(":")[0])
def test_each_header_is_known_in_every_language(line):
    name, headers = line.split(": ")
    table, column = name.split(".")
    spec = next(spec for spec in SPECS if spec.name == table)
    assert {tuple(spec.candidates([header])) for header in headers.split(" | ")} == {(column,)}


@pytest.mark.parametrize(("pieces", "is_left_out"), [(4, False), (10, True)])
def test_rows_are_said_to_be_left_out_only_once_all_pieces_are_done(tmp_path, pieces, is_left_out):
    (path := tmp_path / "operations.csv").write_text(
        f"job,machine,piece time,quantity,pieces done\nA,Saw,1,10,{pieces}\nA,Pack,1,10,\n"
    )
    assert any("left out" in note for note in read(path).notes) == is_left_out
