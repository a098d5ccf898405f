"""Guessing the code page of a file that is not Unicode.

A table offers only a few names to go by, which is too little for statistics. So first ask in
which code page those names are spelled with one language's letters.
"""

import re
from itertools import islice

ALPHABETS = (
    ("cp1252", "äöüßé"),  # German
    ("cp1252", "àâçéèêëîïôùûœ"),  # French
    ("cp1252", "áéíñóúü"),  # Spanish
    ("cp1252", "áâãàçéêíóôõú"),  # Portuguese
    ("cp1252", "àèéìòù"),  # Italian
    ("cp1252", "åäæöøé"),  # Nordic
    ("cp1250", "ąćęłńóśźż"),  # Polish
    ("cp1250", "áäčďéěíľňóôřšťúůýž"),  # Czech and Slovak
    ("cp1250", "áéíóöőúüű"),  # Hungarian
    ("cp1254", "çğıİöşü"),  # Turkish
)
CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєії"
SIGNS = "\xa0°§«»–—‘’“”„…€№×µ®™"
OTHER_SCRIPTS = ["cp1251", "cp866", "koi8_r", "cp1253", "cp1255", "cp932", "gbk", "cp949", "cp950"]


def is_mostly_utf8(data: bytes) -> bool:
    """Whether most of it is UTF-8. Then no code page is right, as each would garble that part."""
    text = _sample(data).decode(errors="replace")
    return sum(not c.isascii() for c in text) >= 2 * text.count("\ufffd")


def likely_code_pages(data: bytes) -> list[str]:
    """Code pages to try, the likeliest first."""
    sample = _sample(data)
    # Latin scripts have an accent here and there. In the others, whole words are outside ASCII.
    if 2 * len(b"".join(re.findall(rb"[\x80-\xff]{3,}", sample))) < sum(b > 127 for b in sample):
        fitting = [page for page, letters in ALPHABETS if _spells(sample, page, letters)]
        return [*fitting, "cp1252", "cp1250", "latin-1"]
    garbled = re.search("[а-я][А-Я]", sample.decode("cp1251", "replace"))
    if _spells(sample, "cp1251", CYRILLIC) and not garbled:
        return ["cp1251", "latin-1"]

    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=OTHER_SCRIPTS)
    return [*(match.encoding for match in matches), "cp1251", "latin-1"]


def _sample(data: bytes) -> bytes:
    """The first words that are not ASCII."""
    runs = islice(re.finditer(rb"[\x80-\xff][A-Za-z\x80-\xff]{0,200}", data), 2000)
    words = (
        re.split(rb"[^A-Za-z]", data[max(r.start() - 20, 0) : r.start()])[-1] + r[0] for r in runs
    )
    return b" ".join(dict.fromkeys(words))


def _spells(sample: bytes, page: str, letters: str) -> bool:
    known = letters + letters.upper() + SIGNS
    return all(c.isascii() or c in known for c in sample.decode(page, "replace"))
