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
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp866", "cp932", "gbk", "cp949", "cp950"]


def likely_code_pages(data: bytes) -> list[str]:
    """Code pages to try, the likeliest first."""
    runs = islice(re.finditer(rb"[\x80-\xff][A-Za-z\x80-\xff]{0,40}", data), 2000)
    words = (data[max(run.start() - 1, 0) : run.end()] for run in runs)
    sample = b" ".join(dict.fromkeys(word.lstrip(b'\t\r\n ",;') for word in words))
    # Latin scripts have an accent here and there. In the others, whole words are outside ASCII.
    latin = len(re.findall(rb"[A-Za-z]", sample)) >= len(re.findall(rb"[\x80-\xff]", sample)) / 2
    alphabets = ALPHABETS if latin else (("cp1251", CYRILLIC),)
    fitting = [page for page, letters in alphabets if _spells(sample, page, letters)]
    if fitting or latin:
        return [*fitting, "cp1252", "cp1250", "latin-1"]

    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=OTHER_SCRIPTS)
    return [*(match.encoding for match in matches), "cp1251", "latin-1"]


def _spells(sample: bytes, page: str, letters: str) -> bool:
    known = letters + letters.upper() + SIGNS
    return all(c.isascii() or c in known for c in sample.decode(page, "replace"))
