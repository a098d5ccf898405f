"""The layouts of a benchmark instance.

All start with the numbers of jobs and machines, and perhaps of factories. The standard layout
then has a line per job with pairs of machine and duration. Another has a matrix of durations
and then one of machines. The third is in `flexible`.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from distsched.formats.benchmarks.flexible import is_flexible, read_flexible
from distsched.formats.benchmarks.lines import JobLine, Numbers, check_values, read_numbers
from distsched.formats.benchmarks.sections import Lines, pick_section
from distsched.formats.files.text import Text
from distsched.formats.problems import Problems, quoted, warn
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.library import numbered
from distsched.model.input.limits import MAX_FACTORIES, MAX_OPERATIONS, MAX_TICKS
from distsched.model.input.routes import ANYWHERE
from distsched.model.phrases import counted


class Top(NamedTuple):
    """What the lines above the jobs promise."""

    jobs: int
    machines: int
    factories: str | None
    lines: int


def read_benchmark(text: Text, wanted: str | None) -> Instance:
    """The instance of that name or number, or the only one."""
    name, problems = text.name, Problems(text.name, "line")
    section = pick_section(text, wanted, partial(_top, problems))
    jobs, machines, factories, above = _top(problems, section.lines)
    top, words = section.lines[0][0], section.lines[0][1].split()
    body = [read_numbers(problems, *line) for line in section.lines[above:]]
    problems.check()
    if sum(sum(row.values) for row in body) > MAX_TICKS:
        raise InputError(f"{name}: the times add up to more than 18 digits. Use a larger unit.")

    if is_flexible(body, jobs, machines, has_mean=len(words) == 3):
        _check_length(problems, top, jobs, len(body[:jobs]), lines_per_job=1)
        instance = read_flexible(problems, body, jobs, machines)
        factories = factories if above > 1 else None  # A third number is the mean count of choices.
    else:
        square = all(len(row.values) == machines for row in body)
        if square and body and (len(body) != jobs or len(words) > 2 or machines % 2):
            _check_length(problems, top, jobs, len(body), lines_per_job=2)
        if len(body) == 2 * jobs and len(body[0].values) == machines:
            routes = _matrices(problems, body, machines)
        else:
            _check_length(problems, top, jobs, len(body), lines_per_job=1)
            routes = [_pairs(problems, row) for row in body]
            _check_last_job(name, problems, body, machines, section.ends_mid_line)
        check_values(problems, routes, machines)
        instance = numbered((job.machines.values, job.durations.values) for job in routes)
    if factories is None:
        return instance
    return instance.with_factories(_count(problems, top, factories, "factories", MAX_FACTORIES))


def write_benchmark(instance: Instance) -> bytes:
    """The standard layout. It has no names, so machines that are not numbers count from 0."""
    routes, count = instance.routes, len(instance.machines)
    plant = (routes.factory != ANYWHERE).any() or routes.release.any() or routes.shipping.any()
    if plant or instance.scale != 1:
        raise InputError(
            "The standard layout cannot hold factories, release or shipping times, or decimals. "
            "Write a table, such as .csv."
        )
    labels = [str(number) for number in range(count + 1)]
    keeps_numbers = set(instance.machines) in (set(labels[:-1]), set(labels[1:]))
    names = instance.machines if keeps_numbers else labels
    pairs = [
        f"{names[machine]} {duration}"
        for machine, duration in zip(routes.machine.tolist(), routes.duration.tolist(), strict=True)
    ]
    end = "\n" if (routes.lengths == count).all() else " -1 -1\n"
    spans = zip(routes.first[:-1].tolist(), routes.first[1:].tolist(), strict=True)
    body = "".join(" ".join(pairs[start:stop]) + end for start, stop in spans)
    return f"{len(instance.jobs)} {count}\n{body}".encode()


def _top(problems: Problems, lines: Lines) -> Top:
    """Read the header. The factories are its third number, or stand alone on the next line."""
    line, words = lines[0][0], lines[0][1].split()
    jobs = _count(problems, line, words[0], "jobs", MAX_OPERATIONS)
    machines = _count(problems, line, words[1], "machines", MAX_OPERATIONS)
    second, third = [*(text.split() for _, text in lines[1:3]), [], []][:2]
    has_spare_line = len(lines) - 1 in {jobs + 1, 2 * jobs + 1} - {2 * jobs}
    # Before all lines are known, a lone number above wider lines can still be seen to be too high.
    too_high = len(third) > 1 and second[0].isdecimal() and float(second[0]) > MAX_FACTORIES
    alone = len(second) == 1 and (has_spare_line or too_high)
    factories = second[0] if alone else words[2] if len(words) == 3 else None
    if factories and factories.isdecimal():  # A flexible job shop file may have a fraction there.
        _count(problems, line, factories, "factories", MAX_FACTORIES)
    return Top(jobs, machines, factories, 1 + alone)


def _count(problems: Problems, line: int, word: str, things: str, most: int) -> int:
    if not (word.isdecimal() and len(word) < 20 and 1 <= int(word) <= most):
        problems.fail(
            line, f"the header promises {quoted(word)} {things}. The limit is 1 to {most:,}."
        )
    return int(word)


def _check_length(problems: Problems, top: int, jobs: int, found: int, lines_per_job: int) -> None:
    if found != jobs * lines_per_job:
        need = f" in two matrices, so {2 * jobs:,} lines" if lines_per_job == 2 else ", one a line"
        short = found < jobs * lines_per_job
        problems.fail(
            top,
            f"the header promises {counted(jobs, 'job')}{need}, "
            f"but there {'is' if found == 1 else 'are'} {found:,}. "
            + ("The file may be cut short: fetch it again, or correct" if short else "Correct")
            + " the header.",
        )


def _matrices(problems: Problems, body: Sequence[Numbers], machines: int) -> list[JobLine]:
    for line, values in body:
        if len(values) != machines:
            problems.add(
                line,
                f"it has {counted(len(values), 'number')}, but the header promises "
                f"{counted(machines, 'machine')}. Give one number for each.",
            )
    problems.check()
    jobs = len(body) // 2
    return list(map(JobLine, body[jobs:], body[:jobs]))


def _pairs(problems: Problems, row: Numbers) -> JobLine:
    values = row.values[: len(row.values) - _end_mark(row)]
    if not values or len(values) % 2:
        problems.add(
            row.line,
            f"it has {counted(len(values), 'number')}. A job needs pairs of machine and "
            "duration; check that the line is whole.",
        )
        values = []
    return JobLine(Numbers(row.line, values[::2]), Numbers(row.line, values[1::2]))


def _end_mark(row: Numbers) -> int:
    """How many numbers at a line's end only say that it ends."""
    if row.values[-2:] == [-1, -1]:
        return 2
    return int(row.values[-1] == -1 and len(row.values) % 2 == 1)


def _check_last_job(
    name: str, problems: Problems, body: Sequence[Numbers], machines: int, ends_mid_line: bool
) -> None:
    """Catch a file that is cut between two pairs: it parses, but its last job is the odd one."""
    *others, last = body
    if not others or _end_mark(last) or len(last.values) % 2:
        return
    full = len(last.values) < 2 * machines and all(len(r.values) == 2 * machines for r in others)
    doubt = "so the file may be cut short. If the job is whole, end its line with -1 -1."
    if all(map(_end_mark, others)):
        problems.add(last.line, f"only the last job has no end mark, {doubt}")
    elif full and ends_mid_line:
        problems.add(last.line, f"only the last job skips machines, {doubt}")
    elif full:
        warn(f"{name}, line {last.line}: only the last job skips machines, {doubt}")
