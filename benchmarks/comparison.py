"""`hybrid` beside its peers on any cases, with the options that such benchmarks share."""

import argparse
import re
from collections.abc import Callable
from functools import cache
from statistics import mean
from typing import NamedTuple

import distsched
from benchmarks.cpsat import solve_with_cpsat
from benchmarks.journal import Journal, above, print_table, solved
from distsched.model.narrowing import narrowed
from distsched.model.plan.timeline import timetable_of
from distsched.proof import model_size

PEERS = {"cpsat": "CP-SAT", "pyjobshop": "PyJobShop"}
LARGEST_MODEL = 1_000_000
"""In literals. Beyond it, a peer needs gigabytes and minutes before it begins."""


class Case(NamedTuple):
    name: str
    group: str
    instance: Callable[[], distsched.Instance]
    references: dict[str, float | None]
    """Costs from elsewhere, by their column's title."""


def command_line(description, journal, peers=()):
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("--only", default="", metavar="PATTERN", help="the cases whose names match")
    add("--seeds", type=int, default=3, help="how many, from 0")
    add("--seconds", type=float, nargs="+", default=[10], help="our time limits")
    add("--peers", nargs="*", choices=PEERS, default=peers)
    add("--peer-seconds", type=float, default=30)
    add("--engine", default="ray")
    add("--workers", type=int, default=2)
    add("--journal", default=journal, help="a new name measures us anew, but not the peers")
    return parser


def compare(title, cases, given):
    """Print a row per case, and how far we are above each other column in each group."""
    ours, theirs = Journal(given.journal), Journal("peers")
    cases = [case for case in cases if re.search(given.only, case.name)]
    if not cases:
        raise SystemExit(f"No case matches {given.only}.")
    rows = {case.name: _measure(case, given, ours, theirs) for case in cases}
    own = [f"`hybrid`, {seconds:g} s" for seconds in given.seconds]
    others = [column for column in rows[cases[0].name] if column not in own]
    cells = [[name, *map(_cell, row.values())] for name, row in rows.items()]
    print_table(title, ["Case", *own, *others], cells)
    groups = {}
    for case in cases:
        groups.setdefault(case.group, []).append(rows[case.name])
    for column in own:
        cells = [
            [name, *(_gap(g, column, other) for other in others)] for name, g in groups.items()
        ]
        print_table(f"{column} above each, in % (cases better, worse)", ["Cases", *others], cells)


def _measure(case, given, ours, theirs):
    instance, row = cache(case.instance), {}

    def run(**options):
        return solved(instance(), engine=given.engine, workers=given.workers, **options)

    for seconds in given.seconds:
        key = f"{case.name}, {seconds:g} s, {given.engine} {given.workers}, seed"
        runs = [
            ours.measure(f"{key} {seed}", run, time_limit=seconds, seed=seed)
            for seed in range(given.seeds)
        ]
        row[f"`hybrid`, {seconds:g} s"] = mean(each["cost"] for each in runs)
    row["Our bound"] = runs[0]["cost_bound"]
    for peer in given.peers:
        key = f"{case.name}, {peer}, {given.peer_seconds:g} s, {given.workers}"
        answer = theirs.measure(key, _peer, peer, instance, given.peer_seconds, given.workers)
        row[f"{PEERS[peer]}, {given.peer_seconds:g} s"] = answer.get("cost")
    return row | case.references


def _peer(name, instance, seconds, workers):
    """It starts from our first plan. The record is empty if the case is beyond it."""
    instance = narrowed(instance())
    if model_size(instance) > LARGEST_MODEL:
        return {}
    first = distsched.solve(instance, time_limit=0.001, engine="threads", proof=False)
    hint = timetable_of(instance, first.schedule)
    if name == "cpsat":
        answer = solve_with_cpsat(instance, seconds, workers, hint=hint)
    else:
        from benchmarks.pyjobshop_peer import solve_with_pyjobshop

        answer = solve_with_pyjobshop(instance, seconds, workers, hint)
    return answer._asdict() | {"hint": first.cost} if answer else {}


def _cell(cost):
    return "" if cost is None else f"{cost:,.1f}".removesuffix(".0")


def _gap(rows, column, other):
    """A cost of zero has no per cent, but counts as better or worse."""
    pairs = [(row[column], row[other]) for row in rows if row[other] is not None]
    gaps = [above(a, b) for a, b in pairs if b]
    counts = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
    return f"{mean(gaps):+.2f} {counts} of {len(pairs)}" if gaps else ""
