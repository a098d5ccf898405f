import io
from functools import partial

import pytest
from openpyxl.xml.constants import SHEET_MAIN_NS

from benchmarks.oversized import prefixed
from distsched.formats.excel.strings import SharedStrings

ITEMS = (
    "<si><t>Saw &amp; Säge</t></si>\n<si/>"
    '<si><r><rPr><b/></rPr><t>Bold</t></r><r><t xml:space="preserve"> plain</t></r></si>'
    '<si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></si><extLst/>'
)
PLAIN = f'<sst xmlns="{SHEET_MAIN_NS}">{ITEMS}</sst>'
FORMS = {
    "plain": PLAIN.encode(),
    "prefixed": prefixed(PLAIN.encode()),
    "UTF-16": PLAIN.encode("utf-16"),
    "with two prefixes": PLAIN.replace("<si/>", f'<x:si xmlns:x="{SHEET_MAIN_NS}"/>').encode(),
    "with a comment": PLAIN.replace("<si/>", "<!-- <si> --><si/>").encode(),
}


@pytest.mark.parametrize("xml", FORMS.values(), ids=FORMS)
def test_strings_are_read_in_any_order_without_their_formatting(xml):
    strings = SharedStrings(lambda: iter([xml]))
    assert [strings[index] for index in (3, 0, 2, 1)] == ["東京", "Saw & Säge", "Bold plain", ""]
    with pytest.raises(IndexError):
        strings[4]


@pytest.mark.parametrize("order", [list, reversed])
def test_many_strings_take_few_passes_and_the_first_leaves_the_rest_alone(order):
    items = "".join(f"<si><t>{index}</t></si>" for index in range(5000))
    passes = []

    def open_part():
        passes.append(io.BytesIO(f'<sst xmlns="{SHEET_MAIN_NS}">{items}</sst>'.encode()))
        return iter(partial(passes[-1].read, 1000), b"")

    strings, indices = SharedStrings(open_part), list(order(range(5000)))
    assert strings[indices[0]] == str(indices[0])
    assert len(strings) < 500
    assert [strings[index] for index in indices] == list(map(str, indices))
    assert len(passes) < 10
