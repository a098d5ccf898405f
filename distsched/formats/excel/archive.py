"""A workbook's zip archive. zlib-ng unpacks it several times sooner than `zipfile` does."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from zlib_ng import zlib_ng

from distsched.formats.ahead import ahead

CHUNK = 2**21
LOCAL_HEADER = struct.Struct("<26xHH")
"""It ends with the lengths of the name and the extra field, which come before the content."""
LISTING, ENDING = b"PK\x01\x02", b"PK\x05\x06"
"""They start each entry in the list of parts, and the record that tells where that list is."""


def count_parts(data: bytes) -> int:
    """Without listing them, which takes time and memory."""
    ending = data.rfind(ENDING)
    start = int.from_bytes(data[ending + 16 : ending + 20], "little")
    return data.count(LISTING, start if start < ending else 0)  # Zip64 tells it elsewhere.


class Archive(ZipFile):
    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self._data = data

    def chunks(self, path: str) -> Iterator[bytes]:
        """A part's content, cut anywhere."""
        member = self.getinfo(path)
        is_deflated = member.compress_type == ZIP_DEFLATED
        chunks = self._inflated(member) if is_deflated else self._by_zipfile(member)
        return ahead(chunks) if member.file_size > CHUNK else chunks

    def _by_zipfile(self, member: ZipInfo) -> Iterator[bytes]:
        with self.open(member) as file:
            yield from iter(partial(file.read, CHUNK), b"")

    def _inflated(self, member: ZipInfo) -> Iterator[bytes]:
        file, inflater = io.BytesIO(self._data), zlib_ng.decompressobj(-zlib_ng.MAX_WBITS)
        file.seek(member.header_offset)
        file.seek(sum(LOCAL_HEADER.unpack(file.read(LOCAL_HEADER.size))), io.SEEK_CUR)
        size, checksum, step = 0, 0, min(member.compress_size, CHUNK // 4)
        while not inflater.eof and (packed := inflater.unconsumed_tail or file.read(step)):
            chunk = inflater.decompress(packed, CHUNK)
            size, checksum = size + len(chunk), zlib_ng.crc32(chunk, checksum)
            if size > member.file_size:
                raise BadZipFile(f"{member.filename} is larger than it says")
            yield chunk
        if checksum != member.CRC:
            raise BadZipFile(f"{member.filename} has a wrong checksum")
