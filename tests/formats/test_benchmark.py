import pytest

from distsched.formats import read
from distsched.model.errors import DistschedWarning
from distsched.model.input.rules import Changeover

pytestmark = pytest.mark.filterwarnings("error::distsched.model.errors.DistschedWarning")

FROM_ONE = [("1", "1", 4), ("1", "2", 7), ("2", "2", 6), ("2", "1", 5)]
FLEXIBLE = "2 2 1 5 3 4 1 2 6\n1 1 3 7\n"
TAILLARD = (
    "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\r\n"
    "  2  2  840612802  398197754  13  13\r\nTimes\r\n {} 7\r\n 6 5\r\nMachines\r\n 1 2\r\n 2 1\r\n"
)
COLLECTION = """This file contains 2 instances, from
   225-251.
 +++++++++
 instance abc1
 +++++++++
 2x2 instance (Table 1, instance 5)
 1 2
 0 4 1 7
 +++++++++
 instance abc2
 +++++++++
 1x1 instance
 1 1
 0 9
+++++ EOF +++++
"""


@pytest.mark.parametrize(
    ("text", "factories"),
    [
        ("2 2\n1 4 2 7\n2 6 1 5", 1),
        ("# one\n\n2\t2 # two\n1 4 2 7 -1 -1\n# three\n2 6 1 5 -1\n", 1),
        ("A line of description\n2 2\n1 4 2 7\n2 6 1 5\n", 1),
        ("2 2 3\n1 4 2 7\n2 6 1 5\n", 3),
        ("2 2\n3\n1 4 2 7\n2 6 1 5\n", 3),
        ("2 2\n4 7\n6 5\n1 2\n2 1\n", 1),
        ("2 2 3\n4 7\n6 5\n1 2\n2 1\n", 3),
        (TAILLARD.format(4), 1),
    ],
)
def test_each_layout_is_recognised_by_its_content(text, factories, file, operations):
    assert operations(file(text)) == FROM_ONE
    assert len(read(file(text)).factories) == factories


def test_the_option_overrides_the_files_factory_count(inputs):
    assert read(inputs / "two-matrices.txt", factories=3).factories == ("1", "2", "3")


def test_one_of_several_instances_is_picked_by_name_or_number(file, operations, refusal):
    path = file(COLLECTION)
    assert operations(path, instance="ABC1") == [("1", "0", 4), ("1", "1", 7)]
    assert operations(path, instance="2") == [("1", "0", 9)]
    assert '2 instances ("abc1", "abc2"). Pick one with --instance' in refusal(path)
    assert 'but not "3"' in refusal(path, instance="3")
    assert operations(file(TAILLARD.format(9) + TAILLARD.format(4)), instance="2") == FROM_ONE


@pytest.mark.parametrize("header", ["2 3", "2 3 2", "2 3 1.33"])
def test_the_third_number_of_a_flexible_file_is_not_its_factories(header, file):
    path = file(f"{header}\n{FLEXIBLE}")
    assert read(path).route(0)[1:4] == ([1, 1, 2], ["1", "3", "2"], [5, 4, 6])
    assert (read(path).factories, read(path, factories=2).factories) == (("1",), ("1", "2"))


def test_a_row_of_a_changeover_matrix_is_the_earlier_job(file):
    plant = read(file(f"2 3 2\n{FLEXIBLE}\n0 0\n0 0\n\n0 8\n0 0\n\n0 0\n9 0\n")).plant
    assert plant.changeovers == (Changeover("1", "2", 8, "2"), Changeover("2", "1", 9, "3"))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("2 2\n0 4 1 7\n2 6 0 5\n", 'line 3: job 2 has machine "2"'),
        ("2 2\n0 4 1 -7\n1 6 0 5\n", 'line 2: job 1 has duration "-7"'),
        ("2 2\n0 4 1 7\nl 6 0 5\n", 'line 3: "l" is not a whole number'),
        ("2 2\n0 4 1 7\n1 6 0\n", "line 3: it has 3 numbers"),
        ("2 2\n0 4 1 7\n1 6", "line 3: only the last job skips machines"),
        ("2 2\n0 4 -1 -1\n1 6\n", "line 3: only the last job has no end mark"),
        ("1 2\n0 4 1 7\n1 6 0 5\n", "promises 1 job, one a line, but there are 2"),
        ("2 2 2\n1 2\n2 1\n", "two matrices, so 4 lines, but there are 2"),
        ("2 2\n4 7\n6 5\n1 2\n2\n", "line 5: it has 1 number,"),
        ("2 3\n2 2 1 5 3 4 1\n1 1 3 7\n", "line 2: its 7 numbers do not make the 2 steps"),
        ("2 2\n" + FLEXIBLE, 'line 2: job 1 has machine "3"'),
        ("3 3\n" + FLEXIBLE, "promises 3 jobs, one a line, but there are 2"),
        ("2 3\n" + FLEXIBLE + "0 1\n1 0\n", "line 4: the header's 2 jobs are followed by 2 lines"),
        (
            "2 3\n" + FLEXIBLE + "0 1\n" * 5 + "1\n",
            "line 9: the changeovers after job 2 on machine 3",
        ),
        ("2 2\n", "there are 0"),
        ("0 2\n", 'promises "0" jobs'),
        ("1 1 10001\n4\n1\n", 'promises "10001" factories'),
    ],
)
def test_a_fault_is_named_with_its_line(text, fault, file, refusal):
    assert fault in refusal(file(text))


def test_a_short_last_job_on_a_whole_line_gets_only_a_warning(file):
    with pytest.warns(DistschedWarning, match="may be cut short"):
        assert read(file("2 2\n0 4 1 7\n1 6\n")).route(1).durations == [6]


def test_a_file_wins_over_the_built_in_instance_of_its_name(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(read("ft06").jobs) == 6
    file("1 1\n0 5\n", "ft06")
    assert len(read("ft06").jobs) == 1


def test_a_first_job_cut_to_one_word_is_not_taken_for_the_factories(file, refusal):
    assert 'line 2: "0x" is not a whole number' in refusal(file("2 2\n0x\n1 6 0 6\n"))


def test_a_flexible_benchmark_keeps_its_choices_when_it_gets_a_start(file):
    path = file("2 2 1.5\n2 2 1 3 2 4 1 2 5\n1 2 1 2 2 6\n", "flexible.txt")
    route = read(path, start="2027-01-04", unit="seconds").route(0)
    assert (route.steps, route.machines, route.durations) == ([1, 1, 2], list("122"), [3, 4, 5])
