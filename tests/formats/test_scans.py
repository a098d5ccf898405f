"""Each scan of bytes finds what a parser finds, wherever its chunks are cut."""

import csv
import io
import json
import random
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.cell import get_column_letter
from openpyxl.xml.constants import SHEET_MAIN_NS

from benchmarks.oversized import prefixed
from distsched.formats.decoding import decode
from distsched.formats.delimited_scan import scan_column
from distsched.formats.excel.grid import Grid
from distsched.formats.excel.survey import survey
from distsched.formats.excel.tags import pieces
from distsched.formats.json_scan import scan_factories
from distsched.formats.orders import order_layout
from distsched.formats.source import Source
from distsched.formats.spans import Seen, Spans
from distsched.formats.text import DOUBLE_BYTE, second_halves

seeded = settings(max_examples=300, derandomize=True, deadline=None)
# In cp932, Ы ends in the byte of a backslash, and л in that of a |.
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251", "cp932"])


@seeded
@given(st.lists(st.lists(st.text("ab", max_size=20).map(str.encode))))
def test_each_content_is_new_once(batches):
    seen, new = Seen(), []
    for batch in batches:
        lengths = np.array([len(content) for content in batch], int)
        new += seen.new(Spans(b"".join(batch), lengths.cumsum() - lengths, lengths.cumsum()))
    assert new == list(dict.fromkeys(content for batch in batches for content in batch))


CHUNK = "distsched.formats.source.CHUNK"


@seeded
@given(st.text("aжЫ \r\n", min_size=1, max_size=30), st.integers(1, 9), ENCODINGS)
def test_lines_are_counted_as_they_are_read(body, chunk, encoding):
    with patch(CHUNK, chunk):
        text = decode(Source("orders", f"job{body}".encode(encoding)), encoding)
    assert text.line_count == len(list(text.lines()))


@pytest.mark.parametrize("encoding", DOUBLE_BYTE)
def test_second_halves_are_found_for_every_letter_of_a_code_page(encoding):
    letters = [chr(code).encode(encoding, "ignore") for code in range(0xFFFF)]
    letters = [letter for letter in letters if letter]
    random.Random(0).shuffle(letters)
    found = second_halves(np.frombuffer(b"".join(letters), np.uint8), encoding)
    lengths = np.array(list(map(len, letters)))
    assert found.places().tolist() == (lengths.cumsum() - 1)[lengths == 2].tolist()


@pytest.mark.parametrize("delimiter", ",|")
@seeded
@given(st.text('aжЫл,,"" \n', max_size=200), st.integers(0, 2), st.integers(1, 200), ENCODINGS)
def test_a_csv_column_is_cut_as_the_csv_module_cuts_it(delimiter, body, place, chunk, encoding):
    content = f'job\n{body}x"\n'.replace(",", delimiter)  # Its end closes any open quote.
    rows = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    text = decode(Source("orders", content.encode(encoding)), encoding)
    with patch(CHUNK, chunk):
        found = {"", *(field for batch in scan_column(text, delimiter, place) for field in batch)}
    assert found == {"", *(row[place] for row in rows if len(row) > place)}


def test_a_csv_column_is_followed_through_a_long_row():
    text = decode(Source("orders", b"a,Lyon" + b",note" * 10**6 + b"\nb,Porto"))
    found = {field for batch in scan_column(text, ",", 1) for field in batch}
    assert found - {""} == {"Lyon", "Porto"}


WORDS = st.text('aжЫ{}[]:,"\\', max_size=6)
KEYS = st.sampled_from(["job", "Site"]) | WORDS
VALUES = WORDS | st.integers() | st.none() | st.dictionaries(KEYS, WORDS) | st.lists(WORDS)


@settings(seeded, max_examples=150)
@given(st.lists(st.dictionaries(KEYS, VALUES)), st.booleans(), st.integers(1, 200), ENCODINGS)
def test_json_gives_the_factories_of_its_rows_and_no_others(rows, bare, chunk, encoding):
    others = [{"Site": "elsewhere"}]
    document = rows if bare else {"before": others, "operations": rows, "after": others}
    content = json.dumps(document, indent=chunk % 3 or None, ensure_ascii=chunk % 2)
    text = decode(Source("orders", content.encode(encoding)), encoding)
    with patch(CHUNK, chunk):
        batches = list(scan_factories(text, "operations", order_layout({})))
    sites = [row["Site"] for row in rows if "Site" in row]
    expected = {str(site) for site in sites if not isinstance(site, dict | list)}
    assert {str(site) for batch in batches for site in batch} == expected


@settings(seeded, max_examples=100)
@given(st.lists(WORDS | st.lists(WORDS, max_size=2), max_size=4), st.integers(7, 50))
def test_json_is_followed_past_long_values(notes, chunk):
    rows = [{"note": note * 12, "Site": site} for site, note in enumerate(notes)]
    text = decode(Source("orders", json.dumps(rows, ensure_ascii=False).encode()))
    with patch(CHUNK, chunk), patch("distsched.formats.json_scan.LONGEST_VALUE", 20):
        batches = list(scan_factories(text, "operations", order_layout({})))
    assert [int(site) for batch in batches for site in batch] == list(range(len(rows)))


CELLS = [
    '<c s="1"{r}><v>{value}</v></c>',
    "<c{r}><v>{value}</v></c>",
    '<c{r} t="str"><f>A{row}&amp;" r="C9"</f><v>{value}</v></c>',
    '<c{r}><f t="shared" si="0"/><v>{value}</v></c>',
    '<c{r} t="inlineStr"><is><r><t>{value}</t></r></is></c>',
]
ROWS = st.lists(st.dictionaries(st.integers(1, 9) | st.just(28), st.integers(0, 5)), max_size=30)


def single_quoted(xml):
    return xml.replace(b'"', b"'")


def utf16(xml):
    return xml.decode().encode("utf-16")


@pytest.mark.parametrize("form", [bytes, prefixed, single_quoted, utf16])
@settings(seeded, max_examples=100)
@given(
    rows=ROWS, place=st.sampled_from([0, 2, 7, 27]), rng=st.randoms(), piece=st.integers(1200, 1900)
)
def test_a_survey_finds_a_columns_values_and_the_merged_cells(form, rows, place, rng, piece):
    xml, as_excel = "", rng.random() < 0.5
    for row, values in enumerate(rows, 1):
        xml += rng.choice(["<row>", f'<row r="{row}">'])
        for column, value in sorted(values.items()):
            follows = (column == 1 or column - 1 in values) and rng.random() < 0.5
            reference = "" if follows and not as_excel else f' r="{get_column_letter(column)}{row}"'
            xml += rng.choice(CELLS[as_excel:]).format(r=reference, value=value, row=row)
        xml += "</row>"
    merges = '<mergeCell ref="AB2:AC11"/><mergeCell ref="A1:C1"/>' * 20
    xml = f'<worksheet xmlns="{SHEET_MAIN_NS}"><sheetData>{xml}</sheetData>{merges}</worksheet>'
    found = survey("orders", iter(partial(io.BytesIO(form(xml.encode())).read, piece), b""), place)
    assert found.filled_rows == sum(map(bool, rows))
    assert found.merges.tolist() == [[2, 27, 11]] * 20
    values = {int(list(cell.iter())[-1].text) for cell in found.samples}
    assert values == {row[place + 1] for row in rows if place + 1 in row}


def samples(cells):
    rows = "".join(f"<row>{cell}</row>" for cell in cells)
    xml = f'<worksheet xmlns="{SHEET_MAIN_NS}">{rows}<row/></worksheet>'
    return survey("orders", iter([xml.encode()]), 0).samples


def test_a_value_is_sampled_once_though_its_formulas_differ():
    assert len(samples(f'<c r="A{row}"><f>B{row}</f><v>7</v></c>' for row in range(1, 99))) == 1


def test_a_number_and_the_shared_string_of_that_number_are_both_sampled():
    assert len(samples(['<c t="s" r="A1"><v>7</v></c>', '<c t="n" r="A2"><v>7</v></c>'])) == 2


@pytest.mark.parametrize(
    ("cells", "widths", "found"),
    [
        ('<c r="A1"/><c r="C1"><v>7</v></c><c r="CA1"/>', [79], ['<c r="C1"><v>7</v></c>']),
        ('<c r="A1"/><c r="CA1"/>', [79], []),
        ('<c r="B1"/><c><v>7</v></c><c r="E1"/>', [5], ["<c><v>7</v></c>"]),
        ('<c r="C1"/><c><v>7</v></c><c r="F1"/>', [6], ['<c r="C1"/>']),
        ('<c r="C1"/><c/>', [4], ['<c r="C1"/>']),
        ("<c/><c/>", [2], []),
        ("", [], []),
    ],
)
def test_a_grid_has_the_cells_of_one_column_and_no_neighbour(cells, widths, found):
    after = '<cellWatches><cellWatch r="Z9"/></cellWatches>'
    xml = f'<worksheet xmlns="{SHEET_MAIN_NS}"><sheetData><row>{cells}</row></sheetData>{after}'
    [piece] = pieces(iter([xml.encode()]), b"row")
    grid = Grid(piece, piece.tags(b"row"))
    assert grid.widths().tolist() == widths
    column = (xml[grid.tags[cell] : grid.tags[cell + 1]] for cell in grid.column(2))
    assert [cell.removesuffix("</row></") for cell in column] == found
