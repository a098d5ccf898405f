import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from distsched import generate, read
from tests.plants import INPUTS

PAPER = INPUTS / "paper.csv"


def test_check_names_each_violation_and_ends_with_status_1(distsched):
    Path("jobs.csv").write_text("job,machine,duration\nA,Saw,4\nB,Saw,3\n")
    Path("plan.csv").write_text(
        "job,step,factory,machine,start,end\nA,1,Lyon,Saw,0,4\nB,1,Lyon,Saw,3,7\n"
    )
    done = distsched("check jobs.csv plan.csv")
    assert done.status == 1
    assert done.out.splitlines() == [
        'plan.csv: wrong duration: "B" step 1 runs from 3 to 7, but its duration is 3.',
        'plan.csv: overlap: "B" step 1 starts at 3 on machine Saw in factory Lyon, '
        'but "A" holds it until 4.',
    ]
    assert distsched("report jobs.csv plan.csv --out plan.html").status == 2


def test_generate_writes_the_instance_of_its_seed(distsched):
    assert distsched("generate --jobs 4 --machines 3 --seed 5 --out new.txt").status == 0
    assert read("new.txt").route(3) == generate(4, 3, seed=5).route(3)


def test_graph_draws_a_factory_with_or_without_a_schedule(distsched):
    distsched(f"solve {PAPER} --factories 2 --algorithm maco --engine threads --out plan.csv")
    assert distsched(f"graph {PAPER} --factories 2 --factory 2 --out plain.svg").status == 0
    assert distsched(f"graph {PAPER} plan.csv --out directed.svg").status == 0
    plain, directed = (Path(f"{name}.svg").read_text().lower() for name in ("plain", "directed"))
    assert ("critical" in plain, "critical" in directed) == (False, True)
    assert '"1", "2"' in distsched(f"graph {PAPER} plan.csv --factory 3 --out x.svg").err


def test_version_is_that_of_the_project(distsched):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert distsched("--version").out == f"distsched {project['version']}\n"


def test_inspect_shows_the_reading_and_solves_nothing(distsched):
    Path("jobs.csv").write_text(
        "Order,Resource,Maschine,Time (h),Remark\nA,Saw,S1,1.5,Ann\n,Drill,D1,2,\n,Total,,3.5,\n"
    )
    done = distsched("inspect jobs.csv")
    assert [" ".join(line.split()) for line in done.out.splitlines() if line] == [
        "Operations: jobs.csv, 2 rows",
        'job "Order"',
        'machine "Resource"',
        'duration "Time (h)", in hours',
        'not used "Maschine": "Resource" is the machine',
        'not used "Remark": it is none of our columns',
        "row 4: left out, as a total.",
        "The plan",
        'jobs 1: "A"',
        "routes 1",
        "operations 2",
        'machines 2: "Saw", "Drill"',
        "factories not stated",
        "unit hours",
        "objective makespan",
        'The first job, "A"',
        'step 1: "Saw" for 1.5',
        'step 2: "Drill" for 2',
    ]


def test_inspect_shows_ties_and_gives_the_errors_that_would_stop_a_search(distsched):
    assert '"Bench" for 10, after 10, 20' in distsched(f"inspect {INPUTS}/routings/join.csv").out
    assert 'with 2 x "Fitter"' in distsched(f"inspect {INPUTS}/routings/two-fitters").out
    done = distsched(f"inspect {INPUTS}/routings/two-plants --table transport=none")
    assert done.status == 2
    assert 'a component of "Bike"' in done.out
    assert "their factories are apart" in done.err


def test_inspect_shows_every_table_of_a_plant(distsched):
    shown = distsched(f"inspect {INPUTS}/plants/two-zones").out
    for words in ("Shifts: ", "Factories: ", "Settings: ", "Mon 2027-01-04 15:00", "Europe/Vienna"):
        assert words in shown


def test_no_table_of_the_input_is_written_over(distsched):
    shutil.copytree(INPUTS / "plants" / "routings", "plant")
    shutil.copy("plant/orders.csv", "may.csv")
    assert "is the input" in distsched("solve plant --out plant/orders.csv").err
    assert "is the input" in distsched("solve plant --table orders=may.csv --out may.csv").err
    Path("plant/operations.csv").rename("plant/work.csv")
    assert "is the input" in distsched("solve plant --out plant/work.csv").err


def test_no_plan_is_written_where_it_would_be_read_as_a_table(distsched):
    shutil.copytree(INPUTS / "plants" / "routings", "plant")
    assert "would be read as the orders" in distsched("solve plant --out plant/orders.xlsx").err
    assert not Path("plant/orders.xlsx").exists()


def test_the_file_behind_standard_input_is_not_written_over(tmp_path):
    path, text = tmp_path / "s.csv", "job,machine,duration\nA,M,3\n"
    path.write_text(text)
    with path.open() as file:
        command = [
            sys.executable,
            "-m",
            "distsched",
            "solve",
            "-",
            "--engine",
            "threads",
            "--out",
            path,
        ]
        done = subprocess.run(command, stdin=file, capture_output=True, text=True, check=False)
    assert (done.returncode, "is the input" in done.stderr, path.read_text()) == (2, True, text)
