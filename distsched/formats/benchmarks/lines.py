"""The lines of numbers in a benchmark file, and what every layout asks of them."""

from collections.abc import Sequence
from typing import NamedTuple

from distsched.formats.problems import Problems, quoted


class Numbers(NamedTuple):
    """A line's number, and its values or one half of its pairs."""

    line: int
    values: list[int]


class JobLine(NamedTuple):
    machines: Numbers
    durations: Numbers


def read_numbers(problems: Problems, line: int, text: str) -> Numbers:
    values = []
    for word in text.split():
        if len(word) < 20 and word.removeprefix("-").isdecimal():
            values.append(int(word))
        else:
            problems.add(
                line,
                f"{quoted(word)} is not a whole number of at most 18 digits. "
                "Correct it, or use a table such as CSV, which may hold names and decimals.",
            )
    return Numbers(line, values)


def check_values(problems: Problems, jobs: Sequence[JobLine], machines: int) -> int:
    """Refuse unknown machines and negative times. Gives the number that machines count from."""
    first = 0 if any(0 in job.machines.values for job in jobs) else 1
    last = machines - 1 + first
    for number, job in enumerate(jobs, 1):
        for machine in job.machines.values:
            if not first <= machine <= last:
                problems.add(
                    job.machines.line,
                    f'job {number} has machine "{machine}", but the header\'s {machines:,} '
                    f"machines count from {first} to {last}. Correct one or the other.",
                )
        for duration in job.durations.values:
            if duration < 0:
                problems.add(
                    job.durations.line,
                    f'job {number} has duration "{duration}". Durations must be zero or more.',
                )
    problems.check()
    return first
