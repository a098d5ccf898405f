import gzip
import io
import sys

import pytest

from distsched.formats import read
from distsched.model.errors import DistschedWarning

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

CLEAN = "job,machine,duration\nA,Säge,1.5\nA,M 2,1200\nB,Säge,3\n"
EXPECTED = [("A", "Säge", 1.5), ("A", "M 2", 1200), ("B", "Säge", 3)]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "Windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": GERMAN,
    "separator line": "sep=;\n" + GERMAN,
    "point for thousands": GERMAN.replace("1200", "1.200"),
    "space for thousands": GERMAN.replace("1200", "1\u202f200,00"),
    "comma for thousands": CLEAN.replace("1200", '"1,200"'),
    "exponent": CLEAN.replace("1200", "1.2E+03"),
    "title": "[Week 3]; plan, by job\n\n" + CLEAN,
    "empty rows and columns": ",,,\n" + CLEAN.replace(",", ",,").replace("\n", ",\n,,\n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("M 2", '"M\xa02"'),
    "decomposed accent": CLEAN.replace("ä", "a\u0308", 1),
    "case and order": "DURATION,Job,Machine\n1.5,A,Säge\n1200,A,M 2\n3,B,Säge",
    "job on its first row": CLEAN.replace("A,M 2", ",M 2"),
    "header on every page": CLEAN.replace("B,", "job,machine,duration\nB,"),
    "other words": CLEAN.replace(
        "job,machine,duration", "Order No.,WorkCenter,processing_time [h]"
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(way, file, operations):
    assert operations(file(SAVED[way])) == EXPECTED


def test_standard_input_is_read_also_when_gzipped(monkeypatch, operations):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVED["gzip"])))
    assert operations("-") == EXPECTED


@pytest.mark.parametrize(
    ("name", "page"),
    [("Säge", "cp1252"), ("Ø12", "cp1252"), ("Łódź", "cp1250"), ("Вал", "cp1251")],
)
def test_a_guessed_code_page_gets_a_warning_and_a_given_one_does_not(name, page, file):
    path = file(f"job,machine,duration\n{name},M,1".encode(page))
    with pytest.warns(DistschedWarning, match=f"{page}.*--encoding"):
        assert read(path).jobs == (name,)
    assert read(path, encoding=page).jobs == (name,)


def test_a_stray_byte_in_utf8_is_named_rather_than_garbling_the_rest(file, refusal):
    assert "row 5: byte 0xE9" in refusal(file(CLEAN.encode() + b"Caf\xe9,M,1"))


@pytest.mark.parametrize("encoding", ["ascii", "klingon", "hex"])
def test_an_encoding_that_does_not_work_is_refused(encoding, file, refusal):
    assert "--encoding" in refusal(file(CLEAN), encoding=encoding)


@pytest.mark.parametrize("row", ['A,M,"1,500"', "A;M;1,500", "A;M;1.500", "A\tM\t1.500"])
def test_a_number_with_two_readings_is_refused(row, file, refusal):
    message = refusal(file(row[1].join(["job", "machine", "duration"]) + f"\n{row}"))
    assert "row 2" in message
    assert "could be 1.5 or 1500" in message
    assert "--decimal" in message


@pytest.mark.parametrize(("mark", "value"), [(",", 1.5), ("comma", 1.5), ("point", 1500)])
def test_the_decimal_option_settles_two_readings(mark, value, file, operations):
    assert operations(file("job;machine;duration\nA;M;1,500"), decimal=mark) == [("A", "M", value)]


def test_commas_between_cells_tell_that_a_point_is_decimal(file, operations):
    assert operations(file("job,machine,duration\nA,M,1.125")) == [("A", "M", 1.125)]


def test_a_step_with_two_readings_is_refused(file, refusal):
    assert "--decimal" in refusal(file("job;step;machine;duration\nA;900;M;1\nA;1.000;N;1"))


def test_two_decimal_marks_in_one_file_are_refused(file, refusal):
    message = refusal(file("job;machine;duration\nA;M;1,5\nB;M;2,5\nC;M;3.5"))
    assert (
        'row 4: job "C" has duration "3.5", but this file is read with a decimal comma' in message
    )


def test_an_unquoted_decimal_comma_is_not_cut_off(file, refusal):
    assert 'row 2: "5" stands beyond' in refusal(file("job,machine,duration\nA,M,1,5"))


def test_an_open_quotation_mark_does_not_swallow_the_rows_below(file, refusal):
    message = refusal(file('job,machine,duration,note\nA,M,1,"rush\nB,M,2,\n'))
    assert "row 2: a cell does not end" in message


def test_ditto_marks_that_join_two_rows_get_a_warning(file):
    with pytest.warns(DistschedWarning, match="row 3: several lines"):
        read(file('job,machine,duration\nA,M,1\n",N,2\n",O,3\n'))


def test_rows_are_counted_as_a_spreadsheet_counts_them(file, refusal):
    assert "row 5:" in refusal(file('Plan\n\njob,machine,duration\n"A\nB",M,1\nC,M,x\n'))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("\ufeff \n", "is empty"),
        ("job,machine,duration\n", "no rows"),
        (SAVED["gzip"][:-12], "cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old or password-protected"),
    ],
)
def test_a_file_without_a_table_says_what_it_is(content, cause, file, refusal):
    assert cause in refusal(file(content))


def test_a_missing_file_and_a_folder_are_named(tmp_path, refusal):
    assert "nothing.csv does not exist" in refusal(tmp_path / "nothing.csv")
    assert "is a folder" in refusal(tmp_path)
