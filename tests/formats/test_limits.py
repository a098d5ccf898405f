import gzip

import pytest

from distsched.formats import INSTANCE_WRITERS, benchmark_file, read
from distsched.model.library import generate

HEADER = "job,machine,duration,factory\n"


def test_an_archive_that_unpacks_to_gigabytes_is_refused(file, refusal):
    bomb = gzip.compress(bytes(10**7)) * 400
    assert "more than 150,000,000 bytes when unpacked" in refusal(file(bomb))


def test_one_row_too_many_is_refused(file, refusal):
    assert "more than 2,000,000 rows" in refusal(file(HEADER + "A,M,1\n" * 2_000_001))


def test_ten_thousand_factories_are_read_but_no_more(file, refusal):
    table = HEADER + "".join(f"A,M,1,{number}\n" for number in range(10_000))
    assert len(read(file(table)).factories) == 10_000
    assert "more than 10,000 factories" in refusal(file(table + "A,M,1,more"))


def test_a_benchmark_is_limited_by_its_operations_not_by_its_header(file, refusal, monkeypatch):
    monkeypatch.setattr(benchmark_file, "MAX_OPERATIONS", 10)
    assert len(read(file("10 100\n" + "0 5 -1 -1\n" * 10)).jobs) == 10
    assert "more than 10 operations" in refusal(file("10 2\n" + "0 5 1 5\n" * 10))


@pytest.mark.parametrize(
    ("extension", "limit"),
    [
        (".xlsx", "excel_reader.MAX_ROWS"),
        (".xlsx", "excel_reader.MAX_CELLS"),
        (".xlsx", "excel_reader.MAX_UNPACKED_BYTES"),
        (".parquet", "parquet.MAX_ROWS"),
        (".parquet", "parquet.MAX_CELLS"),
        (".parquet", "parquet.MAX_UNPACKED_BYTES"),
        (".json", "json_file.MAX_ROWS"),
        (".json", "json_file.MAX_CELLS"),
        (".csv", "source.MAX_BYTES"),
        (".csv", "text.MAX_LINE"),
    ],
)
def test_each_format_keeps_to_each_limit(extension, limit, file, refusal, monkeypatch):
    monkeypatch.setattr(f"distsched.formats.{limit}", 20)
    assert "more than 20 " in refusal(file(INSTANCE_WRITERS[extension](generate(10, 5))))
