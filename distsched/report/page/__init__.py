"""The report: one HTML file, with its style, its scripts and its data inside."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from distsched.model.instance import listing, plain
from distsched.model.result import STOP_REASONS, Result
from distsched.report import colours
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from distsched.report.loads import loads

MOST_LINKS = 500
"""Of the critical path, in its table. The chart marks them all."""


def render(result: Result) -> str:
    chart = Chart.of(result)
    diagnosis = Diagnosis.of(result, chart)
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(plain=plain, listing=listing, count="{:,}".format)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment.get_template("page.html").render(
        result=result,
        diagnosis=diagnosis,
        loads=loads(result, chart),
        data=_data(result, chart, diagnosis),
        colours=colours,
        most_links=MOST_LINKS,
        stop_reasons=STOP_REASONS,
    )


def _data(result: Result, chart: Chart, diagnosis: Diagnosis) -> dict[str, Any]:
    """What the scripts draw from: the chart's columns, and the names that its numbers stand for."""
    instance = result.instance
    jobs, bars, lanes = (
        {name: column.tolist() for name, column in part._asdict().items()}
        for part in (chart.jobs, chart.bars, chart.lanes)
    )
    makespans = [result.factory_makespans[name] for name in instance.factories]
    return {
        "makespan": result.makespan,
        "bound": result.lower_bound,
        "factories": {"name": instance.factories, "makespan": makespans},
        "machines": instance.machines,
        "jobs": {**jobs, "name": instance.jobs},
        "bars": bars,
        "lanes": {**lanes, "busy": list(map(instance.time, lanes["busy"]))},
        "slowest": chart.slowest.tolist(),
        "critical": [link.bar for link in diagnosis.path],
        "history": result.history,
        "seconds": result.search_seconds,
    }
