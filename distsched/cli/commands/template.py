"""`distsched template`."""

from datetime import date
from pathlib import Path
from typing import Annotated

from typer import Option

from distsched.formats import check_output, write_whole
from distsched.formats.files.excel.writer import write_workbook
from distsched.formats.plant.template import template_pages
from distsched.model.errors import InputError


def template(
    out: Annotated[Path, Option(metavar="FILE", help="A new .xlsx workbook.")],
) -> None:
    """Write a small, complete plant to fill in with your own."""
    check_output(out, [".xlsx"])
    if out.exists():
        raise InputError(f"{out} exists, and may hold your plant. Choose another name.")
    write_whole(out, write_workbook(template_pages(date.today())))
