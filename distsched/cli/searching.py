"""What the commands that search share: its options, and watching and saving it."""

import json
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import typer
from typer import Option

from distsched.cli import options, terminal
from distsched.cli.autosave import Autosave
from distsched.cli.signals import signals
from distsched.formats import ReadOptions
from distsched.model.errors import InputError
from distsched.model.phrases import plain
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.questions import Advice, Promises
from distsched.runtime.engines.ray import start_early
from distsched.writing import WRITERS

Answer = TypeVar("Answer")


class Search(NamedTuple):
    """A search as the command line asks for it, and where its result goes."""

    keywords: dict[str, Any]
    """The arguments for `distsched.solve`."""
    out: list[Path]
    csv: str
    as_json: bool

    def prepare(self, source: str, reading: ReadOptions, needs_engine: bool = True) -> None:
        """Check the outputs, and let Ray start while the caller reads the input."""
        options.check_outputs(self.out, WRITERS, source, reading)
        if needs_engine:
            start_early(self.keywords["engine"], self.keywords["address"])

    def run(self, function: Callable[..., Result], objective: str) -> None:
        result = _watch(partial(function, **self.keywords), Autosave(self.out, self.csv), objective)
        self.report(result, result)

    def ask(self, question: Callable[..., Answer], time_limit: float | None, parts: str) -> Answer:
        """Put a question, which has a time limit of its own, while a live line counts its parts."""
        keywords = self.keywords | {"time_limit": time_limit}
        with terminal.live_line("Starting …") as show:
            answer = question(
                **keywords, progress=lambda done, count: show(f"{done:,} of {count:,} {parts}")
            )
        signals.hold()
        return answer

    def report(self, result: Result | Promises | Advice, plan: Result | None) -> None:
        """Save the plan, and print the result."""
        failures = options.save(plan, self.out, self.csv) if plan else []
        if self.out and not plan:
            failures.append("No plan was found, so --out is not written.")
        print(json.dumps(result.to_dict()) if self.as_json else result, flush=True)
        if failures:
            raise InputError("\n".join(failures))
        if result.stop_reason == "cluster_lost":
            raise typer.Exit(3)


def _search_options(
    algorithm: Annotated[str, Option(metavar="hybrid|maco|acs|as", help="The search.")] = "hybrid",
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Search time. Default: 10 for hybrid.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Fixed work. Default: 100 for maco, acs and as.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="With --iterations, it fixes the result.")] = 0,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A .csv .xlsx .parquet .json .png .svg .pdf or .html file."),
    ] = None,
    csv: options.Csv = "plain",
    as_json: Annotated[bool, Option("--json", help="Print the summary as JSON.")] = False,
    no_proof: Annotated[
        bool, Option("--no-proof", help="Do not ask CP-SAT to prove the plan.")
    ] = False,
    engine: options.EngineOption = "ray",
    workers: options.WorkersOption = None,
    actors: Annotated[int | None, Option(metavar="N", help="The most Factory actors.")] = None,
    address: options.Address = None,
    place: Annotated[
        list[str] | None, Option(metavar="FACTORY=SITE", help="Run a factory at a site.")
    ] = None,
    ants: Annotated[int | None, Option(metavar="N", help="Default: one per job.")] = None,
    alpha: Annotated[float | None, Option(metavar="X", help="The weight of pheromone.")] = None,
    beta: Annotated[float | None, Option(metavar="X", help="The weight of shortness.")] = None,
    rho: Annotated[float | None, Option(metavar="X", help="Evaporation; local in acs.")] = None,
    epsilon: Annotated[float | None, Option(metavar="X", help="Global update in acs.")] = None,
    q0: Annotated[float | None, Option(metavar="X", help="Share of greedy steps in acs.")] = None,
    deposit: Annotated[float | None, Option(metavar="Q", help="A tour lays Q / Cmax.")] = None,
    tau0: Annotated[float | None, Option(metavar="X", help="The first pheromone.")] = None,
) -> Search:
    given = dict(locals())
    keywords = {k: v for k, v in given.items() if k not in ("out", "csv", "as_json", "no_proof")}
    keywords |= {"proof": not no_proof, "place": options.pairs("--place", place)}
    return Search(keywords, out or [], csv, as_json)


searches = options.group("search", _search_options)


def _watch(search: Callable[..., Result], autosave: Autosave, objective: str) -> Result:
    """Run a search with a live line and autosaves. Ctrl-C gives the best schedule so far."""
    latest: Progress | None = None
    with terminal.live_line("Starting …") as show, closing(autosave):

        def follow(progress: Progress) -> None:
            nonlocal latest
            latest = progress
            autosave.offer(progress)
            cost = "Cmax" if objective == "makespan" else objective
            show(
                f"{progress.seconds:.1f} s   iteration {progress.iterations:,}   "
                f"{cost} {plain(progress.cost)}   lower bound {plain(progress.cost_bound)}"
            )

        try:
            return search(progress=follow)
        except KeyboardInterrupt:  # before any schedule, or while the last one was being checked
            if latest is None:
                raise
            return replace(latest.result(), stop_reason="interrupted")
        finally:
            signals.hold()
