"""Which of a plant's tables a sheet or a file holds, as far as its name tells."""

from pathlib import Path
from typing import NamedTuple

from distsched.formats.tables.vocabulary import folded, titles
from distsched.model.errors import InputError

SPARE_TABLES = ("resources", "components", "transport")
"""These are left out if they cannot be used, even in a folder, unless an option names them."""
TABLES = (
    *("operations", "orders", "machines", "changeovers"),
    *("shifts", "closures", "factories", "settings", *SPARE_TABLES),
)
EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".json", ".gz")
OWN_NAME, USUAL, GUESS, UNKNOWN = range(4)


class Title(NamedTuple):
    """The table that a name stands for, if any. Of two names for one, the lower rank wins."""

    table: str | None = None
    rank: int = UNKNOWN


def title_of(name: str) -> Title:
    word = folded(name)
    if word in TABLES:
        return Title(word, OWN_NAME)
    for rank, key in ((USUAL, "titles"), (GUESS, "guessed_titles")):
        for table in TABLES:
            if word in titles(table, key):
                return Title(table, rank)
    return Title()


def file_title(path: Path) -> Title | None:
    """What a folder's file is taken for. None if it is hidden, Excel's lock file, or no table."""
    if path.suffix.lower() not in EXTENSIONS or path.name.startswith((".", "~$")):
        return None
    return title_of(path.name.partition(".")[0])


def table_files(folder: Path) -> dict[Path, Title]:
    """The files of a folder that may hold a table."""
    try:
        return {path: title for path in sorted(folder.iterdir()) if (title := file_title(path))}
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
