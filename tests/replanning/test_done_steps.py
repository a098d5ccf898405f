"""Steps that the input calls done."""

import pytest

from distsched.model.input.jobs import DoneStep

CURED = "job,step,machine,duration,wait,status A,10,Paint,60,1440,done A,20,Pack,30,,"

pytestmark = pytest.mark.filterwarnings("ignore:.*by status")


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
