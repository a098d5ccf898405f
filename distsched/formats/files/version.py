"""The format version of the JSON and Parquet files that we write."""

from collections.abc import Mapping

from distsched.formats.files.sheet import as_text, cell
from distsched.formats.problems import quoted
from distsched.model.errors import InputError

FIRST_VERSION, PLANT_VERSION, VERSION = 1, 2, 3
"""A file states the first version that can hold it, so that older installations can read it."""
VERSION_KEY = "format_version"


def check_version(name: str, facts: Mapping[str, object]) -> None:
    """Refuse a newer version. A file that states none is not ours, and is read as it stands."""
    stated = facts.get(VERSION_KEY, VERSION)
    text = as_text(cell(stated))
    version = int(text) if text.isdecimal() and len(text) < 20 else 0
    if version < 1:
        raise InputError(f"{name} has {VERSION_KEY} {quoted(stated)}. It must be 1 to {VERSION}.")
    if version > VERSION:
        raise InputError(
            f"{name} has format version {version}, but this distsched reads only up to version "
            f"{VERSION}. Upgrade distsched."
        )
