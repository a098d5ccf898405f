"""The flexible layout, in which a step has a choice of machines.

A job's line counts its steps, and each step counts its pairs of machine and duration. A matrix of
changeovers may follow for each machine, with a row for the earlier job and a column for the later.
"""

from collections.abc import Iterator, Sequence

from distsched.formats.benchmarks.lines import JobLine, Numbers, check_values
from distsched.formats.problems import Problems
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Route
from distsched.model.input.plant import Plant
from distsched.model.input.rules import Changeover
from distsched.model.phrases import counted

Pairs = list[tuple[int, int]]


def is_flexible(body: Sequence[Numbers], jobs: int, machines: int, *, has_mean: bool) -> bool:
    """Whether the lines have this layout. If the standard one fits too, `has_mean` decides.

    Most of the lines are enough, so that a slip in one is named in the terms of this layout.
    """
    if len(body) == 2 * jobs and all(len(row.values) == machines for row in body):
        return False
    lines = [row.values for row in body[:jobs]]
    fitting = sum(bool(_steps(values)) for values in lines)
    paired = all(len(values) % 2 == 0 and max(values[::2]) <= machines for values in lines)
    if paired or any(values[-1] == -1 for values in lines):
        return has_mean and fitting == len(lines) > 0
    return 2 * fitting >= len(lines)


def read_flexible(
    problems: Problems, body: Sequence[Numbers], jobs: int, machines: int
) -> Instance:
    routes, numbers = [], []
    for job, (line, values) in enumerate(body[:jobs], 1):
        if not (steps := _steps(values)):
            problems.add(
                line,
                f"its {counted(len(values), 'number')} do not make the "
                f"{counted(values[0], 'step')} that it promises. Each step needs its count of "
                "machines, then that many pairs of machine and duration.",
            )
            continue
        # Where a step lists a machine twice, the shorter time is the one worth having.
        modes = [
            (step, machine, min(time for other, time in pairs if other == machine))
            for step, pairs in enumerate(steps, 1)
            for machine in dict(pairs)
        ]
        own, used, durations = map(list, zip(*modes, strict=True))
        numbers.append(JobLine(Numbers(line, used), Numbers(line, durations)))
        routes.append(Route(str(job), own, list(map(str, used)), durations))
    problems.check()
    first = check_values(problems, numbers, machines)
    changeovers = tuple(_changeovers(problems, body[jobs:], jobs, range(first, first + machines)))
    return Instance.of(routes, plant=Plant(changeovers=changeovers))


def _steps(values: list[int]) -> list[Pairs]:
    """Each step's pairs of machine and duration. Empty unless the counts fit the line exactly."""
    steps, place = [], 1
    while place < len(values) and values[place] > 0:
        pairs = values[place + 1 : place + 1 + 2 * values[place]]
        steps.append(list(zip(pairs[::2], pairs[1::2], strict=False)))
        place += 1 + 2 * values[place]
    return steps if place == len(values) and len(steps) == values[0] else []


def _changeovers(
    problems: Problems, lines: Sequence[Numbers], jobs: int, machines: range
) -> Iterator[Changeover]:
    if lines and len(lines) != jobs * len(machines):
        problems.fail(
            lines[0].line,
            f"the header's {counted(jobs, 'job')} are followed by {counted(len(lines), 'line')}, "
            f"but changeovers for its machines take {jobs * len(machines):,}. "
            "Correct the header, or fetch the file again if it is cut short.",
        )
    names = [str(job) for job in range(1, jobs + 1)]
    for index, (line, durations) in enumerate(lines):
        machine, earlier = str(machines[index // jobs]), names[index % jobs]
        if len(durations) != jobs or min(durations) < 0:
            problems.fail(
                line,
                f"the changeovers after job {earlier} on machine {machine} must be "
                f"{counted(jobs, 'number')} of zero or more. Give one for each job.",
            )
        for later, duration in zip(names, durations, strict=True):
            if duration:
                yield Changeover(earlier, later, duration, machine)
