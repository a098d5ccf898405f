"""A text file, as lines."""

import io
from collections.abc import Iterator
from typing import NamedTuple

from distsched.formats.files.source import CHUNK, Source
from distsched.formats.limits import MAX_LINE, check_limit
from distsched.model.errors import InputError


class Text(NamedTuple):
    """A source that is known to decode. It is decoded as it is read, to spare memory."""

    source: Source
    encoding: str
    line_count: int = 0

    @classmethod
    def of(cls, source: Source, encoding: str) -> "Text":
        """Check a source and count its lines. Raises a UnicodeError if the encoding is wrong."""
        file = cls(source, encoding).open()
        lines, is_blank, last = 0, True, ""
        while chunk := file.read(CHUNK):
            if "\0" in chunk:
                raise InputError(
                    f"{source.name} is not text, Excel or Parquet: it holds zero bytes. "
                    "Save it as .csv or .xlsx, or give its encoding with --encoding."
                )
            lines, is_blank, last = lines + chunk.count("\n"), is_blank and chunk.isspace(), chunk
        if is_blank:
            raise InputError(f"{source.name} is empty. Check that it was saved.")
        return cls(source, encoding, lines + (not last.endswith("\n")))

    @property
    def name(self) -> str:
        return self.source.name

    def open(self) -> io.TextIOWrapper:
        """The text, with every kind of line end as a newline."""
        return io.TextIOWrapper(io.BytesIO(self.source.data), self.encoding)

    def lines(self) -> Iterator[str]:
        file = self.open()
        while line := file.readline(MAX_LINE + 1):
            if len(line) > MAX_LINE:
                check_limit(self.name, len(line.rstrip("\n")), MAX_LINE, "characters in a line")
            yield line
