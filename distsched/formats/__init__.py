"""Files in and out.

A table goes one way: `files` makes a `Sheet` of cells from bytes, `tables` makes a `Table` of
named columns from that, and `plant` makes an instance or a schedule. `benchmarks` reads text.
"""

from distsched.formats.files.output import check_output, write_whole
from distsched.formats.options import ReadOptions
from distsched.formats.reading import read, read_input
from distsched.formats.schedule.reading import read_history, read_schedule
from distsched.formats.writing import INSTANCE_WRITERS, SCHEDULE_WRITERS

__all__ = [
    "INSTANCE_WRITERS",
    "SCHEDULE_WRITERS",
    "ReadOptions",
    "check_output",
    "read",
    "read_history",
    "read_input",
    "read_schedule",
    "write_whole",
]
