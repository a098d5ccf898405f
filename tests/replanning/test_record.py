"""What a plan holds for the next run, in each of its formats."""

import json

import pytest

import distsched

FORMATS = ["csv", "json", "parquet", "xlsx"]
SAW = "job,machine,duration A,Saw,10 B,Saw,20"
PINNED = "job,step,factory,machine,start,end,pin"


def saved(shop, result, instance, suffix="csv"):
    distsched.write(result, path := shop.folder / f"saved.{suffix}")
    return distsched.read_schedule(path, instance)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_pin_is_written_until_its_operation_has_begun(shop, suffix):
    plant = shop.read(SAW)
    result = shop.replan(plant, f"{PINNED} A,1,1,Saw,0,10,Maschine B,1,1,Saw,10,30,x", now=5)
    assert [row.pin for row in saved(shop, result, plant, suffix).rows()] == [None, "start"]


def test_an_unknown_pin_is_refused_with_its_row(shop):
    with pytest.raises(distsched.InputError, match='row 3: the pin is "soon"'):
        shop.replan(shop.read(SAW), f"{PINNED} A,1,1,Saw,0,10,no B,1,1,Saw,10,30,soon")


@pytest.mark.parametrize(("pin", "version"), [("", 1), ("factory", 3)])
def test_only_a_plan_with_a_record_is_of_version_3(shop, pin, version):
    result = shop.replan(shop.read(SAW), f"{PINNED} A,1,1,Saw,0,10,{pin} B,1,1,Saw,10,30,")
    distsched.write(result, path := shop.folder / "plan.json")
    assert json.loads(path.read_text())["format_version"] == version


@pytest.mark.parametrize("end", ["", "10"])
def test_a_row_whose_start_alone_was_retyped_takes_its_duration(shop, end):
    result = shop.replan(shop.read(SAW), f"A,1,1,Saw,20,{end} B,1,1,Saw,0,20", now=25)
    assert shop.times(result) == {"A1": (20, 30), "B1": (0, 20)}


def test_a_dated_row_with_no_end_takes_its_working_time(shop):
    plant = shop.read(
        "job,machine,duration A,Saw,10",
        start="2027-01-04",
        shifts="days,from,to Mon-Fri,8:00,16:00",
    )
    result = shop.replan(plant, "A,1,1,Saw,2027-01-04T08:00,", now=9)
    assert shop.times(result) == {"A1": (8, 34)}
