"""Each example runs. plants_on_nodes.py needs a cluster, so it is among the cluster's tests."""

import re
import runpy
from pathlib import Path

import pytest

import distsched

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)

    def output(name):
        runpy.run_path(str(EXAMPLES / name))
        return capsys.readouterr().out

    return output


def test_worked_example_goes_from_table_2_to_18_and_then_17(run):
    output = run("worked_example.py")
    assert "rank 2, 3, 4, 1, 5, 6" in output
    assert re.findall(r"Cmax (\d+)", output) == ["18", "17"]


def test_planners_week_writes_valid_work_lists_for_three_plants(run):
    assert "Without Turin" in run("planners_week.py")
    instance = distsched.read(EXAMPLES / "week.xlsx")
    assert set(instance.factories) == {"Graz", "Brno", "Turin"}
    assert distsched.check(instance, distsched.read_schedule("week_plan.xlsx", instance)) == []


@pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")
def test_the_plant_reads_without_a_warning_and_some_of_its_dates_cannot_be_met():
    result = distsched.solve(distsched.read(EXAMPLES / "plant"), engine="threads", iterations=1)
    assert (len(result.deliveries), result.objective) == (60, "tardiness")
    assert result.cost >= result.cost_bound > 0


def test_the_carts_wait_for_frames_that_only_graz_can_weld():
    with pytest.warns(distsched.DistschedWarning, match="bought"):
        instance = distsched.read(EXAMPLES / "carts")
    assert len(instance.notes) == 1
    rows = list(distsched.solve(instance, engine="threads", iterations=1).schedule.rows())
    frame, cart = ([row for row in rows if row.job == job] for job in ("C-1/Frame", "C-1"))
    assert ({row.factory for row in frame}, {row.factory for row in cart}) == ({"Graz"}, {"Wels"})
    drying_and_transport = (120 + 180) * 60
    fitted = next(row.start for row in cart if row.step == 10)
    assert fitted >= max(row.end for row in frame) + drying_and_transport


def test_how_many_factories_rules_out_one_and_finds_enough(run):
    first, *_, last = run("how_many_factories.py").splitlines()
    assert first.endswith("No schedule can make it.")
    assert last.endswith("That is enough.")
