"""A simulation in a few lines, for the terminal."""

from dataclasses import replace

from distsched.model.objective import MAKESPAN, NO_DUE, TARDINESS
from distsched.model.words import wording
from distsched.simulation.model.figures import Critical, Distribution, Figures
from distsched.simulation.words import wording as words

SHOWN = 5
HEADINGS = "Planned", "Mean", "50% of runs", "80% of runs", "95% of runs"


def summary(simulation: Figures) -> str:
    parts = _figure_lines, _job_lines, _machine_lines, _basis_lines
    return "\n\n".join("\n".join(lines) for part in parts if (lines := part(simulation)))


def distributions(simulation: Figures) -> dict[str, Distribution]:
    """The figures that mean something for this plan, by their headings."""
    instance = simulation.instance
    unit = f" ({instance.unit})" * bool(instance.unit)
    found = {f"Cmax{unit}": simulation.makespan}
    if instance.has_due_dates:
        tardiness = wording.cost_name(replace(instance, objective="tardiness"))
        found |= {tardiness + unit: simulation.tardiness, "Late jobs": simulation.late_jobs}
    if instance.goal not in (MAKESPAN, TARDINESS):
        name = wording.cost_name(instance) + unit * bool(wording.cost_unit(instance))
        found[name] = simulation.cost
    return found


def figure_table(simulation: Figures) -> dict[str, list[str]]:
    """For each figure's name, a text under each of `HEADINGS`."""
    instance = simulation.instance
    finish = [words.moment(instance, tick) for tick in simulation.finish_ticks]
    table = {"Finish": finish} if instance.clock else {}
    return table | {
        name: list(map(words.number, values)) for name, values in distributions(simulation).items()
    }


def bottlenecks(simulation: Figures) -> list[Critical]:
    """The critical machines by falling time. By share, a short last step would rank as high."""
    return sorted(simulation.critical, key=lambda machine: -machine.time)


def _figure_lines(simulation: Figures) -> list[str]:
    """A row for each heading, since five dates do not fit across a terminal."""
    columns = [[name, *texts] for name, texts in figure_table(simulation).items()]
    aligned = [[text.rjust(max(map(len, column))) for text in column] for column in columns]
    rows = zip((f"{heading:11}" for heading in ("", *HEADINGS)), *aligned, strict=True)
    return [*map("   ".join, rows), words.plan_met(simulation)]


def _job_lines(simulation: Figures) -> list[str]:
    instance, risks, due = simulation.instance, simulation.risks, simulation.scenario.due
    dated = [job for job in risks.worst_first.tolist() if due[job] != NO_DUE]
    if not (at_risk := [job for job in dated if risks.on_time[job] < 1]):
        return ["Every due date is met in every run."] * bool(dated)
    return [
        "Most at risk, with the delivery that 95% of the runs meet:",
        *(
            f"  {instance.jobs[job]}: on time in {words.chance(risks.on_time[job])}, "
            f"due {wording.deadline(instance, int(due[job]))}, "
            f"95% by {words.moment(instance, risks.p95[job])}"
            for job in at_risk[:SHOWN]
        ),
    ]


def _machine_lines(simulation: Figures) -> list[str]:
    instance = simulation.instance
    lines = [
        f"  {words.machine(machine)} in factory {factory}: in {words.chance(share)} of the runs, "
        f"for {words.length(instance, time * instance.scale)} per run"
        for factory, machine, share, time in bottlenecks(simulation)[:SHOWN]
    ]
    return ["Longest on the critical path, which holds up the finish:", *lines] if lines else []


def _basis_lines(simulation: Figures) -> list[str]:
    zone = wording.zone(simulation.instance)
    basis = words.basis(simulation) + f" All dates are in {zone} time." * bool(zone)
    return [basis, *simulation.scenario.assumptions()]
