"""Steps that the input calls done."""

import pytest

import distsched
from distsched.model.input.jobs import DoneStep

CURED = "job,step,machine,duration,wait,status A,10,Paint,60,1440,done A,20,Pack,30,,"

pytestmark = pytest.mark.filterwarnings("ignore:.*(by status|match no family)")


def test_the_input_keeps_the_wait_and_the_family_of_a_done_step(shop):
    instance = shop.read(
        "job,step,machine,duration,wait,move,family,status "
        "A,20,Dry,,1.5,2,,done A,10,Paint,60,,,red,done A,30,Pack,30,,,, B,1,Pack,1,,,,cancelled"
    )
    assert instance.done == {"A": [DoneStep(10, "Paint", 0, "red"), DoneStep(20, "Dry", 4, "A")]}
    assert (instance.steps.tolist(), instance.scale) == ([30], 1)


def test_an_unreadable_wait_of_a_done_step_is_only_a_warning(shop):
    with pytest.warns(match='wait "long".*no wait follows'):
        assert shop.read(CURED.replace("1440", "long")).done == {
            "A": [DoneStep(10, "Paint", 0, "A")]
        }


def test_a_done_step_still_has_to_cure_in_each_later_plan(shop):
    instance = shop.read(CURED)
    plan = "A,10,1,Paint,0,60 A,20,1,Pack,1500,1530"
    for now in (120, 300):
        result = shop.replan(instance, plan, now=now)
        plan = result.schedule
        assert shop.times(result) == {"A20": (1500, 1530)}
    assert distsched.simulate(instance, plan, spread=0, engine="threads").makespan.mean == 1530


def test_the_actuals_tell_when_a_done_step_ended_though_the_plan_has_no_row_for_it(shop):
    result = shop.replan(shop.read(CURED), "A,20,1,Pack,1500,1530", actuals="A,10,0,40", now=120)
    assert shop.times(result) == {"A20": (1480, 1510)}


def test_with_no_word_of_its_end_a_done_steps_wait_counts_from_now(shop):
    with pytest.warns(match='"A" must wait after a step .* counts from --now'):
        result = shop.replan(shop.read(f"{CURED} B,1,Saw,1,,"), "B,1,1,Saw,0,1", now=10)
    assert shop.times(result)["A20"] == (1450, 1480)


def test_solve_says_that_it_plans_no_wait_after_a_done_step(shop):
    with pytest.warns(match='"A" has a wait after a step that is done'):
        distsched.solve(shop.read(CURED), iterations=1, engine="threads")


def test_a_step_that_is_done_early_frees_its_station_and_leaves_it_set_up(shop):
    instance = shop.read(
        "job,step,machine,duration,family,status A,1,Booth,9,red,done A,2,Pack,1,, "
        "B,1,Booth,2,white,",
        changeovers="from,to,duration red,white,4",
    )
    result = shop.replan(instance, "A,1,1,Booth,0,9 A,2,1,Pack,9,10 B,1,1,Booth,13,15", now=3)
    assert shop.times(result) == {"A2": (3, 4), "B1": (7, 9)}


def test_a_job_with_a_done_step_stays_in_its_factory_in_each_later_plan(shop):
    jobs = "job,step,machine,duration,status A,1,Drill,1,done A,2,Saw,5, B,1,Saw,9,"
    instance, plan = shop.read(jobs, factories=2), "A,1,2,Drill,0,1 A,2,2,Saw,9,14 B,1,2,Saw,0,9"
    for now in (2, 3):
        result = shop.replan(instance, plan, now=now)
        plan = result.schedule
        assert (result.deliveries["A"].factory, result.makespan) == ("2", 14)
