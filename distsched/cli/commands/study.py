"""`distsched study`."""

import time
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Option

from distsched.cli import options, terminal
from distsched.cli.reading import reads_input
from distsched.formats import ReadOptions, read_input
from distsched.model.errors import InputError
from distsched.model.input.settings import require
from distsched.runtime.engines.engine import Hosting
from distsched.study import cases
from distsched.study.study import Study


@reads_input
def study(
    reading: ReadOptions,
    out: Annotated[Path, Option(metavar="FOLDER", help="Results in it are kept and not rerun.")],
    instances: Annotated[
        str | None, Option(metavar="INPUT,…", help="Names or files. Default: ta01 to ta40.")
    ] = None,
    factories: Annotated[str | None, Option(metavar="N,…", help="Default: 2 to 7.")] = None,
    algorithms: Annotated[str, Option(metavar="NAME,…", help="Those to compare.")] = "maco,acs,as",
    seeds: Annotated[int, Option(metavar="N", help="Runs of each case.")] = 1,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each run. Default: as for solve.")
    ] = None,
    engine: options.EngineOption = "ray",
    workers: options.WorkersOption = None,
    address: options.Address = None,
) -> None:
    """Rerun the paper's experiments, or compare the algorithms on your own instances."""
    hosting = Hosting(engine=engine, workers=workers, address=address)
    require("--seeds", seeds, 1, 1000, whole=True)
    compared = _items("--algorithms", algorithms)
    inputs = {
        name: read_input(name, reading)
        for name in (cases.INSTANCES if instances is None else _items("--instances", instances))
    }
    counts = None if factories is None else _counts(factories)
    comparison = cases.comparison(inputs, counts, compared, seeds, time_limit)
    whole = Study(out, comparison, cases.alpha_trials(compared))
    _run(whole, hosting)
    print(f"{whole.write()}\nThe tables, the figures and the raw results are in {out}.")


def _run(whole: Study, hosting: Hosting) -> None:
    """Show progress on a live line, or elsewhere than on a terminal, in a line each 10 s."""
    pending = len(whole.pending)
    terminal.say(f"{whole.total - pending:,} of {whole.total:,} runs are saved already.")
    first = told = 0.0
    with terminal.live_line("Starting …") as show, closing(whole.run(hosting)) as runs:
        for done, _ in enumerate(runs, 1):
            now = time.monotonic()
            first = first or now
            left = (now - first) / max(done - 1, 1) * (pending - done)
            line = (
                f"{whole.total - pending + done:,} of {whole.total:,} runs, about {left:.0f} s left"
            )
            show(line)
            if not terminal.is_live() and now >= max(first, told) + 10:
                terminal.say(line)
                told = now


def _items(option: str, text: str) -> list[str]:
    if items := list(dict.fromkeys(filter(None, map(str.strip, text.split(","))))):
        return items
    raise InputError(f"{option} is empty. Give a list with commas, or leave it out.")


def _counts(text: str) -> list[int]:
    try:
        return list(dict.fromkeys(map(int, _items("--factories", text))))
    except ValueError:
        raise InputError(
            f'In a study, --factories lists counts such as 2,3, not "{text}".'
        ) from None
