from concurrent.futures import wait
from contextlib import closing

import pytest

import distsched
from distsched.cli import autosave
from distsched.model.progress import Progress


@pytest.mark.parametrize(("took", "moments"), [(0.1, [5, 10, 15, 20, 25, 30]), (2, [5, 25])])
def test_a_plan_that_is_slow_to_save_is_saved_less_often(tmp_path, monkeypatch, took, moments):
    result = distsched.solve(distsched.read("ft06"), iterations=1, engine="threads")
    saved = []
    monkeypatch.setattr(autosave, "perf_counter", lambda: took * len(saved))

    def progress(second):
        def give():
            saved.append(second)
            return result

        return Progress(second, 1, 99 - second, 0, cost=99 - second, cost_bound=0, result=give)

    with closing(autosave.Autosave([tmp_path / "plan.csv"])) as saver:
        for second in range(31):
            saver.offer(progress(second))
            wait(filter(None, [saver._saving]))
    assert saved == moments
    assert (tmp_path / "plan.csv").read_text().count("\n") == 37


def test_a_plan_that_gains_only_in_then_is_saved_again(tmp_path):
    result, saved = distsched.solve(distsched.read("ft06"), iterations=1, engine="threads"), []
    with closing(autosave.Autosave([tmp_path / "plan.csv"])) as saver:
        for second, gain in ((100, 0), (200, 0), (300, 30)):

            def give(second=second):
                saved.append(second)
                return result

            figures = {"cost": 0, "cost_bound": 0, "then_gain": gain}
            saver.offer(Progress(second, 1, 55, 0, **figures, result=give))
            wait([saver._saving])
    assert saved == [100, 300]
