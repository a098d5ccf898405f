"""Proofs, end to end. Time limits are only patience: a proof or a callback ends each search."""

from concurrent.futures import Future
from dataclasses import replace

import psutil
import pytest

from distsched import DistschedWarning, check, read, solve
from distsched.model.arrays.problem import Problem, stated_cost
from distsched.model.bounds import lower_bounds
from distsched.model.input.settings import Settings
from distsched.proof import Proof, prove
from distsched.proof.process import ProofProcess
from distsched.runtime.caller import proving
from distsched.runtime.caller.incumbent import Incumbent
from distsched.runtime.caller.proving import Prover, suits_a_proof
from tests.plants import with_many_digits
from tests.random_plants import random_plant

FT06 = read("ft06")
PATIENT = {"time_limit": 300, "engine": "threads", "workers": 1}


def provers():
    children = psutil.Process().children()
    return [c for c in children if c.status() != "zombie" and "distsched.proof" in c.cmdline()]


def first_plan(instance):
    problem = Problem.of(instance)
    best = Incumbent(instance, problem, lower_bounds(problem, len(instance.factories)))
    return best.starting_from(prove(instance, seconds=0).timetable)


def one_turn(best):
    prover = Prover(best.instance, Settings(time_limit=300, proof=True))
    prover.begin(best, 1, 0)
    while prover.is_busy(0):
        pass
    best = prover.end(best, 1)
    prover.close()
    return best


@pytest.fixture
def turns(monkeypatch):
    """Gains an entry whenever the prover is asked."""
    asked, original = [], ProofProcess.prove

    def noted(self, *arguments, **options):
        asked.append(options)
        return original(self, *arguments, **options)

    monkeypatch.setattr(ProofProcess, "prove", noted)
    return asked


def test_ft06_ends_with_its_known_optimum_proved(turns):
    result = solve(FT06, **PATIENT)
    facts = result.to_dict()
    assert (result.makespan, result.lower_bound, result.status) == (55, 55, "optimal")
    assert (facts["stop_reason"], facts["proved_by"]) == ("optimal", "cp-sat")
    assert [turn["workers"] for turn in turns] == [1]
    assert provers() == []


def test_a_better_plan_for_a_whole_plant_is_taken_with_its_proof():
    instance = random_plant(1, "tardiness")
    before = first_plan(instance)
    result = one_turn(before).result()
    assert result.cost == stated_cost(instance, prove(instance).cost) < before.result().cost
    assert (result.status, result.proved_by, result.history[-1][0]) == ("optimal", "cp-sat", 1)


@pytest.mark.parametrize("fault", ["plan is not valid", "bound is above"])
def test_a_wrong_answer_is_not_taken(fault, monkeypatch):
    best, answer = first_plan(FT06), Future()
    plan = best.timetable()
    rushed = plan._replace(start=plan.start * 0, end=plan.end - plan.start)
    answer.set_result(Proof(rushed, 10, 10) if "plan" in fault else Proof(plan, 999, 999))
    monkeypatch.setattr(ProofProcess, "prove", lambda *arguments, **options: answer)
    with pytest.warns(DistschedWarning, match=fault):
        assert one_turn(best) is best


def test_the_search_goes_on_when_the_prover_is_killed(turns):
    rounds = []

    def kill_then_watch(progress):
        for prover in provers():
            prover.kill()
        if turns:
            rounds.append(progress.iterations)
            if rounds[-1] > rounds[0]:
                raise KeyboardInterrupt

    with pytest.warns(DistschedWarning, match="its process ended"):
        result = solve(FT06, progress=kill_then_watch, **PATIENT)
    assert (result.status, result.proved_by, len(turns)) == ("feasible", None, 1)
    assert check(FT06, result.schedule) == []


def test_ctrl_c_ends_a_proof_and_keeps_the_plan(turns, monkeypatch):
    def interrupt(progress):
        if turns:
            raise KeyboardInterrupt

    monkeypatch.setattr(Prover, "wants_a_turn", lambda *_: True)
    instance = read("ta21")
    result = solve(instance, progress=interrupt, **PATIENT)
    assert (result.stop_reason, check(instance, result.schedule)) == ("interrupted", [])
    assert provers() == []


def test_without_or_tools_the_result_says_that_a_proof_was_missed(monkeypatch):
    def interrupt(progress):
        raise KeyboardInterrupt

    monkeypatch.setattr(proving, "is_installed", lambda: False)
    assert solve(FT06, progress=interrupt, **PATIENT).proof_missed
    assert not solve(FT06, progress=interrupt, proof=False, **PATIENT).proof_missed


@pytest.mark.parametrize(
    ("name", "settings", "suits"),
    [
        ("ft06", {}, True),
        ("ta51", {}, False),
        ("ft06", {"iterations": 5}, False),
        ("ft06", {"time_limit": 1}, False),
        ("ft06", {"algorithm": "maco", "time_limit": 60}, False),
    ],
)
def test_only_a_small_case_that_follows_the_clock_is_proved(name, settings, suits):
    assert suits_a_proof(read(name), Settings(proof=True, **settings)) == suits


def test_a_plan_at_our_own_bound_needs_no_prover():
    result = solve(read("ft06", factories=6), **PATIENT)
    assert (result.makespan, result.proved_by) == (47, "bound")


def test_a_declined_proof_is_noted_and_the_search_goes_on(monkeypatch):
    def stop_once_declined(progress):
        if len(said):
            raise KeyboardInterrupt

    monkeypatch.setattr(Prover, "wants_a_turn", lambda prover, *_: bool(prover._process))
    with pytest.warns(DistschedWarning, match="too many digits") as said:
        result = solve(with_many_digits(FT06), progress=stop_once_declined, **PATIENT)
    assert (result.status, result.notes) == ("feasible", (str(said[0].message),))


def test_a_cost_below_the_bound_is_a_bug_and_no_optimum():
    best = first_plan(FT06)
    with pytest.raises(AssertionError, match="lower bound"):
        replace(best, bounds=best.bounds._replace(cost=best.cost + 1)).result()
