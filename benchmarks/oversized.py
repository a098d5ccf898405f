"""Files just past each limit on input, with the excess as late as it can come."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import pyarrow as pa

from distsched.formats import INSTANCE_WRITERS
from distsched.formats.delimited import write_delimited
from distsched.formats.excel.writer import CONTENT, MAIN, SHEET_ROWS, Page, write_workbook
from distsched.formats.json_file import write_json
from distsched.formats.limits import MAX_BYTES, MAX_LINE, MAX_ROWS, MAX_SHEETS, MAX_UNPACKED_BYTES
from distsched.formats.parquet import write_parquet
from distsched.model.instance import MAX_FACTORIES
from distsched.model.library import generate

HEADER = b"job,machine,duration\n"


def too_large() -> Iterator[tuple[str, bytes]]:
    rows = MAX_ROWS + 1
    yield "A header that promises 2,000,000,000 jobs", b"2000000000 2000000000\n0 4 1 7\n"
    yield "Standard layout, 2,000,001 operations", b"666667 3\n" + b"0 50 1 50 2 50\n" * 666_667
    yield "CSV, 2,000,001 rows", HEADER + b"Frame 7,Lathe,35\n" * rows
    yield "CSV, past 150 MB", HEADER + b"x" * MAX_BYTES
    yield "CSV, one line of 140 MB", HEADER + b"," * 140_000_000
    plants = b"".join(b"%d,A,M,1\n" % number for number in range(1_000_000))
    yield "CSV, 1,000,000 factories", b"factory," + HEADER + plants
    table = HEADER + b"Frame 7,Lathe,35\n" * (MAX_ROWS - 1)
    yield "CSV, 2,000,000 rows, the last too long", table + b"," * (MAX_LINE + 1)
    yield "gzip that unpacks to 4 GB", gzip.compress(b"A,M,1\n" * 10_000_000) * 67
    row = b'{"job":"A","machine":"M","duration":1}'
    yield "JSON, 2,000,001 rows", b"[" + b",".join([row] * rows) + b"]"
    late = [b'{"note %d":1}' % number for number in range(20)]
    yield (
        "JSON, past 40,000,000 cells by its last keys",
        b"[%s]" % b",".join([row] * 1_900_000 + late),
    )
    ones = pa.table(dict.fromkeys(("job", "machine", "duration"), np.ones(rows)))
    yield "Parquet, 2,000,001 rows", write_parquet(ones, {})
    yield "Excel that unpacks past 500 MB", workbook_with(b" " * 10**6, MAX_UNPACKED_BYTES // 10**6)
    row = b"<row>" + b'<c s="0" t="n"><v>1</v></c>' * 4 + b"</row>"
    yield "Excel, 2,001,000 rows", workbook_with(row * 1000, MAX_ROWS // 1000 + 1)
    row = b'<row><c r="AO9"><v>1</v></c></row>'
    yield "Excel, 41,000,000 cells", workbook_with(row * 1000, 1000)
    yield "Excel, 2,001,000 empty rows", workbook_with(b"<row/>" * 1000, MAX_ROWS // 1000 + 1)
    yield from _many_sheets()
    yield (
        "Standard layout, 2,000,000 jobs, 10,001 factories",
        b"2000000 1 10001\n" + b"0 5\n" * 2_000_000,
    )


def one_factory_too_many() -> Iterator[tuple[str, bytes]]:
    """It stands in the last row."""
    yield from _texts()
    yield "Parquet, 2,000,000 rows", write_parquet(plant(MAX_ROWS), {})
    yield from _workbooks()
    yield from _crowded_workbooks()


def _texts() -> Iterator[tuple[str, bytes]]:
    def saved(note: str, delimiter: str, encoding: str) -> bytes:
        text = write_delimited(plant(MAX_ROWS, note=note), delimiter).decode()
        return text.replace("\n", "\r\n").encode(encoding)

    yield "CSV, 2,000,000 rows", write_delimited(plant(MAX_ROWS))
    yield "The same, 143 MB", write_delimited(plant(MAX_ROWS, note="x" * 41))
    yield "The same, in cp1251 with quotes", saved('Труба 5"; гнуть, варить', ";", "cp1251")
    yield "The same, in UTF-16", saved("Труба", "\t", "utf-16")
    for sign, name in ((",", "commas"), ("|", "bars")):
        note = "パイプを曲げて溶接する、その後検査する"
        yield f"The same, in Shift JIS with {name}", saved(note, sign, "cp932")
    fields = write_delimited(plant(MAX_ROWS, **notes(7), size="5;8"))
    quoted = b'"' + fields.replace(b",", b'","').replace(b"\n", b'"\n"')[:-1]
    yield "The same, with 13 columns in quotes", quoted.replace(b";", b",")
    rows = write_json(plant(1_800_000), "operations", {})
    yield "JSON, 1,800,000 rows, 148 MB", rows
    yield "The same, gzipped", gzip.compress(rows, 6)


def _workbooks() -> Iterator[tuple[str, bytes]]:
    def saved(table: pa.Table) -> bytes:
        return write_workbook([Page.of("Orders", table)])

    full = saved(plant(SHEET_ROWS))
    yield "Excel, a full sheet of 1,048,575 rows, as distsched saves it", full
    for name, save in WORKBOOK_FORMS.items():
        yield f"The same, {name}", save(full)
    wide = as_excel_saves(saved(plant(SHEET_ROWS, **notes(9, 17))))
    yield "A full sheet of 14 columns, 478 MB unpacked", wide
    yield "The same, with each reference last in its tag", edited(wide, references_last)
    noisy, rng = plant(SHEET_ROWS), np.random.default_rng(0)
    for name in notes(6):
        noisy = noisy.append_column(name, [rng.integers(10**15, size=SHEET_ROWS)])
    yield "One with 6 columns of random digits", as_excel_saves(saved(noisy))
    widest = edited(saved(plant(SHEET_ROWS, **notes(17, 17))), unplaced)
    yield "One of 22 columns without references, 487 MB unpacked", widest


def _many_sheets() -> Iterator[tuple[str, bytes]]:
    for count in (2, 1000, MAX_SHEETS):
        part = plant(MAX_ROWS // count + 1).select(["job", "machine", "duration"])
        yield f"Excel, over 2,000,000 rows on {count:,} sheets", write_workbook(copies(part, count))
    part = foreign(plant(MAX_FACTORIES + 1, **notes(2)))
    yield (
        "The same, on 200 with no header of ours",
        as_excel_saves(write_workbook(copies(part, 200))),
    )
    for count in (MAX_SHEETS + 1, 40_000, 150_000):
        yield f"Excel, {count:,} sheets", write_workbook(copies(plant(1), count))


def _crowded_workbooks() -> Iterator[tuple[str, bytes]]:
    """The operations are on the last sheet, and the others have no header of ours."""

    def saved(orders: pa.Table, count: int, other_rows: int) -> bytes:
        others = copies(foreign(plant(other_rows)), count)
        return write_workbook([*others, Page.of("Orders", orders)])

    yield "A sheet of 500,000 rows after 10,000 others of 100", saved(plant(500_000), 10_000, 100)
    yield "A full sheet after 11,999 others of 50", saved(plant(SHEET_ROWS), MAX_SHEETS - 1, 50)
    last = saved(plant(MAX_FACTORIES + 1), 190, 10_300)
    yield "A sheet of 10,001 rows after 190 others of 10,300", last
    yield "The same, with shared strings", as_excel_saves(last)
    yield "The same, with 90 rows of text above each header", edited(last, titled)
    ragged = partial(titled, widths=[3, 4, 5] * 7)
    yield "The same, with 21 rows of uneven text above each header", edited(last, ragged)


def copies(table: pa.Table, count: int) -> list[Page]:
    columns = Page.of("", table).columns
    return [Page(f"Part {number}", columns) for number in range(count)]


def foreign(table: pa.Table) -> pa.Table:
    return table.rename_columns([f"Column {place}" for place in range(table.num_columns)])


def notes(count: int, value: int = 1) -> dict[str, int]:
    return {f"note {number}": value for number in range(count)}


def plant(rows: int, **constants: object) -> pa.Table:
    """Jobs of 20 steps. The rows take turns among all the factories there may be, and one more."""
    job, step = np.divmod(np.arange(rows), 20)
    factory = np.append(np.arange(rows - 1) % MAX_FACTORIES, MAX_FACTORIES)
    columns = {
        "job": [f"Job {number}" for number in job.tolist()],
        "step": step + 1,
        "factory": [f"Plant {number}" for number in factory.tolist()],
        "machine": [f"M{number}" for number in step.tolist()],
        "duration": 1 + (job * 7 + step * 13) % 99,
    }
    return pa.table(columns | {name: [value] * rows for name, value in constants.items()})


def workbook_with(rows: bytes, times: int) -> bytes:
    """A small workbook, with this XML put after its rows that many times."""
    small = zipfile.ZipFile(io.BytesIO(INSTANCE_WRITERS[".xlsx"](generate(1, 1))))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in small.namelist():
            before, end, after = small.read(name).partition(b"</sheetData>")
            with archive.open(name, "w") as part:
                part.writelines([before, *[rows] * (times if end else 0), end, after])
    return file.getvalue()


def as_excel_saves(workbook: bytes) -> bytes:
    """Our workbook, with its text moved from the cells to a table of shared strings."""
    ours = zipfile.ZipFile(io.BytesIO(workbook))
    strings: dict[bytes, int] = {}

    def share(cell: re.Match[bytes]) -> bytes:
        return b't="s"><v>%d</v>' % strings.setdefault(cell[1], len(strings))

    part = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{CONTENT}.sharedStrings+xml"/>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ours.namelist():
            xml = re.sub(rb't="inlineStr"><is>(<t>[^<]*</t>)</is>', share, ours.read(name))
            archive.writestr(name, xml.replace(b"</Types>", f"{part}</Types>".encode()))
        items = "".join(f"<si>{text.decode()}</si>" for text in strings)
        archive.writestr("xl/sharedStrings.xml", f'<sst xmlns="{MAIN}">{items}</sst>')
    return file.getvalue()


def edited(workbook: bytes, edit: Callable[[bytes], bytes]) -> bytes:
    """With an edit to the XML of its sheets and shared strings."""
    old, file = zipfile.ZipFile(io.BytesIO(workbook)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in old.namelist():
            is_edited = name.startswith(("xl/worksheets/sheet", "xl/sharedStrings"))
            archive.writestr(name, edit(old.read(name)) if is_edited else old.read(name))
    return file.getvalue()


def prefixed(xml: bytes) -> bytes:
    """As the Open XML SDK writes it."""
    xml = xml.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"<x:?", b"<?")
    return xml.replace(b"xmlns=", b"xmlns:x=")


def unplaced(xml: bytes) -> bytes:
    """As programs write it that stream their rows: with no size, and no row's or cell's place."""
    return re.sub(rb' r="\w+"', b"", re.sub(rb"<dimension[^>]*>", b"", xml))


def titled(xml: bytes, widths: Sequence[int] = (1,) * 45 + (5,) * 45) -> bytes:
    """With rows of notes above the header, each of so many cells."""
    note = b'<c t="inlineStr"><is><t>Week 3</t></is></c>'
    rows = b"".join(b"<row>%s</row>" % (note * width) for width in widths)
    return unplaced(xml).replace(b"<sheetData>", b"<sheetData>" + rows)


def references_last(xml: bytes) -> bytes:
    return re.sub(rb'<c( r="\w+")([^>]*)>', rb"<c\2\1>", xml)


def in_utf16(xml: bytes) -> bytes:
    return xml.decode().replace('encoding="UTF-8"', 'encoding="UTF-16"').encode("utf-16")


WORKBOOK_FORMS: dict[str, Callable[[bytes], bytes]] = {
    "with shared strings, as Excel saves it": as_excel_saves,
    "with a prefix on its tags": lambda workbook: edited(as_excel_saves(workbook), prefixed),
    "without its cells' references": lambda workbook: edited(workbook, unplaced),
    "in UTF-16": lambda workbook: edited(as_excel_saves(workbook), in_utf16),
}
