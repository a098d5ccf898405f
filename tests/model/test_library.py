import pytest

from distsched import InputError, generate
from distsched.model.input.library import builtin, builtin_names


def test_ta01_begins_as_taillard_published_it():
    first = builtin("ta01").route(0)
    assert first.durations[:5] == [94, 66, 10, 53, 26]
    assert first.machines[:5] == ["6", "12", "4", "7", "3"]


@pytest.mark.parametrize(("name", "total"), [("ft06", 197), ("ta41", 31279), ("ta80", 96697)])
def test_durations_add_up_to_the_published_total(name, total):
    assert name in builtin_names()
    assert builtin(name).routes.duration.sum() == total


def test_one_seed_generates_one_instance_in_which_jobs_visit_each_machine_once():
    first, again, other = (generate(5, 4, seed).route(2) for seed in (1, 1, 2))
    assert first == again != other
    assert sorted(first.machines) == ["0", "1", "2", "3"]


@pytest.mark.parametrize("size", [(0, 3), (3, -1), (10**6, 10**6)])
def test_impossible_sizes_are_refused(size):
    with pytest.raises(InputError, match="Cannot generate"):
        generate(*size)
