"""A study's raw results, saved to Parquet as they come."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from distsched.formats import write_whole
from distsched.formats.files.parquet import load_facts, write_parquet
from distsched.formats.files.source import Source
from distsched.model.errors import InputError
from distsched.model.input.instance import Time
from distsched.study.cases import Case, CaseKey

SCHEMA = pa.schema(
    [
        ("instance", pa.string()),
        ("factories", pa.int64()),
        ("algorithm", pa.string()),
        ("seed", pa.int64()),
        ("makespan", pa.float64()),
        ("alpha", pa.float64()),
        ("time_limit", pa.float64()),
        ("fingerprint", pa.string()),
    ]
)


class Results:
    """A file of results. It keeps every row, also those that this study does not ask for."""

    def __init__(self, path: Path) -> None:
        self._path = path
        rows = _load(path) if path.exists() else []
        self._rows = {CaseKey(*(row[name] for name in CaseKey._fields)): row for row in rows}

    def has(self, case: Case) -> bool:
        row = self._rows.get(case.key)
        if row and row["time_limit"] != case.settings.time_limit:
            raise self._conflict(case, "another --time-limit")
        if row and row["fingerprint"] != case.fingerprint:
            raise self._conflict(case, "other contents of that file")
        return row is not None

    def makespan(self, case: Case) -> float:
        return float(self._rows[case.key]["makespan"])

    def add(self, case: Case, makespan: Time) -> None:
        self._rows[case.key] = case.key._asdict() | {
            "makespan": float(makespan),
            "time_limit": case.settings.time_limit,
            "fingerprint": case.fingerprint,
        }
        table = pa.Table.from_pylist(list(self._rows.values()), SCHEMA)
        write_whole(self._path, write_parquet(table, {}))

    def _conflict(self, case: Case, cause: str) -> InputError:
        return InputError(
            f"{self._path} holds results of {case.settings.algorithm} on {case.name} from {cause}. "
            "Give --out a new folder."
        )


def _load(path: Path) -> list[dict[str, Any]]:
    try:
        data = path.read_bytes()
        load_facts(Source(str(path), data))
        rows: list[dict[str, Any]] = pq.read_table(pa.BufferReader(data)).cast(SCHEMA).to_pylist()
    except InputError:
        raise
    except (OSError, ValueError, pa.ArrowException):
        raise InputError(f"{path} is not a study's results. Give --out a new folder.") from None
    return rows
