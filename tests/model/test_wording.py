import pytest

from distsched.model.words import wording
from tests.report.plans import HOUR, workshop


@pytest.mark.parametrize(
    ("seconds", "in_hours", "in_days"),
    [
        (0, "0", "0"),
        (90, "1 min 30 s", "1 min 30 s"),
        (2 * HOUR - 1, "2 h", "2 h"),
        (40 * HOUR + 600, "40 h 10 min", "1 d 16 h"),
        (1200 * HOUR + 600, "1,200 h", "50 d"),
    ],
)
def test_a_dated_plans_lengths_have_at_most_two_units(seconds, in_hours, in_days):
    instance = workshop().instance
    assert wording.length(instance, seconds) == in_hours
    assert wording.length(instance, seconds, days=True) == in_days


def test_a_due_date_at_midnight_names_the_day_that_it_ends():
    instance = workshop().instance
    assert wording.deadline(instance, 16 * HOUR) == "Mon 2027-01-04 24:00"
    assert wording.deadline(instance, 17 * HOUR) == "Tue 2027-01-05 01:00"
