from pathlib import Path
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from distsched.formats import read
from distsched.model.arrays.timetable import Timetable
from distsched.model.errors import InputError
from distsched.model.plan.schedule import Schedule
from distsched.model.result import Result


@pytest.fixture
def inputs():
    return Path(__file__).parents[1] / "inputs"


@pytest.fixture
def file(tmp_path):
    """Save text or bytes, and give the path."""

    def save(content, name="orders.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def folder(file, tmp_path):
    """Save tables as the files of one folder, and give its path. A bar starts a new row."""

    def save(**tables):
        for name, text in tables.items():
            file(text.replace(" | ", "\n"), f"{name}.csv")
        return tmp_path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Save rows, or rows by sheet, as a workbook. `edit` may change the last sheet first."""

    def save(sheets, edit=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (sheets if isinstance(sheets, dict) else {"Orders": sheets}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(sheet)
        book.save(tmp_path / "orders.xlsx")
        return tmp_path / "orders.xlsx"

    return save


@pytest.fixture
def repacked(tmp_path):
    """Copy a workbook with replacements in its parts, and with new names for some."""

    def save(path, edits, names=None):
        with ZipFile(path) as old, ZipFile(tmp_path / "repacked.xlsx", "w") as new:
            for part in old.namelist():
                xml = old.read(part).decode()
                for before, after in edits.get(part, ()):
                    assert before in xml
                    xml = xml.replace(before, after)
                new.writestr((names or {}).get(part, part), xml)
        return tmp_path / "repacked.xlsx"

    return save


@pytest.fixture
def operations():
    """Read a source, and give its (job, machine, duration) in each route's order."""

    def listed(source, **options):
        instance = read(source, **options)
        return [
            (route.job, machine, instance.time(ticks))
            for route in map(instance.route, range(len(instance.routes.job)))
            for machine, ticks in zip(route.machines, route.durations, strict=True)
        ]

    return listed


@pytest.fixture
def refusal():
    """The message with which reading a source fails."""

    def message(source, **options):
        with pytest.raises(InputError) as caught:
            read(source, **options)
        return str(caught.value)

    return message


@pytest.fixture
def serial():
    """A valid result for an instance: each job's first route, one operation at a time."""

    def result(instance):
        routes = instance.routes
        route = np.unique(routes.job, return_index=True)[1]
        named = routes.factory[route]
        factory = np.where(named < 0, np.arange(len(route)) % len(instance.factories), named)
        durations = routes.duration[routes.operations(route)]
        start = routes.release.max() + np.cumsum(durations) - durations
        timetable = Timetable.of(routes, route, factory, start)
        return Result.of(instance, Schedule.of(instance, timetable))

    return result
