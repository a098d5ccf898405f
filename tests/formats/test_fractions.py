"""A spreadsheet's 15-digit fractions, and times with more digits than fit."""

from fractions import Fraction
from pathlib import Path

import pytest

from distsched import check
from distsched.formats import read, read_schedule
from distsched.formats.tables.numerals import simple_fraction

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

STORED = Path(__file__).parent / "fractions"


@pytest.mark.parametrize("denominator", [3, 7, 60, 1440, 3600])
@pytest.mark.parametrize("form", ["{:.15g}", "{!r}"])
def test_a_rounded_fraction_is_found_again(denominator, form):
    for numerator in range(1, 200 * denominator, 1 + denominator // 2):
        written = Fraction(form.format(numerator / denominator))
        assert simple_fraction(written) == Fraction(numerator, denominator)


@pytest.mark.parametrize(
    "text", ["0.333", "0.3333333333", "0.333333333333334", "3.14159265358979", "1234567890.12347"]
)
def test_any_other_number_stays_as_it_is_written(text):
    assert simple_fraction(Fraction(text)) == Fraction(text)


def test_sixtieths_and_thirds_make_few_ticks_and_small_weights(file, workbook):
    rows = [["job", "machine", "duration", "due", "weight"], ["A", "M", 253 / 60, 17 / 6, 1 / 3]]
    text = (
        "job,machine,duration,due,weight\nA,M,4.21666666666667,2.83333333333333,0.333333333333333"
    )
    for instance in (read(file(text)), read(workbook(rows))):
        assert (instance.scale, instance.route(0).durations) == (60, [253])
        assert instance.order("A")[:2] == (170, Fraction(1, 3))


def test_fractions_with_many_denominators_stay_decimals(file):
    primes = [101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151]
    rows = "".join(f"J{p},M,{100 / p:.15g},{100 / p:.15g}\n" for p in primes)
    instance = read(file(f"job,machine,duration,weight\n{rows}"))
    assert (instance.scale, instance.route(0).durations) == (10**15, [990099009900990])
    assert instance.order("J101").weight == Fraction("0.99009900990099")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("sixtieths", {}),
        ("sevenths", {}),
        ("sixtieths", {"start": "2027-01-04 06:00", "unit": "h"}),
    ],
)
def test_a_plan_that_was_made_from_the_decimals_is_still_valid(name, options):
    """An earlier release wrote these plans. It rounded the sevenths to 12 decimals."""
    instance = read(STORED / f"{name}.csv", **options)
    plan = STORED / f"{name}-{'dated' if options else 'plan'}.csv"
    assert not check(instance, read_schedule(plan, instance))


@pytest.mark.parametrize("column", ["setup", "wait", "piece time", "due", "release date"])
def test_a_column_whose_times_do_not_fit_is_left_out_unless_it_was_named(
    column, file, operations, refusal
):
    path = file(f"job,machine,duration,{column}\nA,M,3,2e18\nB,M,4,2e18")
    assert operations(path) == [("A", "M", 3), ("B", "M", 4)]
    name = column.removesuffix(" date")
    assert f"the plan leaves out the {name}" in "".join(read(path).notes)
    assert "more than 18 digits" in refusal(path, columns={name: column})


def test_a_sheet_of_changeovers_that_do_not_fit_is_left_out(workbook):
    work = [["job", "machine", "duration"], ["A", "M", 3], ["B", "M", 4]]
    instance = read(workbook({"Work": work, "Setups": [["from", "to", "time"], ["A", "B", 1e18]]}))
    assert not instance.plant.changeovers
    assert "the plan leaves out the changeovers" in instance.notes[0]


def test_decimals_make_room_for_a_long_changeover_before_every_step(file):
    rows = "".join(f"J{n},M,1.41421356237309\n" for n in range(100))
    changeovers = {"changeovers": file("from,to,duration\n,,1000", "changeovers.csv")}
    instance = read(file(f"job,machine,duration\n{rows}"), tables=changeovers)
    assert instance.scale == 10**13  # 100 × 1,000 × 10¹³ is just below 2⁶⁰.
