"""Files in and out.

Every table, whatever holds it, becomes a `Sheet` of cells, then a `Table` of named columns, and
then an instance (`orders`) or a schedule (`schedules`). Benchmark files go their own way.
"""

from distsched.formats.output import check_output, write_whole
from distsched.formats.reading import read, read_history, read_schedule
from distsched.formats.writing import INSTANCE_WRITERS, SCHEDULE_WRITERS

__all__ = [
    "INSTANCE_WRITERS",
    "SCHEDULE_WRITERS",
    "check_output",
    "read",
    "read_history",
    "read_schedule",
    "write_whole",
]
