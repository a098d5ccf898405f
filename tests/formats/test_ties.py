"""Steps side by side, overlap, work that cannot pause, and changeovers of several attributes."""

import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from distsched.formats import read

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

STEPS = 'job,step,description,machine,duration,after | A,10,"Cut, deburr",Saw,1, | A,20,Turn,M,1,'


def after(instance, job="A", factory="1"):
    return {step: modes[0].after for step, modes in instance.steps_in(job, factory).items()}


def said(instance, text):
    return any(text in note for note in instance.notes)


@pytest.mark.parametrize(
    "cell",
    ["10, 20", "10,20", "20; 010", "10 20", "[10, 20]", "cut, deburr, TURN", "A - Turn, 10.0"],
)
def test_after_lists_steps_by_number_or_description(cell, folder):
    instance = read(folder(operations=f'{STEPS} | A,30,Pack,Bench,1,"{cell}" | B,10,,Saw,1,-'))
    assert (after(instance), after(instance, "B")) == ({10: (), 20: (), 30: (10, 20)}, {10: None})
    assert not instance.notes


def test_after_may_be_a_typed_list_and_parquet_says_that_it_cannot(file, tmp_path):
    rows = [{"job": "A", "machine": "M", "duration": 1, "after": own} for own in ([], [], [1, 2])]
    for source in (file(json.dumps(rows), "a.json"), pa.Table.from_pylist(rows)):
        assert after(read(source)) == {1: (), 2: (), 3: (1, 2)}
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "a.parquet")
    assert said(read(tmp_path / "a.parquet"), '"after" is a list. Save it as text')


def test_odoo_gives_each_further_step_a_row(folder):
    instance = read(folder(operations=f"{STEPS} | A,30,Pack,Bench,1,10 | ,,,,,Turn"))
    assert after(instance)[30] == (10, 20)
    assert said(instance, "row 5: such a row is read as going on")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("A,30,Pack,M,1,25", 'has no step "25"'),
        ("A,30,Turn,M,1, | A,40,Pack,M,1,Turn", '"Turn" as the steps 20, 30'),
        ("B,10,Pack,M,1,A", 'name this one as its "parent"'),
        ("A,30,Pack,M,1,10 | A,30,Pack,N,1,20", "after others in an earlier row"),
    ],
)
def test_an_after_that_cannot_be_used_is_left_out_unless_it_was_named(rows, fault, folder, refusal):
    plant = folder(operations=f"{STEPS} | {rows}")
    instance = read(plant, same_step="choice")
    assert fault in instance.notes[0]
    assert not instance.has_ties
    assert fault in refusal(plant, same_step="choice", columns={"after": "after"})


def test_a_circle_of_steps_is_always_an_error(folder, refusal):
    plant = folder(operations=f"{STEPS}30 | A,30,Pack,M,1,20")
    assert 'step 20 ("Turn"), step 30 ("Pack") come after each other' in refusal(plant)
    assert not read(plant, columns={"after": "none"}).has_ties
    assert "comes after itself" in refusal(folder(operations=f"{STEPS}20"))


def test_a_step_that_is_tied_to_no_other_is_named(folder):
    (note,) = read(folder(operations=f"{STEPS} | A,30,Pack,M,1,20")).notes
    assert 'step 10 ("Cut, deburr") is tied to no other step' in note


def test_a_step_may_follow_one_that_is_over_and_a_lost_tie_is_named(folder):
    head = "job,description,machine,duration,after,status"
    rows = "A,Cut,M,1,, | A,Drill,M,1,Cut,cancelled | A,Pack,M,1,Drill,"
    instance = read(folder(operations=f"{head} | {rows}"))
    assert after(instance) == {1: (), 3: (2,)}
    assert said(instance, 'need not wait for step 1 ("Cut")')


def test_a_job_stays_side_by_side_when_its_only_after_is_done(folder):
    rows = "A,M,1,,done | A,M,1,1,done | A,M,1,, | A,N,1,,"
    assert after(read(folder(operations=f"job,machine,duration,after,status | {rows}"))) == {
        3: (),
        4: (),
    }


def test_rows_that_run_in_order_keep_it_and_are_followed_together(folder):
    plant = folder(operations=f"{STEPS} | A,20,Turn,N,1, | A,30,Pack,M,1,20")
    assert after(read(plant, same_step="in-order")) == {10: (), 20: (), 20.1: (20,), 30: (20, 20.1)}


def test_an_orders_own_row_changes_what_a_step_follows(folder):
    plant = folder(
        operations="product,job,step,machine,duration,after | P,,1,M,1, | P,,2,M,1,1 | P,,3,M,1,1"
        " | ,A,3,,,2",
        orders="job,product | A,P | B,P",
    )
    assert [after(read(plant), job)[3] for job in "AB"] == [(2,), (1,)]


@pytest.mark.parametrize(("cell", "pieces"), [("10", 10), ("0", None), ("60", None)])
def test_none_or_all_of_the_pieces_is_no_overlap(cell, pieces, folder):
    plant = folder(operations=f"job,machine,qty,piece time,send ahead | A,M,60,1,{cell} | A,N,,1,")
    assert read(plant).mode("A", 1, "1", "M").ahead == pieces
    assert read(plant).has_ties == bool(pieces)


def test_a_step_without_a_piece_time_is_said_to_send_nothing_ahead(folder):
    plant = folder(operations="job,machine,qty,duration,send ahead | A,M,60,1,10 | A,N,,1,")
    assert said(read(plant), "has no piece time, so it sends nothing ahead")


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ("A,1,M,1,,10, | A,2,N,1,,,", None),
        ("A,1,M,1,,10, | A,2,N,,5,, | A,3,M,1,,,1", None),
        ("A,1,M,1,,10, | A,2,N,,5,, | A,3,M,1,,,", "1 step that no step with a piece time follows"),
        (
            "A,1,M,1,,10, | A,2,N,1,,, | A,3,M,1,,,2",
            "1 step that no step with a piece time follows",
        ),
        (
            "A,1,M,1,,10, | A,2,N,1,,10, | B,1,M,1,,10,",
            'row 3: "send ahead" has no effect on 2 steps',
        ),
    ],
)
def test_one_note_counts_the_steps_whose_pieces_no_step_can_begin_on(rows, note, folder):
    operations = f"job,step,machine,piece time,duration,send ahead,after | {rows}"
    instance = read(folder(operations=operations, orders="job,quantity | A,60"))
    notes = [each for each in instance.notes if "has no effect" in each]
    assert [note in each for each in notes] == ([True] if note else [])


def test_a_steps_pause_wins_over_its_machines(folder):
    instance = read(
        folder(
            operations="job,machine,duration,Interruptible | A,M,1,yes | A,M,1, | A,N,1,FALSE",
            machines="machine,pause | M,nein",
        )
    )
    modes = [modes[0] for modes in instance.steps_in("A", "1").values()]
    terms = [instance.plant.machine("1", m.machine).terms(m.needs, m.pause) for m in modes]
    assert [may_pause for _, may_pause in terms] == [True, False, False]


def test_a_length_under_pause_is_not_read(folder):
    instance = read(folder(operations="job,machine,duration,pause,pause (min) | A,M,1,15,0"))
    assert said(instance, 'pause "15" is not clear')
    assert not instance.has_ties


PRESS = {
    "operations": "product,machine,duration,Mould | Cap,Press,1,M1 | Lid,Press,1,M2 | Pin,Press,1,",
    "orders": "job,product,colour | A,Cap,black | B,Cap,white | C,Lid,white | D,Pin,black",
    "changeovers": "attribute,from,to,duration | mould,,,90 | Colour,Black,white,45 | colour,,,15",
}


def changeover(instance, earlier, later, factory="1"):
    family = {job: instance.steps_in(job, factory)[1][0].family for job in instance.jobs}
    start = instance.plant.machine(factory, "Press").family
    return instance.plant.changeover(factory, "Press", family.get(earlier, start), family[later])


def test_each_attribute_follows_its_own_rows_and_their_times_add(folder):
    instance = read(folder(**PRESS))
    pairs = {"AB": 45, "BA": 15, "BC": 90, "AC": 135, "CD": 15, "DA": 0}
    assert {pair: changeover(instance, *pair) for pair in pairs} == pairs
    assert not instance.notes


def test_rows_without_an_attribute_still_speak_of_families(folder):
    instance = read(folder(**PRESS | {"changeovers": PRESS["changeovers"] + " | ,,,7"}))
    assert (changeover(instance, *"AB"), changeover(instance, *"BC")) == (45, 97)


def test_stations_start_with_their_attributes_cell_by_cell(folder):
    machines = "machine,factory,mould,colour | Press,,m1,Black | Press,2,M2,"
    instance = read(folder(**PRESS, machines=machines), factories=2)
    assert [changeover(instance, None, "B", factory) for factory in "12"] == [45, 135]


def test_a_steps_value_wins_over_its_orders_and_a_done_step_keeps_it(folder):
    instance = read(
        folder(
            operations="job,machine,duration,colour,status | A,M,1,red,done | A,M,1,, | A,M,1,tan,",
            orders="job,colour | A,blue",
            changeovers="attribute,from,to,duration | colour,,,5",
        )
    )
    families = [instance.done["A"][0].family, *instance.route(0).families]
    assert [instance.plant.traits(each)[1] for each in families] == ["red", "blue", "tan"]


def test_a_tool_is_both_needed_and_changed(folder):
    instance = read(
        folder(
            operations="job,machine,duration,tool | A,Press,1,T1 | B,Press,1,T2",
            changeovers="attribute,from,to,duration | tool,,,5",
        )
    )
    assert (instance.route(0).needs, changeover(instance, *"AB")) == ([("T1",)], 5)


def test_an_attribute_may_have_a_matrix(folder):
    matrix = "attribute,from/to,black,white | colour,black,,45 | ,white,15,"
    instance = read(folder(**PRESS | {"changeovers": matrix}))
    assert (changeover(instance, *"AB"), changeover(instance, *"BA")) == (45, 15)


def test_an_attribute_with_no_column_is_named(folder, refusal):
    plant = folder(**PRESS | {"changeovers": PRESS["changeovers"] + " | size,,,1000"})
    assert said(read(plant), 'is called "size"')
    assert changeover(read(plant), *"AC") == 135
    assert '"size"' in refusal(plant, columns={"changeovers.attribute": "attribute"})
    assert changeover(read(plant, columns={"changeovers.attribute": "none"}), *"AC") == 1000


@pytest.mark.parametrize(
    ("table", "header", "rule"),
    [
        ("machines", "Batch Size", "an oven"),
        ("operations", "MaxWait (min)", "a longest wait"),
        ("operations", "Maximale Liegezeit", "a longest wait"),
        ("orders", "Qty on hand", "stock"),
        ("operations", "Scrap Factor %", "scrap"),
        ("machines", "Coût horaire", "costs"),
        ("orders", "Allow split", "splitting an order"),
        ("resources", "Travel time", "a tool that travels"),
        ("operations", "Setup Operator", "only for the setup"),
        ("changeovers", "Operator", "only for the setup or a changeover"),
        ("operations", "Cost Center", None),
        ("orders", "Batch No.", None),
    ],
)
def test_a_column_for_a_rule_that_is_not_modelled_has_its_own_warning(table, header, rule, folder):
    tables = {
        "operations": ("job,machine,duration,needs", "A,M,1,R"),
        "orders": ("job", "A"),
        "machines": ("machine", "M"),
        "resources": ("resource", "R"),
        "changeovers": ("from,to,duration", ",,1"),
    }
    texts = {name: " | ".join(lines) for name, lines in tables.items()}
    texts[table] = f"{tables[table][0]},{header} | {tables[table][1]},3"
    (note,) = read(folder(**texts)).notes
    assert header in note
    assert ("may break" in note) == bool(rule)
    assert (rule or "not used") in note


def test_a_table_for_such_a_rule_has_its_own_warning(folder):
    plant = folder(operations="job,machine,duration | A,M,1", inventory="item,qty | Screw,3")
    (note,) = read(plant).notes
    assert '"inventory.csv" is not read. It looks like stock of materials' in note


def test_a_share_is_no_number_of_pieces(file, workbook):
    head = "job", "machine", "quantity", "piece time", "send ahead"

    def as_share(sheet):
        sheet["E2"].number_format = "0%"

    for source in (
        file(f"{','.join(head)}\nA,M,60,1,50%"),
        workbook([head, ["A", "M", 60, 1, 0.5]], as_share),
    ):
        instance = read(source)
        assert not instance.has_ties
        assert said(instance, 'job "A" has send ahead in per cent. Write a number of pieces.')


@pytest.mark.parametrize(
    ("second", "family"), [("", "Cap [mould: M1] [colour: red]"), ("M2", None)]
)
def test_a_finished_order_keeps_its_values_if_its_steps_agree(second, family, folder):
    plant = folder(
        operations=f"product,machine,duration,mould | Cap,Press,1,M1 | Cap,Pack,1,{second}",
        orders="job,product,colour,status | A,cap,red,done | B,Cap,blue,",
        changeovers="attribute,from,to,duration | mould,,,9 | colour,,,5",
    )
    assert read(plant).finished == {"A": family}
