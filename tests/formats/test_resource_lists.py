"""A schedule with people and tools, out to each format and back. `gearbox` has its times."""

import io
import json
from datetime import datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from distsched.formats import SCHEDULE_WRITERS, read_schedule
from distsched.model.clock import Clock
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Resource
from tests.report.plans import HOUR, dated, gearbox, judged

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")


def read_back(tmp_path, instance, extension, data):
    (path := tmp_path / f"plan{extension}").write_bytes(data)
    return {row[:2]: row.resources for row in read_schedule(path, instance).rows()}


def workbook(result):
    return openpyxl.load_workbook(io.BytesIO(SCHEDULE_WRITERS[".xlsx"](result)))


def crewed():
    """Both steps hold the tool 007. The later row is the earlier step."""
    needs = ("007", "Fitter", "Fitter"), ("007", "Doe, Jane")
    routes = [
        Route(job, [1], [job], [2], needs=[own]) for job, own in zip("AB", needs, strict=True)
    ]
    resources = [Resource("007"), Resource("Fitter", units=2), Resource("Doe, Jane")]
    rows = [("A", 1, "1", "A", 2, 4), ("B", 1, "1", "B", 0, 2)]
    return judged(Instance.of(routes, plant=Plant(resources=resources)), rows)


@pytest.mark.parametrize("extension", SCHEDULE_WRITERS)
def test_resources_come_back_from_every_format(tmp_path, extension):
    result = crewed()
    assert read_back(tmp_path, result.instance, extension, SCHEDULE_WRITERS[extension](result)) == {
        ("A", 1): "007, Fitter #1, Fitter #2",
        ("B", 1): "007, Doe, Jane",
    }


def test_a_schedule_with_resources_needs_version_3():
    assert json.loads(SCHEDULE_WRITERS[".json"](crewed()))["format_version"] == 3


def test_a_unit_is_known_after_a_spreadsheet_or_a_planner_has_respelled_it(tmp_path):
    text = b'job,step,factory,machine,start,end,resources\nA,1,1,A,2,4,7\nB,1,1,B,0,2,"fitter #2"'
    found = read_back(tmp_path, crewed().instance, ".csv", text)
    assert list(found.values()) == ["007", "Fitter #2"]


def test_each_unit_has_its_own_list_in_the_order_of_time():
    sheet = workbook(crewed())["People and tools"]
    assert [row[:2] for row in sheet.iter_rows(min_row=3, values_only=True)] == [
        *(("007", "B"), ("007", "A")),
        *(("Fitter #1", "A"), ("Fitter #2", "A"), ("Doe, Jane", "B")),
    ]
    assert [each.id for each in sheet.row_breaks.brk] == [4, 5, 6]


def test_a_persons_list_keeps_its_order_through_the_hour_that_comes_twice():
    routes = [Route(job, [1], [job], [HOUR], needs=[("Anna",)]) for job in "ABC"]
    clock = Clock(datetime(2027, 10, 31, 1), ZoneInfo("Europe/Paris"))
    instance = Instance.of(routes, HOUR, plant=Plant(resources=[Resource("Anna")]), clock=clock)
    rows = [
        (job, 1, "1", job, start, start + 1) for job, start in zip("ABC", (2, 1, 0), strict=True)
    ]
    sheet = workbook(dated(instance, rows))["People and tools"]
    assert [row[1] for row in sheet.iter_rows(min_row=3, values_only=True)] == list("CBA")


def test_an_edit_in_a_persons_list_is_not_read_back(tmp_path):
    book, file = workbook(result := gearbox()), io.BytesIO()
    sheet = book["People and tools, Porto"]
    sheet.delete_rows(1)
    sheet["B2"] = "Other"
    book.save(file)
    assert len(read_back(tmp_path, result.instance, ".xlsx", file.getvalue())) == 5


def test_components_stand_under_their_order_and_are_not_counted_as_jobs():
    book = workbook(gearbox())
    orders = [row[:2] for row in book["Orders"].iter_rows(min_row=2, values_only=True)]
    assert orders == [("Cap", None), ("Gearbox", None), ("Shaft", "Gearbox")]
    assert next(book["Summary"].iter_rows(min_row=2, values_only=True))[:3] == ("Porto", 1, 2)
