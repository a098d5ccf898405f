import csv
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from distsched.study import cases
from tests.plants import INPUTS

STUDY = f"study --out out --instances {INPUTS}/paper.csv,ta01 --engine threads"


@pytest.fixture(autouse=True)
def _few_alpha_trials(monkeypatch):
    monkeypatch.setattr(cases, "ALPHA_RUNS", 1)


def rows(name):
    return list(csv.DictReader(Path("out", name).read_text("utf-8").splitlines()))


def test_a_study_saves_each_run_and_writes_the_tables_and_figures(distsched):
    assert distsched(f"{STUDY} --factories 2,3 --seeds 2").status == 0
    results = pq.read_table("out/results.parquet").to_pylist()
    assert len(results) == 2 * 2 * 3 * 2
    example = {"instance": f"{INPUTS}/paper.csv", "factories": 2, "algorithm": "maco"}
    assert [row["makespan"] for row in results if example.items() <= row.items()] == [18, 18]
    assert [row["size"] for row in rows("table5.csv")] == ["6×2", "15×15"]
    assert [row["algorithm"] for row in rows("table6.csv")] == ["maco", "acs", "as"]
    assert len(rows("table3.csv")) == 11
    assert all(Path(f"out/figure{n}.png").read_bytes()[1:4] == b"PNG" for n in (3, 4))


def test_a_study_carries_on_from_its_folder_and_keeps_other_rows(distsched):
    distsched(f"{STUDY} --factories 2 --algorithms maco")
    assert "13 of 15 runs are saved" in distsched(f"{STUDY} --factories 2,3 --algorithms maco").err
    distsched(f"{STUDY} --factories 4 --algorithms maco")
    assert pq.read_table("out/results.parquet").num_rows == 6


def test_results_of_other_conditions_are_not_mixed_in(distsched):
    study = "study --out out --instances jobs.csv --factories 1 --algorithms acs --engine threads"
    Path("jobs.csv").write_text("job,machine,duration\nA,M,1\n")
    distsched(study)
    assert "another --time-limit" in distsched(f"{study} --time-limit 1").err
    Path("jobs.csv").write_text("job,machine,duration\nA,M,2\n")
    assert "other contents" in distsched(study).err
    Path("out/results.parquet").write_text("not ours")
    assert distsched(study).status == 2


def test_a_study_runs_on_ray(distsched):
    assert (
        distsched("study --out out --instances ft06 --factories 3 --algorithms hybrid").status == 0
    )
    assert pq.read_table("out/results.parquet")["makespan"].to_pylist() == [47]
