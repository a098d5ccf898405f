"""Where compiled kernels are kept.

Numba would miss a change in a callee in another file. So each module's kernels have a folder that
is named after its source and all that this imports, and an edit to one search leaves the others.
"""

import hashlib
import os
import re
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

CACHE_VARIABLE = "DISTSCHED_CACHE"
PACKAGE = Path(__file__).parents[2]
IMPORT = re.compile(rb"^ *from (distsched[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def cache_root(build: str) -> Path:
    """The first folder that can be written, of the user's choice, the package's and the user's."""
    user = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "distsched"
    for root in filter(
        None, [os.environ.get(CACHE_VARIABLE), PACKAGE / "search/__pycache__", user]
    ):
        with suppress(OSError, RuntimeError):
            folder = Path(root).expanduser() / f"kernels-{build}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return Path(tempfile.mkdtemp(prefix="distsched-"))


@cache
def source_key(*names: str) -> str:
    """A hash of these modules, or of all modules in these packages, and of what they import."""
    waiting = [path for name in names for path in [*_place(name).rglob("*.py"), *_files(name)]]
    digests: dict[Path, bytes] = {}
    while waiting:
        if (path := waiting.pop()) not in digests:
            digests[path], imported = _read(path)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(digests.values()))).hexdigest()[:16]


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """A module's hash, and the files of ours that it imports."""
    source, imported = path.read_bytes(), []
    for origin, members in IMPORT.findall(source):
        for member in [b"", *re.findall(rb"\w+", members)]:  # a member may be a module itself
            imported += _files(f"{origin.decode()}.{member.decode()}")
    return hashlib.sha256(source).digest(), imported


@cache
def _files(name: str) -> list[Path]:
    """The file of a module or a package, if there is one of that name."""
    place = _place(name)
    return [path for path in (place.with_suffix(".py"), place / "__init__.py") if path.is_file()]


def _place(name: str) -> Path:
    return PACKAGE.parent.joinpath(*name.split("."))
