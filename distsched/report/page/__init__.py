"""The report: one HTML file, with its style, its scripts and its data inside."""

from functools import partial

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from distsched.model.input.instance import Instance
from distsched.model.phrases import counted, listing, plain
from distsched.model.plan.causes import Causes
from distsched.model.result import Result
from distsched.model.words import change_wording, wording
from distsched.report import colours
from distsched.report.chart import Chart
from distsched.report.diagnosis import Diagnosis
from distsched.report.lateness import late_jobs, queues
from distsched.report.loads import MachineLoads, loads
from distsched.report.page.data import page_data
from distsched.report.page.reach import out_of_reach

MOST_LINKS = 500
"""The most operations in the critical path's table. The chart marks them all."""
MOST_ROWS = 1_000
"""The most rows in a table of late jobs or of changes."""


def render(result: Result) -> str:
    instance, chart = result.instance, Chart.of(result)
    causes, machines = Causes.of(chart.timeline), MachineLoads.of(chart)
    diagnosis = Diagnosis.of(instance, chart, causes)
    late, soonest = late_jobs(instance, chart, causes), out_of_reach(instance, chart)
    return (
        environment(instance)
        .get_template("page/page.html")
        .render(
            result=result,
            chart=chart,
            diagnosis=diagnosis,
            late=late,
            soonest=soonest,
            assemblies=_assemblies(instance, chart),
            queues=queues(job for job in late if job.number not in soonest),
            loads=loads(instance, chart, machines),
            data=page_data(result, chart, diagnosis, machines),
            most_links=MOST_LINKS,
            most_rows=MOST_ROWS,
            job_numbers={job: number for number, job in enumerate(instance.jobs)},
            change_wording=change_wording,
        )
    )


def _assemblies(instance: Instance, chart: Chart) -> list[int]:
    """The orders that have components, each followed by those."""
    orders = (instance.jobs[order] for order in chart.order[chart.outline].tolist())
    pairs = zip(chart.outline.tolist(), orders, strict=True)
    return [job for job, order in pairs if order in instance.components]


def environment(instance: Instance, package: str = "distsched.report") -> Environment:
    """Jinja, set up for a page about an instance, with a package's templates and the report's.

    The filters `moment`, `deadline` and `duration` take ticks, and `figure` the user's unit.
    """
    found = Environment(
        loader=ChoiceLoader([PackageLoader(name, ".") for name in (package, "distsched.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.globals.update(instance=instance, colours=colours, wording=wording, counted=counted)
    found.filters.update(
        plain=plain,
        listing=listing,
        count="{:,}".format,
        moment=partial(wording.moment, instance),
        deadline=partial(wording.deadline, instance),
        duration=partial(wording.length, instance),
        figure=partial(wording.figure, instance),
    )
    found.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return found
