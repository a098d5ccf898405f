"""Any input gives an instance, a schedule or our own error. FUZZ_ROUNDS=20000 goes deeper."""

import io
import os
import random
import re
import zipfile
from contextlib import suppress
from datetime import date

import pytest

from distsched.formats import INSTANCE_WRITERS, SCHEDULE_WRITERS, read, read_history, read_schedule
from distsched.formats.account import account
from distsched.formats.files.excel.writer import write_workbook
from distsched.formats.plant.template import template_pages
from distsched.formats.reading import Reading
from distsched.model.checker import check
from distsched.model.errors import InputError
from tests.formats.test_sources import PLANT
from tests.formats.workbooks import as_excel_saves

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
SEPARATORS = "\n \r \t , ; \" ' # : . - [ ] { } \0 \ufeff"
WORDS = "-1 0 1 2 1,500 1.500 1:30 1e99 1e999 1e-99 NaN null true [] {} ² ٣ é job step factory"
PLANT_WORDS = (
    "2027-01-04 2027-02-30 03/04/27 31.12.9999 0001-01-01 1899-12-31 20270104 46391 T24:00 +14:00 "
    "Mon Sun-Mon Fri-Fri Mo,Mi daily 24:00 00:00 6am h ms weeks 1h30m 1e9d (h) (s/pc) % unlimited "
    "done cancelled Total UTC Europe/ ../x choice in-order dmy Z late-jobs | product quantity unit"
)
PIECES = [
    *(piece.encode() for piece in f"{SEPARATORS} {WORDS} {PLANT_WORDS}".split(" ")),
    *(b"", b" ", b"\xff", b"9" * 18, b"9" * 19, b"9" * 5000, b'"\\ud800"', b"\ninstance x\n"),
]


def mutated(data, rng):
    """The data with a few tokens replaced, added, dropped or copied, or with its end cut off."""
    tokens = re.findall(rb"\w+|.", data, re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(tokens) + 1)
        piece = rng.choice(PIECES) if rng.random() < 0.8 else b"".join(tokens[at : at + 9])
        tokens[at : at + rng.choice([0, 1, 1, 1, 4])] = [piece]
    return b"".join(tokens[: rng.randrange(len(tokens))] if rng.random() < 0.1 else tokens)


def damaged(data, rng):
    """In a workbook, mostly the XML is damaged: the archive's checksums would hide the rest."""
    if not data.startswith(b"PK") or rng.random() < 0.1:
        return mutated(data, rng)
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = rng.choice(old.namelist() + old.namelist()[-1:] * 10)
        for name in old.namelist():
            damage = rng.choice([mutated, with_another_value]) if name == victim else None
            new.writestr(name, damage(old.read(name), rng) if damage else old.read(name))
    return file.getvalue()


def with_another_value(xml, rng):
    """XML that is still well formed, so that the damage gets through to our own parser."""
    spans = [found.span() for found in re.finditer(rb'(?<==")[^"]*|(?<=<[vt]>)[^<]*', xml)]
    begin, end = rng.choice(spans)
    return xml[:begin] + rng.choice([*PIECES, b"b", b"d", b"s", b"e"]) + xml[end:]


def rounds(extension):
    return range(ROUNDS // 3 if extension == ".xlsx" else ROUNDS)


@pytest.fixture
def plant(file):
    rows = "007,1,Lyon,01,1.5,2,\n007,2,Lyon,1,3,,4\n7,1,,1,1250,,\n7,2,,Säge,0,,\n"
    return read(file("job,step,factory,machine,duration,release,shipping\n" + rows))


def is_read(path, **options):
    """Whether it gives a sound instance. Any error but ours fails the test."""
    try:
        instance = read(path, **options)
    except InputError:
        return False
    routes, modes = instance.routes, instance.modes
    assert routes.lengths.min() > 0
    times = modes.duration, modes.wait, routes.release, routes.shipping
    assert min(column.min() for column in times) >= 0
    return bool(account(Reading(instance)))


def test_damaged_text_is_read_or_refused(inputs, file):
    rng = random.Random(1)
    outcomes = {
        is_read(file(mutated(sample.read_bytes(), rng)))
        for sample in sorted(inputs.glob("*.txt")) + sorted(inputs.glob("*.csv"))
        for _ in range(ROUNDS if sample.suffix == ".txt" else ROUNDS // 5)
    }
    assert outcomes == {True, False}


def test_a_damaged_export_is_read_or_refused(inputs, file):
    rng, outcomes = random.Random(6), set()
    for sample in sorted([*inputs.parent.glob("exports/*.?sv"), *inputs.glob("plants/*.csv")]):
        for _ in range(ROUNDS // 8 * (sample.stem != "expected")):
            options = rng.choice([{}, {"layout": "wide"}, {"start": "2027-01-04", "unit": "h"}])
            same_step = rng.choice([None, "choice", "in-order"])
            path = file(mutated(sample.read_bytes(), rng))
            outcomes.add(is_read(path, same_step=same_step, **options))
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", PLANT)
def test_a_plant_with_damaged_dates_days_or_units_is_read_or_refused(name, file, tmp_path):
    rng, outcomes = random.Random(7), set()
    for each, table in PLANT.items():
        file(table, f"{each}.csv")
    for _ in range(ROUNDS // 3):
        header, *rows = (line.split(",") for line in PLANT[name].splitlines())
        row = rng.choice(rows)
        place = rng.randrange(len(row))
        cell = rng.choice([rng.choice(PIECES), mutated(row[place].encode(), rng)])
        row[place] = cell.decode(errors="replace")
        file("\n".join(map(",".join, [header, *rows])), f"{name}.csv")
        outcomes.add(is_read(tmp_path))
    assert outcomes == {True, False}


def check_damage(data, extension, file, is_taken):
    """The whole file is taken, and so are some damaged copies, but not all."""
    rng = random.Random(2)
    assert is_taken(file(data))
    assert {is_taken(file(damaged(data, rng))) for _ in rounds(extension)} == {True, False}


@pytest.mark.parametrize("extension", [".tsv", ".xlsx", ".parquet", ".json"])
def test_a_damaged_instance_is_read_or_refused(extension, plant, file):
    check_damage(INSTANCE_WRITERS[extension](plant), extension, file, is_read)


def test_a_damaged_workbook_with_shared_strings_is_read_or_refused(plant, file):
    check_damage(as_excel_saves(INSTANCE_WRITERS[".xlsx"](plant)), ".xlsx", file, is_read)


def test_a_damaged_workbook_with_dates_is_read_or_refused(file):
    check_damage(write_workbook(template_pages(date(2027, 1, 1))), ".xlsx", file, is_read)


@pytest.mark.parametrize("extension", SCHEDULE_WRITERS)
def test_a_damaged_schedule_is_checked_or_refused(extension, plant, serial, file):
    def is_checked(path):
        try:
            check(plant, read_schedule(path, plant))
        except InputError:
            return False
        with suppress(InputError):
            read_history(path)
        return True

    check_damage(SCHEDULE_WRITERS[extension](serial(plant)), extension, file, is_checked)
