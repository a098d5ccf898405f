import pytest
from openpyxl.xml.constants import SHEET_MAIN_NS

from distsched.formats.excel_strings import SharedStrings

ITEMS = (
    "<si><t>Saw &amp; Säge</t></si>\n<si/>"
    '<si><r><rPr><b/></rPr><t>Bold</t></r><r><t xml:space="preserve"> plain</t></r></si>'
    '<si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></si><extLst/>'
)
PLAIN = f'<sst xmlns="{SHEET_MAIN_NS}">{ITEMS}</sst>'
FORMS = {
    "plain": PLAIN.encode(),
    "prefixed": PLAIN.replace("<", "<x:").replace("<x:/", "</x:").replace("ns=", "ns:x=").encode(),
    "UTF-16": PLAIN.encode("utf-16"),
    "with a comment": PLAIN.replace("<si/>", "<!-- <si> --><si/>").encode(),
}


@pytest.mark.parametrize("xml", FORMS.values(), ids=FORMS)
def test_strings_are_read_in_any_order_without_their_formatting(xml):
    strings = SharedStrings(xml)
    assert [strings[index] for index in (3, 0, 2, 1)] == ["東京", "Saw & Säge", "Bold plain", ""]
    with pytest.raises(IndexError):
        strings[4]
