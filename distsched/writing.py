"""`distsched.write`."""

import os
from pathlib import Path

from distsched.formats import SCHEDULE_WRITERS, check_output, write_whole
from distsched.model.result import Result
from distsched.report import REPORT_WRITERS

WRITERS = SCHEDULE_WRITERS | REPORT_WRITERS


def write(result: Result, path: str | os.PathLike[str]) -> None:
    """Save a schedule, a Gantt chart or a report, as the extension says: whole or not at all."""
    path = Path(path)
    check_output(path, WRITERS)
    write_whole(path, WRITERS[path.suffix.lower()](result))
