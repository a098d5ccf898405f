import runpy
from functools import partial
from pathlib import Path

import distsched

EXAMPLE = Path(__file__).parents[2] / "examples" / "a_week.py"


def test_the_week_is_planned_simulated_and_replanned(monkeypatch, tmp_path, capsys):
    def quick(search):
        options = {"time_limit": None, "iterations": 1, "engine": "threads", "proof": False}
        return lambda *given, **more: search(*given, **more | options)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(distsched, "solve", quick(distsched.solve))
    monkeypatch.setattr(distsched, "replan", quick(distsched.replan))
    monkeypatch.setattr(distsched, "simulate", partial(distsched.simulate, engine="threads"))
    today = runpy.run_path(str(EXAMPLE))["today"]
    assert "Replanned from Wed 2027-05-05 10:00" in capsys.readouterr().out
    plan = distsched.read_schedule("wednesday.xlsx", today)
    assert distsched.check(today, plan) == []
    assert [row.pin for row in plan.rows() if row.pin] == ["start"]
    assert distsched.check(today, distsched.read_schedule("monday.xlsx", today)) != []
    assert distsched.simulate(today, plan, spread=15, runs=20).runs == 20
