import io
import random
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

import pytest

from distsched.formats.excel.archive import Archive, count_parts

CONTENTS = {"empty": b"", "noise": random.Random(0).randbytes(5000), "spaces": b" " * 50_001}


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr("distsched.formats.excel.archive.CHUNK", 100)


def archive(content, method=ZIP_DEFLATED):
    file, member = io.BytesIO(), ZipInfo("part")
    member.extra = b"\xfe\xca\x02\x00ab"
    with ZipFile(file, "w") as zipped:
        zipped.writestr("before", b"other")
        zipped.writestr(member, content, method)
    return Archive(file.getvalue())


@pytest.mark.parametrize("method", [ZIP_DEFLATED, ZIP_STORED, ZIP_BZIP2])
@pytest.mark.parametrize("content", CONTENTS.values(), ids=CONTENTS)
def test_a_part_comes_whole_in_small_chunks(content, method):
    chunks = list(archive(content, method).chunks("part"))
    assert b"".join(chunks) == content
    assert max(map(len, chunks), default=0) <= 100


@pytest.mark.parametrize(("field", "cause"), [("file_size", "larger than"), ("CRC", "checksum")])
def test_a_part_is_held_to_its_size_and_checksum(field, cause):
    damaged = archive(CONTENTS["spaces"])
    setattr(damaged.getinfo("part"), field, 150)
    with pytest.raises(BadZipFile, match=cause):
        list(damaged.chunks("part"))


def test_parts_are_counted_from_their_list_alone():
    inner, outer = io.BytesIO(), io.BytesIO()
    for file in (inner, outer):
        with ZipFile(file, "w") as zipped:
            for name in "abc":
                zipped.writestr(name, inner.getvalue())
    assert count_parts(outer.getvalue()) == 3


def test_parts_are_counted_where_only_zip64_places_their_list():
    file = io.BytesIO()
    with ZipFile(file, "w") as zipped:
        zipped.writestr("part", b"")
    assert count_parts(file.getvalue()[:-6] + b"\xff\xff\xff\xff\0\0") == 1
