"""`distsched simulate`."""

import json
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from distsched.cli import options, terminal
from distsched.cli.reading import reads_input
from distsched.cli.signals import signals
from distsched.formats import ReadOptions, read_input, read_schedule
from distsched.model.errors import InputError
from distsched.runtime.engines.ray import start_early
from distsched.simulation import simulating
from distsched.writing import SIMULATION_WRITERS


@reads_input
def simulate(
    reading: ReadOptions,
    source: options.Input,
    plan: Annotated[str, Argument(metavar="PLAN", help="A schedule from solve or replan.")],
    runs: Annotated[int, Option(metavar="N", help="How often to play the plan out.")] = 1_000,
    spread: options.Spread = None,
    mtbf: Annotated[
        str | None, Option(metavar="TIME", help="A station's mean processing between failures.")
    ] = None,
    mttr: Annotated[
        str | None, Option(metavar="TIME", help="A repair's mean working time.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="It fixes the result.")] = 0,
    now: Annotated[
        str | None, Option(metavar="TIME", help="Work that has not begun starts no earlier.")
    ] = None,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="A .html .png .svg .pdf .csv .xlsx .parquet or .json file."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the summary as JSON.")] = False,
    csv: options.Csv = "plain",
    engine: options.EngineOption = "ray",
    workers: options.WorkersOption = None,
    address: options.Address = None,
    place: Annotated[
        list[str] | None, Option(metavar="FACTORY=SITE", help="Run a factory at a site.")
    ] = None,
) -> None:
    """Play a plan out many times, to see which promises are safe."""
    out = out or []
    options.check_outputs(out, SIMULATION_WRITERS, source, reading)
    for path in out:
        if path.exists() and Path(plan).exists() and path.samefile(plan):
            raise InputError(f"{path} is the plan. Give --out another name, so that it is kept.")
    start_early(engine, address)
    instance = read_input(source, reading)
    schedule = read_schedule(plan, instance)
    with terminal.live_line("Starting …") as show:
        simulation = simulating.simulate(
            instance,
            schedule,
            runs=runs,
            spread=options.percent(spread),
            mtbf=mtbf,
            mttr=mttr,
            seed=seed,
            now=now,
            engine=engine,
            workers=workers,
            address=address,
            place=options.pairs("--place", place),
            progress=lambda done: show(f"{done:,} of {runs:,} runs   {done / runs:.0%}"),
        )
        signals.hold()
    failures = options.save(simulation, out, csv)
    print(json.dumps(simulation.to_dict()) if as_json else simulation, flush=True)
    if failures:
        raise InputError("\n".join(failures))
    if simulation.stop_reason == "cluster_lost":
        raise typer.Exit(3)
