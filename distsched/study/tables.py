"""The paper's tables, from raw results."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import mean
from typing import Any

import pyarrow as pa

from distsched.study.cases import Case

Outcomes = list[tuple[Case, float]]

SUMMARIES: dict[str, Callable[[Iterable[float]], float]] = {"mean": mean, "best": min}


def deviations(makespans: Outcomes) -> Outcomes:
    """RPD: the per cent by which each run is above the best algorithm's with its seed (eq. 7)."""
    rpd = []
    for rivals in _grouped(makespans, lambda case: case.key._replace(algorithm="")).values():
        best = min(makespan for _, makespan in rivals)
        rpd += [(case, 100 * (makespan / best - 1) if best else 0.0) for case, makespan in rivals]
    return rpd


def by_alpha(makespans: Outcomes) -> pa.Table:
    """The mean and best makespan of each algorithm at each α: the paper's Table 3."""
    return pa.Table.from_pylist(
        [
            {"alpha": alpha}
            | {
                f"{algorithm} {figure}": round(summary(values), 2)
                for algorithm, values in _by_algorithm(runs).items()
                for figure, summary in SUMMARIES.items()
            }
            for alpha, runs in _grouped(makespans, lambda case: case.key.alpha).items()
        ]
    )


def by_instance(rpd: Outcomes) -> pa.Table:
    """Each algorithm's mean RPD on each instance: the paper's Table 5."""
    return _means(rpd, "instance", lambda case: case.name).add_column(
        1, "size", [list({case.name: _size(case) for case, _ in rpd}.values())]
    )


def overall(rpd: Outcomes) -> pa.Table:
    """Each algorithm's mean RPD over all runs: the paper's Table 6."""
    means = {name: round(mean(values), 2) for name, values in _by_algorithm(rpd).items()}
    return pa.table({"algorithm": list(means), "mean RPD": list(means.values())})


def by_jobs(rpd: Outcomes) -> pa.Table:
    """Mean RPD by the number of jobs: the points of the paper's Figure 3."""
    return _means(rpd, "jobs", lambda case: len(case.instance.jobs)).sort_by("jobs")


def by_factories(rpd: Outcomes) -> pa.Table:
    """Mean RPD by the number of factories: the points of the paper's Figure 4."""
    return _means(rpd, "factories", lambda case: case.key.factories).sort_by("factories")


def markdown(table: pa.Table) -> str:
    def cell(value: object) -> str:
        text = f"{value:.2f}" if isinstance(value, float) else str(value)
        return "".join(f"\\{sign}" if sign in "\\|<*_`[&$" else sign for sign in text)

    rows = [table.column_names, ["---"] * table.num_columns, *map(dict.values, table.to_pylist())]
    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in rows)


def _means(rpd: Outcomes, label: str, key: Callable[[Case], Any]) -> pa.Table:
    return pa.Table.from_pylist(
        [
            {label: group} | {name: round(mean(v), 2) for name, v in _by_algorithm(runs).items()}
            for group, runs in _grouped(rpd, key).items()
        ]
    )


def _by_algorithm(outcomes: Outcomes) -> dict[str, list[float]]:
    groups = _grouped(outcomes, lambda case: case.key.algorithm)
    return {name: [value for _, value in runs] for name, runs in groups.items()}


def _grouped(outcomes: Outcomes, key: Callable[[Case], Any]) -> dict[Any, Outcomes]:
    groups: dict[Any, Outcomes] = defaultdict(list)
    for outcome in outcomes:
        groups[key(outcome[0])].append(outcome)
    return groups


def _size(case: Case) -> str:
    return f"{len(case.instance.jobs)}×{len(case.instance.machines)}"
