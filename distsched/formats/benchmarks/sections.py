"""Finding the instances in a benchmark file: one, or several as OR-Library and Taillard have."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from distsched.formats.files.sheet import PADDING
from distsched.formats.files.source import CHUNK
from distsched.formats.files.text import Text
from distsched.formats.limits import check_limit
from distsched.formats.problems import quoted
from distsched.model.errors import InputError
from distsched.model.input.limits import MAX_OPERATIONS
from distsched.model.phrases import counted, listing

HEAD_LINES = 1000
TOP_LINES = 3
HEADER = re.compile(r"-?\d+\s+-?\d+(\s+\d+(\.\d+)?){0,4}")
TITLE = re.compile(r"[#\s]*(?:instance\s+(\S+)|nb of jobs.*)", re.IGNORECASE)
DATA = re.compile(r"[-+]?\d|\S+\s+\d+\s+\d")
"""How a job's line starts, even one with a slip in its first number."""
LABEL = re.compile(r"\n *[A-Za-z].*")

Lines = list[tuple[int, str]]


@dataclass
class Section:
    """One instance's numbered lines, its header first, without comments and labels."""

    name: str = ""
    lines: Lines = field(default_factory=list)
    ends_mid_line: bool = False


def is_benchmark(text: Text) -> bool:
    return bool(_first_header(text))


def pick_section(text: Text, wanted: str | None, check_top: Callable[[Lines], object]) -> Section:
    """The instance of that name or number, or the only one.

    `check_top` sees its first lines before the others are gathered, which takes time and memory.
    """
    _check_size(text)
    key, sections = ("" if wanted is None else str(wanted)).strip().casefold(), []
    for number, section in enumerate(_sections(text), 1):
        sections.append(section)
        if key in (section.name.casefold(), str(number)) or (wanted is None and number == 1):
            check_top(section.lines)
    names = [section.name or str(number) for number, section in enumerate(sections, 1)]
    if wanted is None and len(sections) == 1:
        return sections[0]
    for labels in (map(str.casefold, names), map(str, range(1, len(names) + 1))):
        for label, section in zip(labels, sections, strict=True):
            if label == key:
                return section
    lack = "" if wanted is None else f", but not {quoted(wanted)}"
    raise InputError(
        f"{text.name} holds {counted(len(names), 'instance')} "
        f"({listing(names, 100)}){lack}. Pick one with --instance, by name or by number from 1."
    )


def _first_header(text: Text) -> str:
    return next(filter(HEADER.fullmatch, map(_bare, islice(text.lines(), HEAD_LINES))), "")


def _bare(line: str) -> str:
    return line.partition("#")[0].strip(PADDING)


def _check_size(text: Text) -> None:
    """Refuse too many operations. Each takes two numbers in any layout, end marks aside."""
    stream, numbers = text.open(), -len(_first_header(text).split())
    while chunk := stream.read(CHUNK) + stream.readline(CHUNK):
        chunk = LABEL.sub("", re.sub("#.*", "", "\n" + chunk))
        numbers += len(chunk.split()) - chunk.count("-")
        check_limit(text.name, numbers // 2, MAX_OPERATIONS, "operations")


def _sections(text: Text) -> Iterator[Section]:
    """The file's instances. Each is given once it has `TOP_LINES` lines, and goes on filling."""
    section = Section()
    for number, line in enumerate(text.lines(), 1):
        bare = _bare(line)
        if (DATA.match if section.lines else HEADER.fullmatch)(bare):
            section.lines.append((number, bare))
            section.ends_mid_line = not line.endswith("\n")
            if len(section.lines) == TOP_LINES:
                yield section
        elif title := TITLE.fullmatch(line.strip(PADDING)):
            if 0 < len(section.lines) < TOP_LINES:
                yield section
            section = Section(title[1] or "")
    if 0 < len(section.lines) < TOP_LINES:
        yield section
