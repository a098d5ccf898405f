"""`distsched.write`."""

import os
from pathlib import Path

from distsched.formats import SCHEDULE_WRITERS, check_output, write_whole
from distsched.formats.problems import quoted
from distsched.formats.writing import write_excel_csv
from distsched.model.errors import InputError
from distsched.model.result import Result
from distsched.report import REPORT_WRITERS
from distsched.simulation.report import SIMULATION_REPORTS
from distsched.simulation.report.table import RISK_WRITERS, write_risks_csv
from distsched.simulation.result import Simulation

WRITERS = SCHEDULE_WRITERS | REPORT_WRITERS
SIMULATION_WRITERS = RISK_WRITERS | SIMULATION_REPORTS
CSV_WRITERS = {"plain": WRITERS[".csv"], "excel": write_excel_csv}


def write(result: Result | Simulation, path: str | os.PathLike[str], *, csv: str = "plain") -> None:
    """Save a schedule, a Gantt chart or a report, as the extension says: whole or not at all.

    Of a simulation, it saves a row per job, a picture or a page.
    With `csv="excel"`, a CSV file gets the byte-order mark that Excel on Windows needs.
    """
    path = Path(path)
    if csv not in CSV_WRITERS:
        raise InputError(f"--csv {quoted(csv)} is not known. Give {' or '.join(CSV_WRITERS)}.")
    check_output(path, WRITERS)
    write_whole(path, _content(result, path.suffix.lower(), csv))


def _content(result: Result | Simulation, extension: str, csv: str) -> bytes:
    if isinstance(result, Result):
        return (CSV_WRITERS[csv] if extension == ".csv" else WRITERS[extension])(result)
    if extension == ".csv":
        return write_risks_csv(result, for_excel=csv == "excel")
    return SIMULATION_WRITERS[extension](result)
