from datetime import date

import openpyxl
import pytest

import distsched
from distsched.cli.commands.template import template
from distsched.formats.plant.template import template_pages
from distsched.model.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")


def test_the_template_solves_as_it_is_and_uses_every_table(tmp_path):
    template(tmp_path / "plant.xlsx")
    instance = distsched.read(tmp_path / "plant.xlsx")
    plant = instance.plant
    assert all((plant.machines, plant.changeovers, plant.shifts, plant.closures))
    assert all((plant.resources, plant.transport, instance.components))
    result = distsched.solve(instance, engine="threads", iterations=5)
    assert (result.objective, result.late_jobs, result.notes) == ("tardiness", 0, ())
    sheets = openpyxl.load_workbook(tmp_path / "plant.xlsx").worksheets
    assert [sheet["A1"].value[-1] for sheet in sheets] == ["."] * 11


@pytest.mark.parametrize("today", [date(2027, 1, 4), date(2027, 1, 10)])
def test_the_template_starts_on_the_next_monday(today):
    start = template_pages(today)[-1].columns["value"][0]
    assert start.date() == date(2027, 1, 11)


def test_the_template_does_not_replace_a_plant_that_was_filled_in(tmp_path):
    (tmp_path / "plant.xlsx").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        template(tmp_path / "plant.xlsx")
    assert (tmp_path / "plant.xlsx").read_text() == "mine"
