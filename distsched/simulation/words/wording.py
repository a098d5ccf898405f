"""A simulation's figures as people read them, alike in the summary, the picture and the page."""

import math

from distsched.model.input.instance import Instance
from distsched.model.phrases import counted
from distsched.model.words import wording
from distsched.simulation.model.figures import Figures
from distsched.simulation.model.tally import sampled_runs

NEVER = "never"


def chance(share: float) -> str:
    """A share in per cent. It is 0% or 100% only for what never or always happened."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "<1%" if share < 0.5 else ">99%"
    return f"{share:.0%}"


def number(value: float) -> str:
    """A number with about four digits, which is all that a sample can bear out."""
    if math.isinf(value):
        return "unbounded"
    decimals = max(3 - math.floor(math.log10(abs(value))), 0) if value else 0
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def moment(instance: Instance, ticks: float) -> str:
    """A moment for people. A date is rounded up to the minute, so that it can be promised."""
    if math.isinf(ticks):
        return NEVER
    if clock := instance.clock:
        return instance.when(math.ceil((round(ticks) + clock.origin) / 60) * 60 - clock.origin)
    return number(ticks / instance.scale)


def length(instance: Instance, ticks: float, *, days: bool = False) -> str:
    if instance.clock and math.isfinite(ticks):
        return wording.length(instance, round(ticks / 60) * 60 or ticks, days=days)
    return number(ticks / instance.scale)


def slip(instance: Instance, planned: float, ticks: float) -> str:
    """How far a delivery is from the planned one, such as "+2 d 4 h"."""
    if math.isinf(ticks):
        return ""
    text = length(instance, abs(ticks - planned), days=True)
    return text if text == "0" else f"{'+' if ticks > planned else '−'}{text}"


def machine(name: str) -> str:
    return f"Machine {name}" if name.isdecimal() else name


def basis(simulation: Figures) -> str:
    """How many runs the figures rest on."""
    text = f"{counted(simulation.runs, 'run')} with seed {simulation.scenario.seed}."
    if reason := wording.STOP_REASONS.get(simulation.stop_reason):
        text += f" The simulation stopped early because {reason}."
    if (sampled := sampled_runs(len(simulation.instance.jobs))) < simulation.runs:
        text += f" Each job's median and 95% delivery come from the first {sampled:,}."
    return text


def plan_met(simulation: Figures) -> str:
    share = simulation.plan_met
    runs = {0.0: "none", 1.0: "all"}.get(share) or chance(share)
    return f"The planned finish is met in {runs} of the runs."
