"""`solve` from the caller's side, on the threads engine."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc
import pytest

from distsched import DistschedWarning, InputError, Schedule, check, read, solve
from distsched.model.input.library import numbered
from distsched.model.input.settings import Settings
from distsched.runtime.coordinator.pace import Pace
from distsched.runtime.messages import SearchRequest
from tests.plants import INPUTS

TA21 = read("ta21", factories=2)


@pytest.mark.parametrize("algorithm", ["hybrid", "maco", "as"])
def test_carrying_on_never_gives_a_worse_schedule(algorithm):
    first = solve(TA21, iterations=2, engine="threads")
    second = solve(
        read("ta21"), algorithm=algorithm, iterations=1, initial=first.schedule, engine="threads"
    )
    assert second.instance.factories == ("1", "2")
    assert second.makespan <= first.makespan


def test_an_initial_schedule_may_wait_for_fractions_of_the_unit():
    instance = read(INPUTS / "three-plants.csv")
    first = solve(instance, iterations=1, engine="threads")
    table = first.schedule.table
    for index, name in [(4, "start"), (5, "end")]:
        table = table.set_column(index, name, pc.add(table[name], 0.5))
    second = solve(
        instance, algorithm="as", iterations=1, initial=Schedule(table), engine="threads"
    )
    assert second.makespan <= first.makespan


def test_carrying_on_from_a_schedule_that_takes_no_time_stops_at_once():
    instance = numbered([([0], [0]), ([0], [0])]).with_factories(2)
    first = solve(instance, engine="threads")
    assert solve(instance, initial=first.schedule, engine="threads").stop_reason == "optimal"


def test_an_invalid_initial_schedule_is_refused():
    table = solve(TA21, algorithm="maco", iterations=1, engine="threads").schedule.table
    with pytest.raises(InputError, match="missing operation"):
        solve(TA21, initial=Schedule(table.slice(1)))


@pytest.mark.parametrize("algorithm", ["hybrid", "acs"])
def test_ctrl_c_gives_the_best_schedule_that_progress_has_seen(algorithm):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        if len(seen) == 3:
            raise KeyboardInterrupt

    result = solve(TA21, algorithm=algorithm, time_limit=600, progress=interrupt, engine="threads")
    assert (result.stop_reason, result.makespan) == ("interrupted", seen[-1].makespan)
    assert seen[0].result().makespan == seen[0].makespan >= result.makespan
    assert check(TA21, seen[0].result().schedule) == []


@pytest.mark.parametrize("algorithm", ["hybrid", "maco"])
def test_the_shortest_time_limit_still_gives_a_schedule(algorithm):
    instance = read("ta71", factories=3)
    result = solve(instance, algorithm=algorithm, time_limit=0.001, engine="threads")
    assert (result.stop_reason, check(instance, result.schedule)) == ("time_limit", [])


def test_a_parameter_that_the_algorithm_lacks_gets_a_warning():
    with pytest.warns(DistschedWarning, match="as does not use --q0"):
        solve(TA21, algorithm="as", q0=0.5, iterations=1, engine="threads")


def test_rounds_lengthen_over_slow_links_unless_their_work_is_fixed():
    request = SearchRequest(settings=Settings(), problem=None, factories=2, workers=2, bound=0)
    by_clock, by_work = Pace(request), Pace(replace(request, settings=Settings(iterations=5)))
    by_clock.wait.note(0.1)
    assert by_clock.round_seconds == 0.1  # one hiccup
    for pace in (by_clock, by_work, by_work):
        pace.wait.note(0.1)
    assert (by_clock.round_seconds, by_work.round_seconds) == (0.8, 0.1)


def test_jobs_that_together_outlast_any_date_are_refused():
    table = pa.table({"job": list("ABC"), "machine": ["M"] * 3, "duration": [40 * 365] * 3})
    with pytest.raises(InputError, match="over 99 years"):
        solve(read(table, start="2027-01-04", unit="days"), engine="threads")
