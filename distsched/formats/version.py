"""The format version of the JSON and Parquet files that we write."""

from collections.abc import Mapping

from distsched.formats.problems import quoted
from distsched.model.errors import InputError

VERSION = 1
VERSION_KEY = "format_version"


def check_version(name: str, facts: Mapping[str, object]) -> None:
    """A file that states no version was written by someone else, and is read as it stands."""
    version = facts.get(VERSION_KEY, VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"{name} has {VERSION_KEY} {quoted(version)}. It must be {VERSION}.")
    if version > VERSION:
        raise InputError(
            f"{name} has format version {version}, but this distsched reads only up to version "
            f"{VERSION}. Upgrade distsched."
        )
