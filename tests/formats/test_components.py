"""Parents, the bill of materials, and transport."""

from fractions import Fraction

import pytest

from distsched.formats import read
from distsched.model.input.jobs import Parent

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

JOBS = (
    'job,step,description,machine,duration,shipping | A,10,Cut,M,1,9 | A,20,Fit,M,1, | "B, big",5,'
    "Fit,M,1, | C,1,,M,1,7"
)
TABLE = {
    "operations": "product,step,description,machine,piece time,shipping | Table,10,Sand,M,1,9"
    " | Table,20,Fit,M,1, | Leg,10,,M,1,7 | Foot,10,,M,1,",
    "orders": "job,product,quantity,release,due | T,Table,2,5,99",
    "components": "product,component,quantity,step | Table,Leg,3,Fit | ,leg,1,20 | ,Screw,16,"
    " | Leg,Foot,,",
}


def said(instance, text):
    return any(text in note for note in instance.notes)


@pytest.mark.parametrize(
    ("cells", "parents"),
    [
        ("a,", [("A", None)]),
        ("A,fit", [("A", 20)]),
        ('"A, B, big",Fit', [("A", 20), ("B, big", 5)]),
        ('"B, big; A","5, 10"', [("B, big", 5), ("A", 10)]),
        ('"SO7, A",', [("A", None)]),
    ],
)
def test_a_component_names_its_parents_and_their_steps(cells, parents, folder):
    instance = read(folder(operations=JOBS, orders=f"job,parent,parent step | C,{cells}"))
    assert list(instance.order("C").parents) == parents
    assert instance.routes.shipping.tolist() == [9, 0, 0]


def test_a_parent_that_is_no_job_is_passed_over_with_a_note(folder):
    instance = read(folder(operations=JOBS, orders="job,Source | C,SO7 | A,A"))
    assert said(instance, 'the parents "A", "SO7" are passed over')
    assert instance.is_classic
    assert instance.routes.shipping.tolist() == [9, 0, 7]


def test_all_steps_wait_where_the_parent_step_is_not_found(folder, refusal):
    plant = folder(operations=JOBS, orders="job,parent,parent step | C,A,30")
    assert read(plant).order("C").parents == (Parent("A"),)
    assert said(read(plant), 'row 2: the job "A" has no step "30"')
    assert 'no step "30"' in refusal(plant, columns={"orders.parent step": "parent step"})


def test_a_parent_step_must_be_on_the_route_in_every_factory(folder):
    head = "job,factory,step,machine,duration,parent,parent step"
    rows = "A,X,1,M,1,, | A,X,2,M,1,, | A,Y,1,M,1,, | C,,1,M,1,A,2"
    assert read(folder(operations=f"{head} | {rows}")).order("C").parents == (Parent("A"),)


def test_a_circle_of_parents_is_an_error_even_in_a_workbook(workbook, refusal):
    operations = [["job", "machine", "duration"], ["Hub", "M", 1], ["Wheel", "M", 1]]
    orders = [["job", "parent"], ["Hub", "Wheel"], ["Wheel", "Hub"]]
    message = refusal(workbook({"Operations": operations, "Orders": orders}))
    assert '"Hub", "Wheel" are components of each other' in message


def test_a_row_per_job_may_have_a_parent(file):
    instance = read(file("job,Saw,Drill,parent\n1,3,4,\n2,5,,1"), layout="wide")
    assert (instance.machines, instance.components) == (("Saw", "Drill"), {"1": [("2", None)]})


def test_a_bill_gives_a_job_for_each_component_with_a_routing(folder):
    instance = read(folder(**TABLE))
    assert instance.components == {"T": [("T/Leg", 20)], "T/Leg": [("T/Leg/Foot", None)]}
    assert [(o.quantity, o.due) for o in instance.orders.values()] == [
        (2, 99),
        (8, None),
        (8, None),
    ]
    assert instance.routes.release.tolist() == [5, 5, 5]
    assert instance.routes.shipping.tolist() == [9, 0, 0]
    (note,) = instance.notes
    assert '1 component has no routing, and is taken to be bought and in stock: "Screw"' in note


@pytest.mark.parametrize(
    ("row", "jobs"),
    [
        ("L,leg,T,", ("T", "L", "L/Foot")),
        ("L,Leg,T,done", ("T",)),
        ("T/Leg,Leg,,cancelled", ("T",)),
        ("L,Leg,,", ("T", "L", "T/Leg", "T/Leg/Foot", "L/Foot")),
    ],
)
def test_a_component_that_an_order_supplies_gets_no_second_job(row, jobs, folder):
    orders = f"job,product,parent,status | T,Table,, | {row}"
    assert set(read(folder(**TABLE | {"orders": orders})).jobs) == set(jobs)


def test_an_order_with_a_components_name_is_that_component(folder, refusal):
    orders = "job,product,quantity,due | T/Leg,Leg,,30 | T,Table,2,"
    instance = read(folder(**TABLE | {"orders": orders}))
    leg = instance.order("T/Leg")
    assert (leg.due, leg.parents, instance.order("T/Leg/Foot").quantity) == (30, (("T", 20),), 8)
    orders = "job,product | T/Leg,Foot | T,Table"
    assert "as another job is" in refusal(folder(**TABLE | {"orders": orders}))


def test_a_circle_in_the_bill_is_always_an_error(folder, refusal):
    plant = folder(**TABLE | {"components": "product,component | Leg,Foot | Foot,Leg"})
    assert '"Leg", "Foot" are components of each other' in refusal(plant)
    assert read(plant, tables={"components": "none"}).jobs == ("T",)


@pytest.mark.parametrize(
    ("kinds", "levels", "limit"), [("ab", 60, "2,000,000 operations"), ("a", 102, "100 levels")]
)
def test_a_bill_that_is_too_large_is_refused_before_it_is_expanded(
    kinds, levels, limit, folder, refusal
):
    products = [(kind, level) for level in range(levels) for kind in kinds]
    routings = (f"{kind}{level},M,1" for kind, level in products)
    rows = (f"{kind}{level},{part}{level + 1}" for kind, level in products for part in kinds)
    plant = folder(
        operations=" | ".join(["product,machine,duration", *routings]),
        components=" | ".join(["product,component", *rows]),
        orders="job,product | A,a0",
    )
    assert f"more than {limit}" in refusal(plant)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("components", "product,component,quantity | Table,Leg,some"),
        ("components", "part,price | Leg,3"),
        ("transport", "from,to,duration | 1,2,soon"),
        ("resources", "who,phone | Ann,12"),
    ],
)
def test_a_new_table_that_cannot_be_used_is_an_error_only_if_named(name, text, folder, refusal):
    plant = folder(**TABLE | {name: text})
    assert said(read(plant), f"the plan leaves out the {name}")
    assert f"{name}.csv" in refusal(plant, tables={name: plant / f"{name}.csv"})


def test_a_bill_needs_routings_and_transport_needs_components(folder):
    transport = "from,to,duration (h) | 1,2,1"
    instance = read(folder(operations=JOBS, components=TABLE["components"], transport=transport))
    assert said(instance, "components.csv is not used, since the operations are no routings")
    assert said(instance, "transport.csv is not used, since no job is a component")
    assert instance.unit is None


@pytest.mark.parametrize(
    "transport",
    ["from,to,duration | graz,Wels,90 s | Wels,,1 h", "from/to,Graz,Wels | Graz,-,90s | Wels,1h,0"],
)
def test_transport_has_its_own_units_and_leads_one_way(transport, folder):
    plant = folder(**TABLE, transport=transport)
    instance = read(plant, factories=["Graz", "Wels", "Linz"], unit="minutes")
    travel = instance.plant.travel
    assert Fraction(travel("Graz", "Wels"), instance.scale) == Fraction(3, 2)
    assert (instance.time(travel("Wels", "Graz")), travel("Graz", "Linz")) == (60, None)


def test_a_totals_row_of_the_bill_is_no_component(folder):
    bill = "product,component,quantity | Table,Leg,4 | Total,,4"
    instance = read(folder(**TABLE | {"components": bill}))
    assert (instance.jobs, instance.order("T/Leg").quantity) == (("T", "T/Leg"), 8)
    assert said(instance, "components.csv, row 3: left out, as a total")


@pytest.mark.parametrize(("step", "is_idle"), [(10, True), (20, False), ("", False)])
def test_a_component_for_a_step_that_is_over_gets_a_warning(step, is_idle, folder):
    operations = "job,step,machine,duration,status | A,10,M,1,done | A,20,M,1, | C,1,M,1,"
    instance = read(folder(operations=operations, orders=f"job,parent,parent step | C,A,{step}"))
    assert said(instance, 'No step waits for "C", since the parent step is over') == is_idle


@pytest.mark.parametrize(
    ("row", "is_guessed"),
    [
        ("L,Leg,T,done", True),
        ("T/Leg,Leg,,done", True),
        ("L,Leg,T,cancelled", False),
        ("L,Leg,,done", False),
    ],
)
def test_a_component_that_is_done_is_said_to_have_arrived(row, is_guessed, folder):
    orders = f"job,product,parent,status | T,Table,, | {row}"
    instance = read(folder(**TABLE | {"orders": orders}, transport="from,to,duration | ,,5"))
    assert said(instance, "a component that is done is taken to have arrived") == is_guessed


def test_days_of_transport_are_days_by_the_clock(folder):
    shifts, transport = "days,from,to | Mon-Fri,06:00,14:00", "from,to,duration | ,,2 days"
    plant = folder(
        **TABLE | {"orders": "job,product | T,Table"}, shifts=shifts, transport=transport
    )
    instance = read(plant, start="2027-05-03", unit="hours", factories=2)
    assert instance.time(instance.plant.travel("1", "2")) == 48
    assert not said(instance, "24 hours of work")


def test_a_bill_by_levels_is_left_out_for_want_of_a_column(folder):
    instance = read(folder(**TABLE | {"components": "level,item,qty | 0,Table,1 | 1,Leg,4"}))
    assert instance.jobs == ("T",)
    assert said(instance, "has no further column for their components")


@pytest.mark.parametrize(
    ("rows", "shortage"),
    [
        ("L,Leg,8,T", None),
        ("L,Leg,5,T | K,Leg,3,T", None),
        ("L,Leg,5,T", '"L" with 5 of 8'),
        ("L,Leg,5,T | K,leg,2,T", '"L", "K" with 7 of 8'),
        ('U,Table,1, | L,Leg,8,"T, U"', '"L" with 8 of 12'),
        ("L,Leg,5,T | F,Foot,4,L", '"L" with 5 of 8, "F" with 4 of 5'),
        ("F,Foot,7,T/Leg", '"F" with 7 of 8'),
    ],
)
def test_one_note_names_the_orders_that_supply_fewer_pieces_than_the_bill(rows, shortage, folder):
    """Two tables have eight legs, and each leg has a foot."""
    orders = f"job,product,quantity,parent | T,Table,2, | {rows}"
    notes = [n for n in read(folder(**TABLE | {"orders": orders})).notes if "fewer pieces" in n]
    assert [f": {shortage}." in note for note in notes] == ([True] if shortage else [])
