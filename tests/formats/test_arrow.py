from datetime import timedelta
from decimal import Decimal
from struct import pack
from uuid import UUID

import pandas as pd
import pyarrow as pa
import pytest

pytestmark = pytest.mark.filterwarnings("ignore:.* not used")


@pytest.mark.parametrize(
    ("durations", "expected"),
    [
        (pa.array([0.1 + 0.2, 2.0]), [0.3, 2]),
        (pa.array([0.1, 2], pa.float32()), [0.1, 2]),
        (pa.array([Decimal("1.10"), Decimal(2)]), [1.1, 2]),
        (pa.array([timedelta(hours=25), timedelta(seconds=30)]), [1500, 0.5]),
        (pa.array(["1.125", "2"]).dictionary_encode(), [1.125, 2]),
        (pa.array([(0, 1, 0), (0, 0, 30 * 10**9)], pa.month_day_nano_interval()), [1440, 0.5]),
        (pa.array([pack("<3I", 0, 1, 0), pack("<3I", 0, 0, 30_000)], pa.binary(12)), [1440, 0.5]),
        (pa.array([2**53 + 1, 2]), [2**53 + 1, 2]),
    ],
)
def test_any_arrow_type_of_number_is_read_exactly(durations, expected, operations):
    table = pa.table({"job": [1, None], "machine": [b"M", b"N"], "duration": durations})
    assert operations(table) == [("1", "M", expected[0]), ("1", "N", expected[1])]


@pytest.mark.parametrize("kind", [pa.string_view(), pa.binary_view()])
@pytest.mark.parametrize("form", [pa.array, pa.Array.dictionary_encode])
def test_names_may_be_views_and_categories_of_views(kind, form, operations):
    jobs = form(pa.array(["Säge", None], kind))
    table = pa.table({"job": jobs, "machine": ["M", "N"], "duration": [1, 2]})
    assert operations(table) == [("Säge", "M", 1), ("Säge", "N", 2)]


def test_a_dataframe_may_have_mixed_types_gaps_and_a_named_index(operations):
    frame = pd.DataFrame(
        {"Order": [7, None, "007"], "machine": ["M", "N", "M"], "duration": [1, "2.5", 3]}
    )
    expected = [("7", "M", 1), ("7", "N", 2.5), ("007", "M", 3)]
    assert operations(frame) == operations(frame.set_index("Order")) == expected


def test_rows_of_a_table_count_from_one(refusal):
    frame = pd.DataFrame({"job": ["A", "B"], "machine": "M", "duration": [1, None]})
    assert 'row 2: job "B" has a blank duration' in refusal(frame)


def test_a_nested_column_matters_only_if_it_is_used(operations, refusal):
    columns = {"job": ["A"], "machine": ["M"], "duration": [1], "tags": [["x"]]}
    assert operations(pa.table(columns)) == [("A", "M", 1)]
    assert "the machine is a list" in refusal(pa.table({**columns, "machine": [["M"]]}))


def test_something_that_is_no_table_is_refused(refusal):
    assert "Give a path, an Arrow table or a DataFrame" in refusal(42)


@pytest.mark.parametrize("kind", [pa.uuid(), pa.binary(16)])
def test_a_uuid_is_a_name(kind, operations):
    name = UUID(int=7)
    table = pa.table({"job": pa.array([name.bytes], kind), "machine": ["M"], "duration": [1]})
    assert operations(table) == [(str(name), "M", 1)]


def test_an_interval_of_months_is_no_duration(refusal):
    month = pa.array([(1, 0, 0)], pa.month_day_nano_interval())
    assert "Give it in days" in refusal(pa.table({"job": ["A"], "machine": ["M"], "time": month}))


@pytest.mark.parametrize("odd", [[1j], [object()], [10**400], pd.interval_range(0, 1)])
def test_a_column_that_cannot_be_converted_does_no_harm_unused(odd, operations):
    frame = pd.DataFrame({"job": ["A"], "machine": "M", "duration": 1})
    assert operations(frame.assign(odd=pd.Series(odd, dtype=object))) == [("A", "M", 1)]
